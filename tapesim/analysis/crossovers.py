"""Where one machine overtakes another: seen between two sizes, or foretold beyond the last."""

import bisect
import functools
import itertools
import math
from collections.abc import Callable, Iterator, Mapping

import attrs

from tapesim.analysis.fits import Fit
from tapesim.analysis.likely import Trends
from tapesim.analysis.series import Comparison, Series
from tapesim.analysis.verdicts import HORIZON

_DOUBTS = (None, 0), (0.1, 1), (0.9, -1)
"""The forecast, and a faster and a slower one. Each has the weight with which a part must reach
its law, and a power of lg lg n, which no fit can see."""
_STRIDE = 1 / 4

_Curve = Callable[[float], float]
"""The logarithm of the steps, as a function of lg n."""


@attrs.frozen(kw_only=True)
class Crossover:
    """`winner` takes more steps than `loser` below `size`, and fewer above it."""

    winner: str
    loser: str
    measured: bool
    size: float
    """An estimate: interpolated if measured, and otherwise forecast by parts."""
    low: float
    high: float | None
    """If measured, the sizes run on either side. Otherwise the range of `size` over the
    laws that the parts allow, with None if some of them do not cross by 2^64."""
    along: tuple[str, str] | None = None
    """The winner's and the loser's likely law behind an extrapolated `size`."""


def measured_crossovers(comparison: Comparison) -> Iterator[Crossover]:
    for first, second in comparison.rivals:
        gaps = _gaps(first, second)
        for (low, before), (high, after) in itertools.pairwise(gaps.items()):
            if before * after < 0:
                winner, loser = (first, second) if after < 0 else (second, first)
                size = max(low, 1) * (high / max(low, 1)) ** (before / (before - after))
                yield Crossover(
                    winner=winner.label,
                    loser=loser.label,
                    measured=True,
                    size=size,
                    low=low,
                    high=high,
                )


def _gaps(first: Series, second: Series) -> dict[int, float]:
    """The logarithm of first / second, at each size where both halted and did not tie."""
    others = second.steps
    return {
        size: math.log((count or 0.5) / (others[size] or 0.5))
        for size, count in first.steps.items()
        if size in others and count != others[size]
    }


def extrapolated_crossovers(comparison: Comparison, fits: Mapping[str, Fit]) -> Iterator[Crossover]:
    """For each pair, the next change of lead if each part of each machine keeps to its law."""
    laws = {label: fit.likely for label, fit in fits.items() if fit.likely and not fit.is_unsettled}
    curves = {
        label: [_curve(fit.trends, *doubt) for doubt in _DOUBTS]
        for label, fit in fits.items()
        if fit.trends and label in laws
    }
    for first, second in comparison.rivals:
        gaps = _gaps(first, second)
        last = max(first.steps.keys() & second.steps.keys(), default=-1)
        if not (curves.get(first.label) and curves.get(second.label) and last in gaps):
            continue
        winner, loser = (first, second) if gaps[last] > 0 else (second, first)
        pairs = itertools.product(curves[winner.label], curves[loser.label])
        sizes = [_meeting(behind, ahead, math.log2(max(last, 1))) for behind, ahead in pairs]
        if sizes[0] < math.inf:
            yield Crossover(
                winner=winner.label,
                loser=loser.label,
                measured=False,
                size=sizes[0],
                low=min(sizes),
                high=max(sizes) if max(sizes) < math.inf else None,
                along=(laws[winner.label], laws[loser.label]),
            )


def _curve(trends: Trends, weight: float | None, log_logs: int) -> _Curve:
    """Straight lines between the measurements, and the forecast from the last of them on."""
    points = [(math.log2(n), math.log(count)) for n, count in trends.total.items()]

    def curve(lg: float) -> float:
        if lg >= points[-1][0]:
            return math.log(trends.at(2**lg, weight) * math.log(lg, points[-1][0]) ** log_logs)
        place = max(1, bisect.bisect(points, (lg,)))
        (x0, y0), (x1, y1) = points[place - 1 : place + 1]
        return y0 + (y1 - y0) * (lg - x0) / (x1 - x0)

    return functools.cache(curve)


def _meeting(behind: _Curve, ahead: _Curve, start: float) -> float:
    """The first size past 2^start at which `behind` is level, or infinity."""
    lg, gap = start, behind(start) - ahead(start)
    while lg < HORIZON and gap > 0:
        following = behind(lg + _STRIDE) - ahead(lg + _STRIDE)
        if following <= 0:
            return math.exp2(lg + _STRIDE * gap / (gap - following))
        lg, gap = lg + _STRIDE, following
    return math.inf
