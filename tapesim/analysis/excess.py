"""How fast count / bound grows, as a power of lg n, with a confidence interval.

The ratio is modelled as (lg n)^e × (a + b × t), where t is one term of lower order. For each e
on a grid, a and b follow by least squares on the relative error. The interval holds every e that
an F test cannot tell from the best one. A plain slope would mislead: at n = 2^15, lg n − 5 grows
like (lg n)^1.5.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

import attrs

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    _Array = NDArray[np.float64]

Counts = Mapping[int, float]
"""Something counted, by ascending size."""

CONFIDENCE = 0.98
"""Each end of the interval is wrong once in a hundred times."""

_TERM_LIMITS = (1.5, 0.5, 0.25, 0.25, 0.25)
"""The most that b × t may be, as a multiple of a at the largest size, for each t of `_terms`.
With no limit any law would fit: a bound is a term of lower order of every larger bound."""

_LEAST_SCATTER = 0.005
"""Counts are exact, but no law with two terms describes a machine more closely than this."""
_CANCELLING_SCATTER = 0.02
"""The scatter granted to a fit whose negative term is as large as the count that remains."""
_BAD_LUCK = 1.5
"""A forecast allows this much more scatter. With the scatter seen, it would fail half the time."""
_DROP_CONFIDENCE = 0.998
_LEAST_WINDOW = 6
_FLAT, _FLAT_DOUBLINGS = 0.015, 5
_STEEP = 3
_JUMP_SHARE = 0.6
_PARAMETERS = 3


@attrs.frozen(kw_only=True)
class Excess:
    """The ratio grows like (lg n)^estimate, once a term of lower order is allowed for."""

    estimate: float
    low: float
    high: float
    """An end of the interval is infinite if the data set no limit on that side."""
    trend: float
    """The plain slope of log(ratio) on log(lg n) over the larger sizes, with no such allowance."""
    one_jump: bool
    """Whether the rise over those sizes, if there is one, comes mostly from a single jump."""
    scatter: float
    """The standard deviation of the relative residuals."""
    miss: float
    """By what share the largest sizes exceed what the bound, fitted to the rest, predicts."""
    lgs: tuple[float, ...]
    """lg n for each point that was used."""
    logs: tuple[float, ...]
    """The logarithm of the ratio at those points."""
    is_flat: bool = False
    """So steady a ratio hides a logarithm only if a fading term happens to cancel it."""


def measure_excess(ratios: Counts) -> Excess | None:
    """None unless there are three sizes that span a factor of 8."""
    lgs, logs = _binned(ratios)
    if len(lgs) < 3 or max(ratios) < 8 * min(ratios):
        return None
    last = logs[lgs >= lgs[-1] - _FLAT_DOUBLINGS]
    is_flat = len(last) > _FLAT_DOUBLINGS and lgs[-1] - lgs[0] >= _FLAT_DOUBLINGS
    is_flat = is_flat and bool(last.max() - last.min() <= _FLAT)
    logs, spent = _without_alternation(lgs, logs)
    return attrs.evolve(_profile(lgs, logs, spent=spent), is_flat=bool(is_flat))


def continued(excess: Excess, doublings: int) -> Excess:
    """The interval to expect from more doublings, if the scatter stays as it is.

    The counts go on along the bound or along a logarithm more, whichever fits better so far.
    """
    import numpy as np

    lgs, logs = np.array(excess.lgs), np.array(excess.logs)
    further = lgs[-1] + np.arange(1, doublings + 1)
    everywhere = np.concatenate([lgs, further])
    fits = (_fitted_curve(lgs, logs, power, everywhere) for power in (0, 1))
    curve = min(fits, key=lambda fit: float(np.sum((fit[: len(lgs)] - logs) ** 2)))
    return _profile(everywhere, curve, variance=(_BAD_LUCK * excess.scatter) ** 2)


def _binned(ratios: Counts) -> tuple[_Array, _Array]:
    """Two points a doubling at most. Sizes close together share their rounding effects, and
    would narrow the interval as if they were independent."""
    import numpy as np

    bins: dict[int, list[tuple[float, float]]] = {}
    for size, ratio in sorted(ratios.items()):
        bins.setdefault(round(2 * math.log2(size)), []).append((math.log2(size), math.log(ratio)))
    means = np.array([np.mean(points, axis=0) for points in bins.values()]).reshape(-1, 2)
    return means[:, 0], means[:, 1]


def _without_alternation(lgs: _Array, logs: _Array) -> tuple[_Array, int]:
    """Takes off a steady difference between odd and even powers of two, such as a merge sort's
    last copy. Returns also the degrees of freedom that this spent."""
    import numpy as np
    from scipy.special import fdtri

    count = max(8, 2 * len(lgs) // 3)
    if len(lgs) < count or not np.allclose(np.diff(lgs), 1):
        return logs, 0
    signs = (-1.0) ** np.arange(len(lgs))
    smooth = np.vander(np.log(lgs / lgs[-1]), 3)
    fits = []
    for basis in (smooth[-count:], np.column_stack([smooth, signs])[-count:]):
        weights = np.linalg.lstsq(basis, logs[-count:], rcond=None)[0]
        fits.append((float(np.sum((basis @ weights - logs[-count:]) ** 2)), weights[-1]))
    (without, _), (misfit, height) = fits
    variance = max(misfit / (count - 4), _LEAST_SCATTER**2)
    if without - misfit > fdtri(1, count - 4, _DROP_CONFIDENCE) * variance:
        return logs - height * signs, 1
    return logs, 0


def _terms(lgs: _Array, top: float) -> _Array:
    """1/lg n, 1/lg²n, lg n/√n, 1/√n and 1/(√n lg²n), each scaled to 1 where lg n is `top`."""
    import numpy as np

    by_lg, by_root = top / lgs, np.exp2(np.minimum((top - lgs) / 2, 64))
    return np.array([by_lg, by_lg**2, by_root / by_lg, by_root, by_root * by_lg**2])


def _least_squares(lgs: _Array, logs: _Array, powers: _Array) -> tuple[_Array, _Array, _Array]:
    """The sum of squared relative errors, a and b, each indexed by [term, power, first point].

    The ratio counts as 1 at the last point.
    """
    import numpy as np

    def from_each_point(values: _Array) -> _Array:
        return np.cumsum(values[..., ::-1], axis=-1)[..., ::-1]

    u = np.exp(np.clip(np.outer(powers, np.log(lgs / lgs[-1])) - (logs - logs[-1]), -60, 60))
    v = u * _terms(lgs, lgs[-1])[:, None, :]
    uu, uv, vv, su, sv = map(from_each_point, (u * u, u * v, v * v, u, v))
    limit = np.array(_TERM_LIMITS)[:, None, None]
    with np.errstate(all="ignore"):
        determinant = uu * vv - uv**2
        a, b = (su * vv - sv * uv) / determinant, (sv * uu - su * uv) / determinant
        free = (determinant > 1e-10 * uu * vv) & (a > 0) & (b <= limit * a)
        at_limit = (su + limit * sv) / (uu + 2 * limit * uv + limit**2 * vv)
    a, b = np.where(free, a, at_limit), np.where(free, b, limit * at_limit)
    return np.maximum(np.arange(len(lgs), 0, -1) - a * su - b * sv, 0), a, b


def _profile(lgs: _Array, logs: _Array, *, spent: int = 0, variance: float | None = None) -> Excess:
    import numpy as np
    from scipy.special import fdtri

    upper = max(0, min(int(np.searchsorted(lgs, (lgs[0] + lgs[-1]) / 2)), len(lgs) - _LEAST_WINDOW))
    trend = _line(np.log(lgs[upper:]), logs[upper:])[0]
    one_jump = _rises_in_one_jump(np.log(lgs[upper:]), logs[upper:])
    powers = np.union1d(np.arange(-120, 121) / 40, round(trend) + np.arange(-40, 41) / 4)
    misfits, a, b = _least_squares(lgs, logs, powers)
    least = misfits.min(axis=(0, 1))
    freedom = np.maximum(np.arange(len(lgs), 0, -1) - _PARAMETERS - spent, 1)
    variances = np.maximum(least / freedom, _LEAST_SCATTER**2)
    first = _first_point(least[: upper + 1], variances, freedom) if variance is None else 0
    misfits, a, b = misfits[..., first], a[..., first], b[..., first]
    lgs, logs = lgs[first:], logs[first:]
    if variance is None:
        variance = float(variances[first])
        if abs(trend) > _STEEP:
            # A power of n fits no power of lg n closely, and that misfit is no scatter.
            about_power = _line(lgs, logs)[1] / (len(lgs) - 2)
            variance = max(min(variance, about_power), _LEAST_SCATTER**2)
    cancelled = np.clip(-b / np.maximum(a + b, 1e-9), 0, 2)
    allowed = np.maximum(variance, (_CANCELLING_SCATTER * cancelled) ** 2)
    kept = (misfits <= least[first] + fdtri(1, freedom[first], CONFIDENCE) * allowed).any(axis=0)
    # Of powers that fit equally well, as exact data allow, take the one nearest to the trend.
    ranked = misfits.min(axis=0) + 1e-11 * np.abs(powers - trend)
    return Excess(
        estimate=float(powers[ranked.argmin()]),
        low=-math.inf if kept[0] else float(powers[kept].min()),
        high=math.inf if kept[-1] else float(powers[kept].max()),
        trend=trend,
        one_jump=one_jump,
        scatter=math.sqrt(variance),
        miss=_miss(lgs, logs),
        lgs=tuple(lgs.tolist()),
        logs=tuple(logs.tolist()),
    )


def _line(xs: _Array, ys: _Array) -> tuple[float, float]:
    """The least-squares slope, and the sum of squared residuals."""
    xs, ys = xs - xs.mean(), ys - ys.mean()
    slope = float(xs @ ys / (xs @ xs))
    return slope, float(((ys - slope * xs) ** 2).sum())


def _rises_in_one_jump(xs: _Array, ys: _Array) -> bool:
    """A cutoff or one more pass gives a step, which says nothing of the growth after it."""
    import numpy as np

    rise = ys[-1] - ys[0]
    above_even_share = np.diff(ys) - rise * np.diff(xs) / (xs[-1] - xs[0])
    return bool(above_even_share.max() > _JUMP_SHARE * rise)


def _first_point(misfits: _Array, variances: _Array, freedom: NDArray[np.int_]) -> int:
    """Small sizes add much precision, unless start-up costs or cutoffs bend the curve there.
    This is the first point from which the fit is no worse than from any later one."""
    import numpy as np
    from scipy.special import fdtri

    for first in range(len(misfits) - 1):
        later = np.arange(first + 1, len(misfits))
        added = later - first
        tolerated = added * fdtri(added, freedom[later], _DROP_CONFIDENCE) * variances[later]
        if np.all(misfits[first] - misfits[later] <= tolerated):
            return first
    return len(misfits) - 1


def _fitted_curve(lgs: _Array, logs: _Array, power: float, where: _Array) -> _Array:
    """The log ratio at `where`, by this power with its best term of lower order."""
    import numpy as np

    misfits, a, b = (part[:, 0, 0] for part in _least_squares(lgs, logs, np.array([power])))
    term = int(misfits.argmin())
    bracket = np.maximum(a[term] + b[term] * _terms(where, lgs[-1])[term], 1e-9)
    curve: _Array = logs[-1] + power * np.log(where / lgs[-1]) + np.log(bracket)
    return curve


def _miss(lgs: _Array, logs: _Array) -> float:
    """Holds back the largest quarter of the points, and predicts them from the rest."""
    rest = len(lgs) - max(1, len(lgs) // 4)
    predicted = _fitted_curve(lgs[:rest], logs[:rest], 0, lgs[rest:])
    return math.expm1(min(float((logs[rest:] - predicted).mean()), 300))
