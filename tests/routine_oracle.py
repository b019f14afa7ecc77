"""Holds a routine's table to the same routine run by Python."""

from tapesim.engines import execute
from tapesim.lang import Tape
from tapesim.lang.driver.build import build_machine
from tapesim.lang.python.heads import Cells, PythonHeads
from tapesim.lang.python.work import Budget, Exhausted, current_budget
from tapesim.machine.symbols import ALPHABET
from tapesim.machine.table import FAULT

MAX_STEPS = 300
TAPES = 2


def table_of(routine):
    return build_machine(routine, lambda option: option.default)


def on_machine(machine, text):
    """The steps, the tapes and the fault, or None if it does not halt soon."""
    cells = bytes(map(ALPHABET.index, text))
    done = execute(machine, [cells], engine="reference", max_steps=MAX_STEPS + 2)
    name = machine.states[done.state].name
    fault = name.removeprefix(FAULT).rpartition(" (")[0] if name.startswith(FAULT) else None
    steps = done.cost.steps - (fault is not None)  # The rule that leads to a fault is a step.
    if steps > MAX_STEPS:
        return None
    shown = []
    for tape in done.tapes[:TAPES]:
        characters = "".join(ALPHABET[cell] for cell in tape.read(tape.span.start, tape.span.stop))
        shown.append(repr(Cells(characters.encode(), tape.head - tape.span.start)))
    return steps, shown, fault


def in_python(routine, text):
    heads, fault = PythonHeads([Cells(text.encode())]), None
    token = current_budget.set(Budget(MAX_STEPS))
    try:
        heads.run(routine, list(map(Tape, range(routine.function.__code__.co_argcount))), {})
    except Exhausted:
        return None
    except AssertionError as error:
        fault = str(error) or "an assertion failed"
    except ValueError as error:
        fault = f"ValueError: {error}"
    finally:
        current_budget.reset(token)
    return heads.steps, [repr(heads.tapes[index]) for index in range(TAPES)], fault
