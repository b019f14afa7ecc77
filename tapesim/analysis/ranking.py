"""Who is ahead in a comparison, by how much, and since when."""

import itertools
from collections import Counter
from collections.abc import Iterable, Sequence

import attrs

from tapesim.analysis.series import Comparison, Series


@attrs.frozen(kw_only=True)
class Ranking:
    size: int
    """The largest size that the most machines finished."""
    ranked: Sequence[Series]
    """Those machines, the cheapest first."""
    absent: Sequence[Series]

    @property
    def shared_sizes(self) -> list[int]:
        """Those that all the ranked machines finished."""
        return sorted(set.intersection(*(set(series.steps) for series in self.ranked)))

    def multiple(self, series: Series) -> float | None:
        """Its steps over those of the cheapest."""
        least = self.ranked[0].steps[self.size]
        return series.steps[self.size] / least if least else None


def commonest_size(sizes: Iterable[int]) -> int:
    """The largest, if several are as common."""
    return max((times, size) for size, times in Counter(sizes).items())[1]


def ranking(comparison: Comparison) -> Ranking | None:
    """None if no run finished."""
    finished = [size for series in comparison.series for size in series.steps]
    if not finished:
        return None
    size = commonest_size(finished)
    present = [series for series in comparison.series if size in series.steps]
    return Ranking(
        size=size,
        ranked=sorted(present, key=lambda series: series.steps[size]),
        absent=[series for series in comparison.series if size not in series.steps],
    )


def leading_since(comparison: Comparison, leader: Series, size: int) -> int:
    """The smallest size from which a winner at `size` wins at every size up to it."""
    earlier = (each for each in reversed(leader.steps) if each <= size)
    won = itertools.takewhile(lambda each: leader in comparison.winners(each), earlier)
    return min(won, default=size)


def least_steps(comparison: Comparison) -> dict[int, int]:
    """The winner's steps at each size that two machines finished.

    A size is left out if the last winner did not run it, since the least would not be the best.
    """
    least = {}
    leaders: list[Series] = []
    is_one_race = len(comparison.contests) == 1 and not comparison.disagreement
    for size in comparison.sizes if is_one_race else ():
        finished = [series for series in comparison.series if size in series.steps]
        if len(finished) > 1 and (not leaders or any(size in each.runs for each in leaders)):
            leaders = comparison.winners(size)
            least[size] = leaders[0].steps[size]
    return least
