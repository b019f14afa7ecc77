"""Prices a user's program on a RAM, by interpreting the IR that its machine is compiled from."""

import math
import random
import statistics
from collections.abc import Sequence

import attrs

from tapesim.analysis.excess import Counts
from tapesim.analysis.likely import trends_of
from tapesim.analysis.observations import Observations
from tapesim.analysis.outlook import Outlook, outlook_of
from tapesim.machine.errors import InputError, LimitError, WrongAnswerError
from tapesim.notation.digits import size_label
from tapesim.registry.building import Built
from tapesim.runs.inputs import draw_input

UNIT = "word operations"

_USUAL_MOST = 1_000_000
"""Some seconds of interpreting."""
_RISE = 0.03


@attrs.frozen
class Growth:
    """How a count grows at the largest sizes."""

    exponent: float
    """The slope of its logarithm against that of n, over the last three sizes."""
    nearest: str | None
    """The likely law. None if there is none, or if a total with no parts still steepens."""
    outlook: Outlook = attrs.field(factory=Outlook, repr=False)
    largest: int = attrs.field(default=0, repr=False)
    """The largest size behind it."""


def growth_of(counts: Counts | Observations) -> Growth | None:
    """None with fewer than three sizes."""
    seen = (
        counts if isinstance(counts, Observations) else Observations(dict(sorted(counts.items())))
    )
    total = seen.since(1).total
    if len(sizes := list(total)) < 3:
        return None

    def slope(over: list[int]) -> float:
        logarithms = [math.log(size) for size in over], [math.log(total[size]) for size in over]
        return statistics.linear_regression(*logarithms).slope

    exponent, trends = slope(sizes[-3:]), trends_of(seen)
    is_exponential = trends and trends.law and trends.law.base > 1
    if exponent > slope(sizes[-5:][:3]) + _RISE and not (seen.parts or is_exponential):
        return Growth(exponent, None, largest=sizes[-1])
    outlook = outlook_of(seen, trends)
    return Growth(exponent, outlook.likely, outlook, sizes[-1])


def count_operations(
    built: Built, sizes: Sequence[int], seed: int, *, stop_early: bool
) -> dict[int, int]:
    """By size, on the inputs that a sweep draws from this seed."""
    from tapesim.analysis.ram_prices import word_operations
    from tapesim.lang.driver.ram import ProgramFault

    algorithm, interface = built.algorithm, built.interface
    budget = _USUAL_MOST if stop_early else None
    counts: dict[int, int] = {}
    for size in sizes:
        last = list(counts.values())[-2:]
        if stop_early and last[1:] and last[1] ** 2 > _USUAL_MOST * max(last[0], 1):
            break  # Growing as it just did, the count would pass the limit.
        arguments = draw_input(algorithm, interface, size, random.Random(seed))
        try:
            counts[size] = word_operations(built, arguments.values, budget)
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
