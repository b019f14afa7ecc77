"""Calls a routine from Python: as a procedure would, or as a whole machine."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from tapesim.lang.programs import Routine
from tapesim.lang.python import entries
from tapesim.lang.python.heads import BLANKS, Cells, PythonHeads
from tapesim.lang.python.work import Budget, Exhausted, TooMuchWork, current_budget
from tapesim.lang.source import Source
from tapesim.lang.tapes import Tape
from tapesim.lang.values import SPARE, Block
from tapesim.machine.errors import InputError, TapesimError
from tapesim.machine.symbols import ALPHABET, decode_numbers

Position = int | str
"""Of an argument in a call: its index, or its keyword."""

_CELLS_A_UNIT_OF_WORK = 16
_TO_INDICES = bytes.maketrans("".join(ALPHABET).encode(), bytes(range(len(ALPHABET))))


class ContractError(TapesimError):
    """A routine left a tape in a state that the procedure which called it cannot go on from."""


class RoutineRun(NamedTuple):
    result: Any
    left: list[Any]
    """What is on each tape afterwards, as new values."""
    steps: int


def run_routine(
    routine: Routine,
    variables: Iterable[tuple[str, Any]],
    contents: Sequence[object],
    max_steps: int | None = None,
) -> RoutineRun:
    """Runs a routine with `contents[i]` on Tape(i): a number, a list, a Block or SPARE.

    `variables` is what `bind` gives. Raises TooMuchWork after `max_steps`, ContractError, or
    whatever the routine raises.
    """
    call = inspect.BoundArguments(_signature(routine.function), dict(variables))
    token = current_budget.set(Budget(max_steps))
    try:
        return _run(routine, call.args, call.kwargs, contents)
    except Exhausted:
        raise TooMuchWork(f"{routine.name} takes more than {max_steps:,} steps") from None
    finally:
        current_budget.reset(token)


def run_on_input(routine: Routine, numbers: Iterable[int]) -> tuple[int, ...]:
    """The answer of a routine that is a whole machine."""
    given = list(numbers)
    if not all(isinstance(number, int) and number >= 0 for number in given):
        raise InputError(f"{routine.name} takes natural numbers, not {given}")
    parameters = _signature(routine.function).parameters.values()
    wanted = sum(parameter.default is parameter.empty for parameter in parameters)
    tape = Cells(",".join(f"{number:b}" for number in given).encode())
    PythonHeads([tape]).run(routine, list(map(Tape, range(wanted))), {})
    answer = tape.cells[tape.head :].partition(BLANKS)[0]
    return tuple(decode_numbers(bytes(answer).translate(_TO_INDICES)))


def call_directly(routine: Routine, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    """A call from code that is not a procedure."""
    signature = _signature(routine.function)
    gives_nothing = signature.return_annotation in (None, "None", signature.empty)
    only_numbers = not keywords and all(isinstance(each, int) for each in arguments)
    if gives_nothing and only_numbers and current_budget.get() is None:
        # As a procedure's call this could have no effect, so the numbers are a machine's input.
        # In a bounded run, though, the caller is a plain function that is being checked.
        return run_on_input(routine, arguments)
    return hand_over(routine, arguments, keywords, lambda _: False)[0]


def hand_over(
    routine: Routine,
    arguments: Sequence[Any],
    keywords: Mapping[str, Any],
    varies: Callable[[Position], bool],
) -> tuple[Any, dict[Position, int]]:
    """Changes the lists and Blocks in place. Gives the result, and the numbers that changed.

    `varies` says if an argument is a value of the running machine, rather than a constant.
    """
    given: dict[Position, Any] = dict([*enumerate(arguments), *keywords.items()])
    passed = dict(given)
    on_tapes: dict[Position, Any] = {}
    for position, value in given.items():
        wants_tape = _wants_tape(routine.function, position)
        if (
            wants_tape
            or value is SPARE
            or isinstance(value, list | Block)
            or (wants_tape is None and isinstance(value, int) and varies(position))
        ):
            passed[position] = Tape(len(on_tapes))
            on_tapes[position] = value
    bulk = [id(value) for value in on_tapes.values() if isinstance(value, list | Block)]
    if len(set(bulk)) < len(bulk):
        raise ContractError(f"{routine.name} gets one variable twice: pass a .copy() of it")
    positional = [passed.pop(index) for index in range(len(arguments))]
    named = {str(name): value for name, value in passed.items()}
    outcome = _run(routine, positional, named, list(on_tapes.values()))
    changed = {}
    for (position, value), left in zip(on_tapes.items(), outcome.left, strict=True):
        if isinstance(value, list):
            value[:] = left
        elif isinstance(value, Block):
            value.cells = left.cells
        elif left != value:
            changed[position] = left
    return outcome.result, changed


def _run(
    routine: Routine, arguments: Sequence[Any], keywords: dict[str, Any], contents: Sequence[object]
) -> RoutineRun:
    try:
        tapes = list(map(entries.laid_out, contents))
    except ValueError as fault:
        raise ContractError(f"{routine.name}: {fault}") from None
    if budget := current_budget.get():
        budget.spend(sum(len(tape.cells) for tape in tapes) // _CELLS_A_UNIT_OF_WORK)
    heads = PythonHeads(tapes)
    result = heads.run(routine, arguments, keywords)
    left = list(map(entries.read_back, tapes, contents))
    for value, tape, before in zip(left, tapes, contents, strict=True):
        if value is None:
            raise ContractError(_broken(routine, tape, before))
    return RoutineRun(result, left, heads.steps)


def _broken(routine: Routine, tape: Cells, before: object) -> str:
    shown = repr(tape)
    if len(shown) > 60:
        shown = f"…{shown[max(0, shown.index('[') - 40) :][:60]}…"
    if before is SPARE:
        return f"{routine.name} must leave a SPARE tape as it was, but left {shown}"
    kind = "number" if isinstance(before, int) else type(before).__name__
    return f"{routine.name} must leave a {kind} with the head on its last cell, but left {shown}"


@lru_cache(maxsize=1024)
def _signature(function: Callable[..., Any]) -> inspect.Signature:
    return Source(function).signature


@lru_cache(maxsize=4096)
def _wants_tape(function: Callable[..., Any], position: Position) -> bool | None:
    """None if the parameter's annotation leaves that open."""
    parameters = _signature(function).parameters
    parameter = parameters.get(position) if isinstance(position, str) else None
    if isinstance(position, int):
        for index, each in enumerate(parameters.values()):
            if index == position or each.kind is each.VAR_POSITIONAL:
                parameter = each
                break
    if parameter is None or parameter.annotation in (parameter.empty, object, Any):
        return None
    return parameter.annotation is Tape
