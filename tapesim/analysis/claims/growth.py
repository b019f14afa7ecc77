"""Tests of O() and Omega() bounds, by the same rule as `tapesim fit`."""

from collections.abc import Callable

import attrs

from tapesim.analysis import verdicts
from tapesim.analysis.claims.claim import CANNOT_TELL, UNMEASURED, Claim, Judgement
from tapesim.analysis.claims.evidence import Evidence
from tapesim.analysis.excess import Counts
from tapesim.analysis.fits import fitted_sizes
from tapesim.analysis.likely import LEAST_SIZE
from tapesim.analysis.observations import Observations
from tapesim.notation.digits import size_label
from tapesim.notation.formula import Formula

Measure = Callable[[Evidence], Counts | Observations]


def steps(label: str, *phases: str) -> Measure:
    """All of a machine's steps, with its phases and products, or the steps of some phases."""
    return lambda evidence: evidence.steps(label, *phases) if phases else evidence.observed(label)


def given_primes(label: str) -> Measure:
    """For a bound that has P(n) as a term of its own."""
    return lambda evidence: evidence.observed(label, without="prime table")


def counted(count: Callable[[int], float]) -> Measure:
    """Arithmetic that needs no machine."""
    return lambda evidence: {size: count(size) for size in evidence.sizes}


@attrs.frozen
class Bound:
    """The test that a count is O(formula), or Omega(formula) if not `upper`."""

    formula: str
    measure: Measure
    upper: bool = True
    rather_than: str | None = None
    """A weaker bound that the claim sets out to beat by less than a logarithm."""

    def __call__(self, evidence: Evidence) -> Judgement:
        ruling, ratios, name = self.rule(evidence)
        if not (excess := ruling.basis.excess):
            return UNMEASURED
        low, *_, high = fitted_sizes(ratios)
        interval = verdicts.excess_text(excess.estimate, excess.low, excess.high)
        of = "" if ruling.basis.name in (verdicts.STEPS, name) else f" in {ruling.basis.name}"
        seen = (
            f"{name} / bound is {_figure(ratios[low])} at n = {size_label(low)} and "
            f"{_figure(ratios[high])} at {size_label(high)}; "
            f"{'excess' if self.upper else 'shortfall'} {interval}{of}"
        )
        if ruling.verdict == "steps grow faster":
            return Judgement(seen, "contradicted")
        if self.rather_than and ruling.verdict != "steps grow slower":
            near = f"no size within reach would rule out {self.rather_than}"
            return Judgement(f"{seen}; {near}", CANNOT_TELL)
        if not ruling.holds:
            remedy = verdicts.remedy(ruling.basis.name, ruling.needs)
            return Judgement(f"{seen}; {remedy}", CANNOT_TELL)
        if "lg(lg(n))" in self.formula and ruling.verdict != "steps grow slower":
            seen += "; this does not test the factor lg lg n"
        return Judgement(seen, "consistent")

    def rule(self, evidence: Evidence) -> tuple[verdicts.Ruling, Counts, str]:
        """The ruling, the ratios to show, and the name of the count in them."""
        measured = self.measure(evidence)
        seen = measured if isinstance(measured, Observations) else Observations(measured)
        seen = seen.since(LEAST_SIZE)
        name, ratios = "count", verdicts.ratios(seen.total, self.formula)
        if (in_products := Formula(self.formula).products()) and seen.products:
            name, ratios = verdicts.VOLUME, verdicts.ratios(seen.products.volume, in_products[0])
        if self.upper:
            return verdicts.rule(seen, self.formula), ratios, name
        inverse = Observations({size: 1 / ratio for size, ratio in ratios.items()})
        return verdicts.rule(inverse, "1"), ratios, name


def at_most(
    place: str, statement: str, bound: str, measure: Measure, *, rather_than: str | None = None
) -> Claim:
    """The count is O(bound), which stands for the {} in the statement."""
    return Claim(place, statement.format(f"O({bound})"), Bound(bound, measure, True, rather_than))


def at_least(
    place: str, statement: str, bound: str, measure: Measure, *, rather_than: str | None = None
) -> Claim:
    test = Bound(bound, measure, False, rather_than)
    return Claim(place, statement.format(f"Omega({bound})"), test)


def _figure(ratio: float) -> str:
    return f"{ratio:,.0f}" if ratio >= 100 else f"{ratio:#.3g}"
