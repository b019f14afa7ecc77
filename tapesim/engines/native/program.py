"""All that the runs of one machine share."""

from weakref import finalize

from tapesim.engines.native.interpreter import interpreter
from tapesim.engines.native.tables import Tables, zeros
from tapesim.machine.table import Machine

_programs: dict[int, "Program"] = {}


def program_for(machine: Machine) -> "Program":
    if id(machine) not in _programs:
        _programs[id(machine)] = Program(machine)
        finalize(machine, _programs.pop, id(machine), None)
    return _programs[id(machine)]


class Program:
    def __init__(self, machine: Machine) -> None:
        self.interpreter = interpreter(machine.tapes)
        self.tables = Tables(machine)
        self.entries = zeros(len(machine.states))
        self.heat = zeros(self.tables.first_rule[-1])
