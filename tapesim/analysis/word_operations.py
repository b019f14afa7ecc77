"""Prices a user's program on a RAM, by interpreting the IR that its machine is compiled from."""

import math
import random
import statistics
from collections.abc import Mapping, Sequence

import attrs

from tapesim.analysis.fits import fit_steps
from tapesim.machine.errors import InputError, LimitError, WrongAnswerError
from tapesim.notation.digits import size_label
from tapesim.registry.building import Built
from tapesim.runs.inputs import draw_input
from tapesim.runs.sizes import least_cells

UNIT = "word operations"

OPEN_SIZES = "2^2..2^20"
"""For a program that declares no sizes. The limits below usually end the table sooner."""
USUAL_MOST_STEPS = 4 * 10**9
_USUAL_MOST = 5_000_000
"""Some seconds of interpreting."""
_MOST_INPUT = 1 << 22
_RISE = 0.01


@attrs.frozen
class Growth:
    """How a count grows at the largest sizes."""

    exponent: float
    """The slope of its logarithm against that of n, over the last three sizes."""
    nearest: str | None
    """The usual bound that fits best. None while the slope is still rising."""


def growth_of(counts: Mapping[int, int]) -> Growth | None:
    """None with fewer than three sizes."""
    counts = {size: count for size, count in sorted(counts.items()) if size and count}
    if len(sizes := list(counts)) < 3 or not (fit := fit_steps(counts)):
        return None

    def slope(over: list[int]) -> float:
        logarithms = [math.log(size) for size in over], [math.log(counts[size]) for size in over]
        return statistics.linear_regression(*logarithms).slope

    exponent = slope(sizes[-3:])
    if exponent > slope(sizes[-5:][:3]) + _RISE:
        return Growth(exponent, None)
    return Growth(exponent, min(fit.laws, key=lambda law: law.error).bound)


def count_operations(
    built: Built, sizes: Sequence[int], seed: int, *, stop_early: bool
) -> dict[int, int]:
    """By size, on the inputs that a sweep draws from this seed."""
    from tapesim.lang.driver.ram import ProgramFault, interpret

    algorithm, interface = built.algorithm, built.interface
    budget = _USUAL_MOST if stop_early else None
    counts: dict[int, int] = {}
    for size in sizes:
        last = list(counts.values())[-2:]
        if stop_early and last[1:] and last[1] ** 2 > _USUAL_MOST * max(last[0], 1):
            break  # Growing as it just did, the count would pass the limit.
        if stop_early and counts and least_cells(algorithm, interface, size) > _MOST_INPUT:
            break
        arguments = draw_input(algorithm, interface, size, random.Random(seed))
        try:
            _, counts[size] = interpret(
                algorithm.program, built.choose, interface, arguments.values, budget
            )
        except ProgramFault as fault:
            raise WrongAnswerError(f"{algorithm.name} failed on {arguments}: {fault}") from None
        except LimitError:
            if not stop_early:
                raise
            slow = f"{algorithm.name} takes over {_USUAL_MOST:,} {UNIT} at n = {size_label(size)}"
            if not counts:
                raise InputError(f"{slow}; choose the sizes with --sizes") from None
            break
    return counts
