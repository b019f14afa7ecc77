"""A cost model, which predicts a machine's steps beyond the sizes that can be run."""

import statistics
from collections.abc import Callable, Mapping

import attrs

from tapesim.analysis.excess import Counts

LARGEST_PREDICTED = 2**1024
_MOST_MISS = 0.1


@attrs.frozen(kw_only=True)
class CostModel:
    label: str
    """The algorithm's name, with any option as in `schonhage (wheel=30)`."""
    steps: Callable[[int], int]
    """The prediction for a size up to 2^1024."""
    smallest: int
    """The smallest size that it was calibrated on."""
    unseen: Mapping[int, int]
    """The steps of runs that it was not calibrated on, by size."""

    @property
    def error(self) -> float:
        """The share by which it misses those runs, at worst."""
        return max(abs(self.steps(size) / steps - 1) for size, steps in self.unseen.items())


def miss_of(model: Callable[[int], float], counts: Counts) -> float | None:
    """The typical share by which a model misses the three largest counts. None if there are
    fewer, or it misses by so much that it is no model of them."""
    misses = [abs(model(size) / counts[size] - 1) for size in list(counts)[-3:] if counts[size]]
    if len(misses) < 3 or statistics.median(misses) > _MOST_MISS:
        return None
    return statistics.median(misses)
