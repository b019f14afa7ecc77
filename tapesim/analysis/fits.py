"""Fits steps = constant × bound, and says how far the data can judge the bound."""

import math
import statistics
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal

import attrs

from tapesim.machine.errors import InputError
from tapesim.notation.formula import Formula

Verdict = Literal["consistent", "steps grow faster", "steps grow slower", "too few sizes"]

TOLERANCE = 0.6
"""The power of lg n that terms of lower order can imitate at sizes within reach.

At n = 2^15, lg n − 5 grows like (lg n)^1.5, and lg lg n like (lg n)^0.37.
"""

RIVALS = (
    *("lg(n)", "lg(n)^2", "lg(n)^3", "sqrt(n)", "n", "n * lg(lg(n))"),
    *("n * lg(n)", "n * lg(n) * lg(lg(n))", "n * lg(n)^2 / lg(lg(n))", "n * lg(n)^2"),
    *("n * lg(n)^2 * lg(lg(n))", "n * lg(n)^3", "n * lg(n)^3 * lg(lg(n))", "n * lg(n)^4"),
    *("n^1.5 / lg(n)", "n^1.5", "n^1.585", "n^2", "n^2 * lg(n)", "n^2 * lg(n)^2", "n^3"),
)

_LEAST_SIZE = 4
_LEAST_SPAN = 8
_SETTLED = 0.15
# Student's t at 95%, one-sided, for 3, 4, 5, 6 and more points.
_STUDENT = (6.31, 2.92, 2.35, 2.13, 2.0)


@attrs.frozen(kw_only=True)
class Law:
    """One bound, set against the measured steps."""

    bound: str
    constant: float
    """The geometric mean of steps / bound."""
    error: float
    """The root mean square of the relative difference between the steps and constant × bound."""
    drift: float | None
    """The relative change of steps / bound when n doubles."""
    excess: float | None
    """steps / bound grows like lg n to this power: 1 means that the bound lacks a logarithm."""
    verdict: Verdict
    role: Literal["declared", "given", "rival"] = "rival"


@attrs.frozen(kw_only=True)
class Fit:
    """Bounds for one machine, ranked by their error."""

    label: str
    sizes: tuple[int, ...]
    laws: tuple[Law, ...]

    @property
    def best(self) -> Law:
        return self.laws[0]

    @property
    def declared(self) -> Law | None:
        return next((law for law in self.laws if law.role == "declared"), None)

    @property
    def consistent(self) -> tuple[Law, ...]:
        """The bounds that the data do not reject, and so cannot tell apart."""
        return tuple(law for law in self.laws if law.verdict == "consistent")


def fit_law(steps: Mapping[int, float], bound: str) -> Law | None:
    """Fits all of `steps`, by size. None if the bound or the steps are not positive somewhere."""
    values = [Formula(bound)(size) for size in steps]
    if not steps or not all(values) or not all(steps.values()):
        return None
    logs = [
        math.log(count) - math.log(value or 1)
        for count, value in zip(steps.values(), values, strict=True)
    ]
    mean = statistics.fmean(logs)
    error = math.sqrt(statistics.fmean(math.expm1(min(mean - log, 300)) ** 2 for log in logs))
    drift = excess = None
    verdict: Verdict = "too few sizes"
    if min(steps) >= 2 and max(steps) >= 2 * min(steps):
        lgs = [math.log2(size) for size in steps]
        drift = math.expm1(min(statistics.linear_regression(lgs, logs).slope, 300))
        excess, margin = _slope([math.log(lg) for lg in lgs], logs)
        if len(steps) >= 3 and max(steps) >= _LEAST_SPAN * min(steps):
            verdict = "consistent"
            if abs(excess) - margin > TOLERANCE and not _settles(list(steps), logs):
                verdict = "steps grow faster" if excess > 0 else "steps grow slower"
    return Law(
        bound=bound,
        constant=math.exp(mean),
        error=error,
        drift=drift,
        excess=excess,
        verdict=verdict,
    )


