"""Prices a user's program on a RAM, by interpreting the IR that its machine is compiled from."""

import math
import random
import statistics
from collections.abc import Mapping, Sequence

import attrs

from tapesim.analysis.fits import fit_steps, fitted_sizes
from tapesim.machine.errors import InputError, LimitError, WrongAnswerError, warn
from tapesim.notation.digits import size_label
from tapesim.registry.building import Built
from tapesim.runs.inputs import draw_input

UNIT = "word operations"

_USUAL_MOST = 3_000_000
"""Some seconds of interpreting."""


@attrs.frozen
class Growth:
    """How a count grows over the larger sizes."""

    exponent: float
    """The slope of its logarithm against that of n."""
    nearest: str
    """The usual bound that fits it best. That is no proof: `fit` tests a bound."""


def growth_of(counts: Mapping[int, int]) -> Growth | None:
    """None with fewer than three sizes."""
    counts = {size: count for size, count in counts.items() if count}
    if len(sizes := fitted_sizes(counts)) < 3 or not (fit := fit_steps(counts)):
        return None
    logarithms = [math.log(size) for size in sizes], [math.log(counts[size]) for size in sizes]
    nearest = min(fit.laws, key=lambda law: law.error).bound
    return Growth(statistics.linear_regression(*logarithms).slope, nearest)


def count_operations(
    built: Built, sizes: Sequence[int], seed: int, *, stop_early: bool
) -> dict[int, int]:
    """By size, on the inputs that a sweep draws from this seed."""
    from tapesim.lang.ram import ProgramFault, interpret

    algorithm, interface = built.algorithm, built.interface
    budget = _USUAL_MOST if stop_early else None
    counts: dict[int, int] = {}
    for size in sizes:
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
            warn(f"{slow}, so the table ends before that; --sizes goes further")
            break
    return counts
