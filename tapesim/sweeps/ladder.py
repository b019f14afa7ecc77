"""The sizes of `--sizes auto`: each is chosen from the runs before it, until a budget is spent.

The budget is in steps, so that the sizes are the same on every computer.
"""

import math
from collections.abc import Mapping

from tapesim.notation.numbers import parse_sizes
from tapesim.registry.algorithm import UNDECLARED

AUTO = "auto"
FIRST_SIZE = 4
USUAL_SIZES = parse_sizes(UNDECLARED.sizes)
"""A program must take these. At any other size that was chosen for it, a failure is a warning."""
MOST_STEPS = 10**9
"""Of one run, unless the user sets a limit. It takes a few seconds."""

_LARGEST_SIZE = 2**64
_MOST_INPUT = 1 << 22
"""Cells. A longer input takes more time to draw and to check than to run."""
_ENOUGH_SIZES = 5
_STEEP = 30
"""If a doubling multiplies the steps by more, doublings are too far apart to show the law."""


def next_size(steps: Mapping[int, float], cells: Mapping[int, int], most: int) -> int | None:
    """Given the steps and the input's cells at each size so far. An unfinished run has infinity."""
    finished = {size: count for size, count in sorted(steps.items()) if count < math.inf}
    if not finished:
        return 2 * max(steps) if max(steps) < USUAL_SIZES[0] else None
    last = max(finished)
    stopped = min((size for size in steps if size > last), default=_LARGEST_SIZE + 1)

    def is_within_reach(size: int) -> bool:
        fits = _guess(finished, size) <= most and _guess(cells, size) <= _MOST_INPUT
        return size < stopped and size not in steps and fits

    top = 1 << last.bit_length() - 1
    if last == top and is_within_reach(2 * last):
        return 2 * last
    doublings = [count for size, count in finished.items() if size.bit_count() == 1]
    if len(doublings) >= _ENOUGH_SIZES and doublings[-1] <= _STEEP * doublings[-2]:
        return None
    return next(filter(is_within_reach, range(top // 2, 2 * top, max(top // 8, 1))), None)


def _guess(counts: Mapping[int, float], size: int) -> float:
    """Along the power of n through the two sizes before this one."""
    before = sorted(each for each in counts if each < size and counts[each])[-2:]
    if len(before) < 2:
        return 0
    low, high = before
    power = math.log(counts[high] / counts[low], high / low)
    return counts[high] * math.pow(size / high, min(power, 100))