def _slope(xs: Sequence[float], ys: Sequence[float]) -> tuple[float, float]:
    """The least-squares slope, and how far the scatter about the line could have moved it."""
    slope, intercept = statistics.linear_regression(xs, ys)
    if len(xs) < 3:
        return slope, math.inf
    scatter = sum((y - intercept - slope * x) ** 2 for x, y in zip(xs, ys, strict=True))
    error = math.sqrt(scatter / (len(xs) - 2) / (len(xs) * statistics.pvariance(xs)))
    return slope, error * _STUDENT[min(len(xs) - 3, len(_STUDENT) - 1)]


def _settles(sizes: Sequence[int], logs: Sequence[float]) -> bool:
    """Whether steps / bound has nearly reached a constant, as a + b/√n or a + b/n would.

    A linear pass beside n^1.5 / lg n fades like that, yet for long looks like a logarithm.
    """
    if len(sizes) < 5 or list(logs) not in (sorted(logs), sorted(logs, reverse=True)):
        return False
    ratios = [math.exp(log - max(logs)) for log in logs]
    xs = [math.log(math.log2(size)) for size in sizes]
    slope, intercept = statistics.linear_regression(xs, logs)
    log_misfit = sum((log - intercept - slope * x) ** 2 for x, log in zip(xs, logs, strict=True))
    for power in (0.5, 1):
        fading = [(min(sizes) / size) ** power for size in sizes]
        term, limit = statistics.linear_regression(fading, ratios)
        if abs(term) * min(fading) < _SETTLED * limit and min(ratios) > 1e-9:
            pairs = zip(fading, ratios, strict=True)
            if 2 * sum(((limit + term * x) / ratio - 1) ** 2 for x, ratio in pairs) < log_misfit:
                return True
    return False


def fitted_sizes(sizes: Iterable[int], smallest: int | None = None) -> list[int]:
    """The sizes from `smallest` up. By default, the upper half of the range on a log scale,
    where terms of lower order matter least, but five sizes and a factor of 16 if there are.
    """
    usable = sorted(size for size in sizes if size >= max(_LEAST_SIZE, smallest or 0))
    if smallest is not None or len(usable) <= 5:
        return usable
    start = min(math.isqrt(usable[0] * usable[-1]), usable[-5], usable[-1] // 16)
    start = max((size for size in usable if size <= start), default=0)
    return [size for size in usable if size >= start]


def fit_steps(
    steps: Mapping[int, float],
    *,
    label: str = "",
    declared: str | None = None,
    bounds: Iterable[str] = (),
    smallest: int | None = None,
) -> Fit | None:
    """Ranks the declared bound, those given and the usual rivals. None if nothing can be fitted."""
    sizes = fitted_sizes((size for size, count in steps.items() if count), smallest)
    if not sizes:
        return None
    points = {size: steps[size] for size in sizes}
    laws: list[Law] = []
    if declared and (law := fit_law(points, declared)):
        laws.append(attrs.evolve(law, role="declared"))
    for bound in dict.fromkeys(bounds):
        if not (law := fit_law(points, bound)):
            raise InputError(f"{bound!r} is not a positive number at every size of {label}")
        laws.append(attrs.evolve(law, role="given"))
    named = [law.bound for law in laws]
    for bound in RIVALS:
        if not any(_proportional(bound, other) for other in named) and (
            law := fit_law(points, bound)
        ):
            laws.append(law)
    ranked = sorted(laws, key=lambda law: round(law.error, 9))
    return Fit(
        label=label, sizes=tuple(sizes), laws=tuple(_beside(ranked[0], law) for law in ranked)
    )


def _beside(best: Law, law: Law) -> Law:
    """A bound stands if it is as near to the best as lg lg n is to 1."""
    if best.verdict == "consistent" and abs((law.excess or 0) - (best.excess or 0)) <= TOLERANCE:
        return attrs.evolve(law, verdict="consistent")
    return law


def _proportional(first: str, second: str) -> bool:
    """Whether two formulas are one bound written in two ways, as M(n) and n lg n lg lg n are."""
    ratios = [(Formula(first)(n) or 0) / (Formula(second)(n) or math.nan) for n in (99, 1e4, 1e9)]
    return all(math.isclose(ratio, ratios[0], rel_tol=1e-3) for ratio in ratios)
