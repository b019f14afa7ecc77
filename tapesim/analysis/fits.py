"""Fits steps = constant × bound, and ranks a machine's declared bound among its rivals."""

import math
import statistics
from collections.abc import Iterable
from typing import Literal

import attrs

from tapesim.analysis.curves import Growth
from tapesim.analysis.excess import Counts
from tapesim.analysis.likely import LEAST_SIZE, Trends, trends_of
from tapesim.analysis.observations import Observations
from tapesim.analysis.outlook import Outlook, outlook_of
from tapesim.analysis.verdicts import SEEN_SHARE, VOLUME, Verdict, ratios, rule
from tapesim.machine.cost import UNNAMED_PHASE
from tapesim.machine.errors import InputError
from tapesim.notation.formula import Formula
from tapesim.notation.numbers import Number, whole_number
from tapesim.runs.record import MAX_SIZE

RIVALS = (
    *("lg(n)", "lg(n)^2", "lg(n)^3", "sqrt(n)", "n", "n * lg(lg(n))"),
    *("n * lg(n)", "n * lg(n) * lg(lg(n))", "n * lg(n)^2 / lg(lg(n))", "n * lg(n)^2"),
    *("n * lg(n)^2 * lg(lg(n))", "n * lg(n)^3", "n * lg(n)^3 * lg(lg(n))", "n * lg(n)^4"),
    *("n^1.5 / lg(n)", "n^1.5", "n^1.585", "n^2", "n^2 * lg(n)", "n^2 * lg(n)^2", "n^3"),
)

_STANDING = {"consistent": 0, "cannot tell": 1}

Role = Literal["declared", "given", "rival"]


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
    """count / bound grows like lg n to this power: 1 means that the bound lacks a logarithm."""
    verdict: Verdict
    role: Role = "rival"
    excess_low: float | None = None
    excess_high: float | None = None
    """The ends of the excess's interval. None where the data set no limit."""
    miss: float | None = None
    """By what share the largest sizes exceed what the law predicts from the rest."""
    basis: str = "steps"
    """The count behind the excess, the miss and the verdict: the steps, a phase, or V."""
    needs: int | None = None
    """The size that should decide a declared or given bound, if the data cannot tell."""


@attrs.frozen(kw_only=True)
class PhaseFit:
    """One phase, fitted by itself."""

    name: str
    share: float
    """Of the steps at the largest size."""
    bound: str | None
    """Its likely law, if it has one."""
    dominant: bool
    """Whether this is the phase that will take most of the steps as n grows."""


@attrs.frozen(kw_only=True)
class Fit(Outlook):
    """One machine's likely law, and its bounds: the consistent, the undecided and the rest."""

    label: str
    sizes: tuple[int, ...]
    """Those behind each law's constant, error and drift."""
    laws: tuple[Law, ...]
    phases: tuple[PhaseFit, ...] = ()
    variable: str = "n"
    """What `sizes` are values of. Against a varied name, n is held at the largest size."""
    trends: Trends | None = attrs.field(default=None, repr=False, eq=False)

    def forecast(self, size: Number) -> float | None:
        """The steps that the parts' laws predict at a size beyond the runs. It is no count."""
        if (size := whole_number(size)) < self.sizes[-1] or size > MAX_SIZE:
            raise InputError(f"a forecast is for sizes from {self.sizes[-1]:,} to 2^256")
        return self.trends.at(size) if self.trends and self.likely else None

    @property
    def best(self) -> Law:
        return self.laws[0]

    @property
    def declared(self) -> Law | None:
        return next((law for law in self.laws if law.role == "declared"), None)

    @property
    def is_unsettled(self) -> bool:
        """The likely law outgrows a declared bound that the data do not refute."""
        law, declared = self.trends and self.trends.law, self.declared
        if not (law and declared) or declared.verdict == "steps grow faster":
            return False
        return not law.is_within(declared.bound)

    @property
    def consistent(self) -> tuple[Law, ...]:
        """The bounds that the data support, with a logarithm more ruled out."""
        return tuple(law for law in self.laws if law.verdict == "consistent")


