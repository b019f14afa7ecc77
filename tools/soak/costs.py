"""Holds a machine's steps to the table of costs: over the promised sum, they must not grow."""

from collections.abc import Callable
from typing import Any, NamedTuple

from tapesim import LimitError, TapesimError
from tapesim.engines import start
from tapesim.engines.profile import steps_by_origin
from tapesim.lang.driver.build import compile_program
from tapesim.lang.driver.promises import promised_steps
from tapesim.lang.driver.shapes import interface_of
from tapesim.lang.host.plain import as_program
from tapesim.runs.source_lines import is_own_work
from tools.soak.cases import Case, loaded
from tools.soak.judge import Arguments, Verdict
from tools.soak.runners import choose

MOST_GROWTH = 2
"""For an input four times as long. Logarithms give less, and a further power of n gives 4."""
_LENGTHS = 64, 256
_MOST_OPERATIONS = 1_000_000
_MOST_STEPS = 500_000_000


class Excess(NamedTuple):
    """Steps over the promised sum."""

    in_all: float
    unmarked: float
    """Without those that are marked as the compiler's own work."""


def excesses(
    main: Callable[..., Any], inputs: list[Arguments], tapes: int | None = None
) -> list[Excess]:
    """For each of these inputs, which have the same types."""
    program = as_program(main)
    interface = interface_of(program, inputs[0])
    bound = [interface.bind(arguments, {}) for arguments in inputs]
    promises = [promised_steps(program, choose, interface, v, _MOST_OPERATIONS) for v in bound]
    machine, found = compile_program(program, choose, interface, tapes).machine, []
    for values, promised in zip(bound, promises, strict=True):
        run = start(machine, [interface.encode(values)], count_rules=True, spare_core=False)
        if run.advance(_MOST_STEPS) != "halted":
            raise LimitError(f"still running after {_MOST_STEPS:,} steps")
        own = sum(steps for origin, steps in steps_by_origin(run).items() if is_own_work(origin))
        found.append(Excess(run.steps / promised, (run.steps - own) / promised))
    return found


def _stretched(arguments: Arguments, length: int) -> Arguments:
    """Each list is repeated until it has that length."""
    return tuple((a * length)[:length] if isinstance(a, list) else a for a in arguments)


def judge_costs(case: Case) -> Verdict:
    """Growth that is marked is no failure, since the user is warned of it."""
    run = case.runs[0]
    with loaded(case.source) as main:
        try:
            small, large = excesses(main, [_stretched(run.arguments, n) for n in _LENGTHS])
        except TapesimError:
            return Verdict("refused", "it is refused, faults or takes too long on longer inputs")
    details = f"steps over the promise: {small}, and then {large}"
    if large.unmarked > MOST_GROWTH * small.unmarked:
        return Verdict("wrong", "unmarked steps outgrow the promise", details, run)
    if large.in_all > MOST_GROWTH * small.in_all:
        return Verdict("refused", "the compiler's own work outgrows the promise", details, run)
    return Verdict("agreed")
