"""Finds the lines at which the compiler's own work outgrows the program's by a power of n."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tapesim.analysis.series import Series
from tapesim.runs.parts import SMALL_PARTS, is_own, line_of
from tapesim.runs.record import Record

_LEAST_SHARE = 0.05
"""Of the steps for a line's own work, and of the program's work for one of its parts."""
_LEAST_POWER = 0.25


class Overhead(NamedTuple):
    line: str
    size: int
    share: float
    """Of the steps at that size."""
    power: float
    """It grows like the program's work, times n to this power."""


def overheads(series: Series) -> Iterator[Overhead]:
    """The dearest first. It takes three sizes, each at least twice the one before."""
    runs: list[Record] = []
    for run in reversed(series.halted):
        if run.parts and run.size > 1 and len(runs) < 3:
            runs = [run, *runs] if not runs or 2 * run.size <= runs[0].size else runs
    if len(runs) < 3:
        return
    sizes, last = [run.size for run in runs], runs[-1]
    own = [_own_by_line(run) for run in runs]
    needed = [run.steps - lines.total() for run, lines in zip(runs, own, strict=True)]
    # A share also rises for a while if the program's fastest part is yet to take over.
    leading = [
        [run.parts.get(part, 0) for run in runs]
        for part, steps in last.parts.items()
        if not is_own(part) and part != SMALL_PARTS and steps >= _LEAST_SHARE * needed[-1]
    ]
    # At small sizes logarithms look like powers: lg² n has the slope 2 / ln n.
    least = max(_LEAST_POWER, 2 / math.log(sizes[1]) + 0.05)
    del own[-1][SMALL_PARTS]
    for line, steps in own[-1].most_common():
        counts = [lines[line] for lines in own]
        gaps = _gaps(sizes, counts, needed)
        against_parts = [sum(_gaps(sizes, counts, part)) / 2 for part in leading if all(part)]
        if steps >= _LEAST_SHARE * last.steps and min(gaps + against_parts) > least and counts[1]:
            yield Overhead(line, last.size, steps / last.steps, gaps[-1])


def _own_by_line(run: Record) -> Counter[str]:
    lines: Counter[str] = Counter()
    for part in filter(is_own, run.parts):
        lines[line_of(part)] += run.parts[part]
    return lines


def _gaps(sizes: Sequence[int], counts: Sequence[int], others: Sequence[int]) -> list[float]:
    """The power of n by which the counts gain on the others, from each size to the next."""
    ratios = [max(count, 1) / max(other, 1) for count, other in zip(counts, others, strict=True)]
    return [
        math.log(after / before, larger / smaller)
        for (smaller, before), (larger, after) in itertools.pairwise(
            zip(sizes, ratios, strict=True)
        )
    ]