def fitted_sizes(sizes: Iterable[int], smallest: int | None = None) -> list[int]:
    """The sizes from `smallest` up. By default, the upper half of the range on a log scale,
    where terms of lower order matter least, but five sizes and a factor of 16 if there are.
    """
    usable = sorted(size for size in sizes if size >= max(LEAST_SIZE, smallest or 0))
    if smallest is not None or len(usable) <= 5:
        return usable
    start = min(math.isqrt(usable[0] * usable[-1]), usable[-5], usable[-1] // 16)
    start = max((size for size in usable if size <= start), default=0)
    return [size for size in usable if size >= start]


def fit_steps(
    steps: Counts | Observations,
    *,
    label: str = "",
    declared: str | None = None,
    bounds: Iterable[str] = (),
    smallest: int | None = None,
) -> Fit | None:
    """Ranks the declared bound, those given and the usual rivals. None if nothing can be fitted."""
    seen = steps if isinstance(steps, Observations) else Observations(steps)
    seen = seen.since(max(LEAST_SIZE, smallest or 0))
    if not (sizes := fitted_sizes(seen.total, smallest)):
        return None
    trends = trends_of(seen)
    # A small part that grows fast hides in the total, so each law among the parts is judged apart.
    judged = attrs.evolve(seen, phases=trends.by_law()) if trends and seen.parts else seen
    laws: list[Law] = []
    if declared and (law := _law(judged, sizes, declared, "declared")):
        laws.append(law)
    within = declared if declared and rule(judged, declared).holds else None
    trends = trends_of(seen, within) if within else trends
    outlook = outlook_of(seen, trends, within)
    for bound in dict.fromkeys(bounds):
        if not (law := _law(judged, sizes, bound, "given")):
            raise InputError(f"{bound!r} is not a positive number at every size of {label}")
        laws.append(law)
    named = [law.bound for law in laws]
    for bound in dict.fromkeys(filter(None, (*RIVALS, outlook.likely, outlook.or_faster))):
        if not any(_proportional(bound, other) for other in named) and (
            law := _law(judged, sizes, bound, "rival")
        ):
            laws.append(law)
    if not laws:
        return None
    if seen.parts and trends and trends.law:
        laws = [_reconciled(law, trends.law, outlook.provisional) for law in laws]
    laws.sort(key=lambda law: _rank(law, outlook.likely if seen.parts else None))
    fit = Fit(
        label=label,
        sizes=tuple(sizes),
        laws=tuple(laws),
        phases=_phases(seen, within),
        trends=trends,
        **attrs.asdict(outlook, recurse=False),
    )
    return attrs.evolve(fit, provisional=True) if fit.is_unsettled else fit


def _reconciled(law: Law, likely: Growth, is_provisional: bool) -> Law:
    """Where a verdict and the likely law disagree, the data cannot tell."""
    if _proportional(law.bound, likely.formula):
        disagree = law.verdict in ("steps grow faster", "steps grow slower")
    else:
        holds = law.verdict in ("consistent", "steps grow slower")
        disagree = holds and not is_provisional and not likely.is_within(law.bound)
    return attrs.evolve(law, verdict="cannot tell") if disagree else law


def _rank(law: Law, likely: str | None) -> tuple[bool, bool, int, float]:
    """A bound that V supports goes first, since its error is only that of the formula for M."""
    by_volume = law.verdict == "consistent" and law.basis == VOLUME
    is_likely = bool(likely and _proportional(law.bound, likely))
    return not by_volume, not is_likely, _STANDING.get(law.verdict, 2), round(law.error, 9)


def _constant_and_error(quotients: Counts) -> tuple[float, float]:
    logs = list(map(math.log, quotients.values()))
    mean = statistics.fmean(logs)
    squares = (math.expm1(min(mean - log, 300)) ** 2 for log in logs)
    return math.exp(mean), math.sqrt(statistics.fmean(squares))


def _law(seen: Observations, sizes: list[int], bound: str, role: Role) -> Law | None:
    """None if the bound is not positive at one of the sizes."""
    quotients = ratios({size: seen.total[size] for size in sizes}, bound)
    if len(quotients) < len(sizes):
        return None
    constant, error = _constant_and_error(quotients)
    drift = slope = None
    if sizes[-1] >= 2 * sizes[0]:
        lgs, logs = list(map(math.log2, sizes)), list(map(math.log, quotients.values()))
        drift = math.expm1(min(statistics.linear_regression(lgs, logs).slope, 300))
        slope = statistics.linear_regression(list(map(math.log, lgs)), logs).slope
    ruling = rule(seen, bound)
    excess = ruling.basis.excess
    return Law(
        bound=bound,
        constant=constant,
        error=error,
        drift=drift,
        excess=excess.estimate if excess else slope,
        verdict=ruling.verdict,
        role=role,
        excess_low=excess.low if excess and math.isfinite(excess.low) else None,
        excess_high=excess.high if excess and math.isfinite(excess.high) else None,
        miss=excess.miss if excess else None,
        basis=ruling.basis.name,
        needs=None if role == "rival" else ruling.needs,
    )


def _phases(seen: Observations, within: str | None) -> tuple[PhaseFit, ...]:
    """Those that show at the largest size, the largest first. A lone phase is the total."""
    trends = trends_of(attrs.evolve(seen, parts={}), within) if len(seen.phases) > 1 else None
    parts = {part.line or UNNAMED_PHASE: part for part in trends.parts} if trends else {}
    leaders = trends.leaders[:1] if trends else []
    shares = {name: seen.share(counts) for name, counts in seen.phases.items()}
    return tuple(
        PhaseFit(
            name=name,
            share=shares[name],
            bound=part.best.growth.formula if (part := parts.get(name)) and part.has_law else None,
            dominant=any(part is leader for leader in leaders),
        )
        for name in sorted(shares, key=lambda name: -shares[name])
        if shares[name] >= SEEN_SHARE and len(shares) > 1
    )


def _proportional(first: str, second: str) -> bool:
    """Whether two formulas are one bound written in two ways, as M(n) and n lg n lg lg n are."""
    sizes = (99, 1e4, 1e9) if Formula(second)(1e9) else (9, 30, 99)  # An exponential overflows.
    quotients = [(Formula(first)(n) or math.nan) / (Formula(second)(n) or math.nan) for n in sizes]
    return all(math.isclose(each, quotients[0], rel_tol=1e-3) for each in quotients)
