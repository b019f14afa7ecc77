"""From a program to its machine."""

from functools import cache
from typing import NamedTuple

from tapesim.lang.back.entry import machine_graph
from tapesim.lang.back.path import Path
from tapesim.lang.back.tapes import Allowance, Pool
from tapesim.lang.boundary.interface import Interface
from tapesim.lang.driver.pipeline import EARLIER_NAMES, STAGES, Choose, compile_to
from tapesim.lang.driver.shapes import interface_of
from tapesim.lang.host import generations
from tapesim.lang.host.purity import independent_calls
from tapesim.lang.host.settings import collector_paused, deep_recursion
from tapesim.lang.ir.printing import show
from tapesim.lang.ir.types import BIG, ListOf, Type
from tapesim.lang.programs import Procedure, Program
from tapesim.lang.table import graph
from tapesim.lang.table.flatten import flatten
from tapesim.lang.tapes import Tape
from tapesim.machine.errors import InputError
from tapesim.machine.symbols import TAPES
from tapesim.machine.table import Machine


class Compiled(NamedTuple):
    machine: Machine
    result: Type
    """How to read the answer."""


@collector_paused()
@deep_recursion()
def compile_program(
    program: Program, choose: Choose, interface: Interface | None = None, tapes: int | None = None
) -> Compiled:
    """`choose` is asked once for each option that the machine depends on.

    With `tapes`, the machine has just that many, or is refused.
    """
    if tapes is not None and tapes < TAPES:
        raise InputError(f"a machine has at least {TAPES} tapes, not {tapes}")
    with independent_calls(program):
        if isinstance(program, Procedure):
            interface = interface or interface_of(program)
            module = compile_to(STAGES[-1], program, cache(choose), interface, tapes)
            start, used = machine_graph(module, interface.defaults, tapes)
            result = module.result
        else:
            (start, used), result = _routine_graph(program, tapes), ListOf(BIG)
    return Compiled(flatten(start, tapes or used), result)


def build_machine(program: Program, choose: Choose) -> Machine:
    return compile_program(program, choose).machine


def _routine_graph(routine: Program, limit: int | None) -> tuple[graph.LabelNode, int]:
    generations.begin()
    source = routine.source
    wanted = sum(each.default is each.empty for each in source.signature.parameters.values())
    if not wanted:
        raise source.error(source.tree, "to be a whole machine, a routine takes at least one tape")
    if limit is not None and wanted > limit:
        problem = f"{routine.name} takes {wanted} tapes, and only {limit} are allowed"
        raise source.error(source.tree, problem, "Allow more tapes.")
    path = Path(source.place(source.tree), Pool(Allowance(None)))
    start = path.label
    path.run(routine, *map(Tape, range(wanted)))
    path.end(graph.Halt())
    return start, max(wanted, TAPES)


def print_ir(program: Program, choose: Choose, interface: Interface | None, stage: str) -> str:
    """The IR as it is after one of the STAGES."""
    stage = EARLIER_NAMES.get(stage, stage)
    if stage not in STAGES:
        raise InputError(f"the compiler's stages are {', '.join(STAGES)}")
    if not isinstance(program, Procedure):
        raise InputError(f"{program.name} is a routine, which goes straight to a table with no IR")
    return show(compile_to(stage, program, cache(choose), interface or interface_of(program)))
