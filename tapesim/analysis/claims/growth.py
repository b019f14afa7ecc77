"""Tests of O() and Omega() bounds, by the same rule as `tapesim fit`."""

import math
import operator
import statistics
from collections.abc import Callable
from typing import Any

import attrs

from tapesim.analysis import verdicts
from tapesim.analysis.claims.claim import (
    CANNOT_TELL,
    UNMEASURED,
    Claim,
    Judgement,
    ModelledJudgement,
)
from tapesim.analysis.claims.costs import miss_of
from tapesim.analysis.claims.evidence import Evidence
from tapesim.analysis.excess import Counts
from tapesim.analysis.fits import fitted_sizes
from tapesim.analysis.likely import LEAST_SIZE
from tapesim.analysis.observations import Observations
from tapesim.notation.digits import size_label
from tapesim.notation.formula import Formula

Measure = Callable[[Evidence], Counts | Observations]

_FAR = tuple(2**lg for lg in (128, 181, 256, 362, 512))
"""Where a model is judged. Terms of lower order have faded, and lg lg n still goes from 7 to 9."""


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
class Extension:
    """A cost model of a count, for sizes at which a factor lg lg n shows."""

    count: Callable[[int], float]
    control: Callable[[int], float] | None = None
    """The model of a count for which the claim is false, and which must therefore fail."""
    control_name: str = ""


@attrs.frozen
class Bound:
    """The test that a count is O(formula), or Omega(formula) if not `upper`."""

    formula: str
    measure: Measure
    upper: bool = True
    rather_than: str | None = None
    """A weaker bound that the claim sets out to beat by less than a logarithm."""
    model: Extension | None = None
    cutoff: int = 0
    """Below this size the machine uses other methods, so those runs contradict nothing."""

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
            if evidence.is_cut_short:
                return Judgement(f"{seen}; but the runs were cut short", CANNOT_TELL)
            if self.rule(evidence, self.cutoff)[0].verdict == "steps grow faster":
                return Judgement(seen, "contradicted")
            doubt = f"the machine changes its method up to n = {size_label(self.cutoff)}"
        elif self.rather_than:
            # Overhead that fades can imitate a gain of less than a logarithm, but not of more.
            if self.stronger(1).rule(evidence)[0].verdict == "steps grow slower":
                return Judgement(seen, "consistent")
            doubt = f"no size within reach would rule out {self.rather_than}"
        elif not self.holds(evidence):
            doubt = verdicts.remedy(ruling.basis.name, ruling.needs)
        elif self.control(evidence).holds(evidence):
            doubt = "a count for which the claim is false passes too"
        else:
            untested = "lg(lg(n))" in self.formula and ruling.verdict != "steps grow slower"
            return Judgement(
                seen + "; this does not test the factor lg lg n" * untested, "consistent"
            )
        if predicted := self._predicted(evidence):
            return ModelledJudgement(f"{seen}; {predicted}", "consistent")
        return Judgement(f"{seen}; {doubt}", CANNOT_TELL)

    def holds(self, evidence: Evidence) -> bool:
        """A lower bound also does if the count gains on it over each two sizes."""
        ruling, ratios, _ = self.rule(evidence)
        upper = [ratios[size] for size in fitted_sizes(ratios)]
        gains = len(upper) >= 5 and all(map(operator.lt, upper, upper[2:]))
        return ruling.holds or (gains and not self.upper)

    def stronger(self, logarithms: int) -> "Bound":
        formula = f"({self.formula}) {'/' if self.upper else '*'} lg(n)^{logarithms}"
        return Bound(formula, self.measure, self.upper)

    def control(self, evidence: Evidence) -> "Bound":
        """A claim that is false of this count by a logarithm, however much room this one has."""
        excess = self.rule(evidence)[0].basis.excess
        return self.stronger(1 + round(max(0, -excess.trend)) if excess else 1)

    def _predicted(self, evidence: Evidence) -> str | None:
        """What the model says, if it fits the runs, keeps the bound, and its control does not."""
        if not (model := self.model):
            return None
        miss = miss_of(model.count, self._observed(evidence).total)
        if miss is None or not self._keeps(model.count):
            return None
        if model.control and self._keeps(model.control):
            return None

        def ends(count: Callable[[int], float]) -> str:
            first, *_, last = self._far_ratios(count).values()
            return f"{_figure(first)} and {_figure(last)}"

        low, *_, high = self._far_ratios(model.count)
        text = (
            f"a model within {miss:.1%} of the largest runs predicts count / bound of "
            f"{ends(model.count)} at {size_label(low)} and {size_label(high)}"
        )
        if model.control:
            text += f"; {model.control_name} fails, with {ends(model.control)}"
        return text

    def _far_ratios(self, count: Callable[[int], float]) -> Counts:
        bounds = {size: Formula(self.formula)(size) for size in _FAR}
        return {size: count(size) / bound for size, bound in bounds.items() if bound}

    def _keeps(self, count: Callable[[int], float]) -> bool:
        """Whether it grows more like the bound than like the next weaker one."""
        weaker = Formula(self.rather_than or self.stronger(-1).formula)
        gaps = self._far_ratios(lambda size: weaker(size) or math.nan)
        logs = ([*map(math.log, ratios.values())] for ratios in (gaps, self._far_ratios(count)))
        return statistics.linear_regression(*logs).slope < 0.5

    def _observed(self, evidence: Evidence) -> Observations:
        measured = self.measure(evidence)
        return measured if isinstance(measured, Observations) else Observations(measured)

    def rule(self, evidence: Evidence, smallest: int = 0) -> tuple[verdicts.Ruling, Counts, str]:
        """The ruling, the ratios to show, and the name of the count in them."""
        seen = self._observed(evidence).since(max(LEAST_SIZE, smallest))
        name, ratios = "count", verdicts.ratios(seen.total, self.formula)
        if (in_products := Formula(self.formula).products()) and seen.products:
            name, ratios = verdicts.VOLUME, verdicts.ratios(seen.products.volume, in_products[0])
        if self.upper:
            return verdicts.rule(seen, self.formula), ratios, name
        inverse = Observations({size: 1 / ratio for size, ratio in ratios.items()})
        return verdicts.rule(inverse, "1"), ratios, name


def at_most(place: str, statement: str, bound: str, measure: Measure, **fields: Any) -> Claim:
    """The count is O(bound), which stands for the {} in the statement. `fields` are `Bound`'s."""
    return Claim(place, statement.format(f"O({bound})"), Bound(bound, measure, True, **fields))


def at_least(place: str, statement: str, bound: str, measure: Measure, **fields: Any) -> Claim:
    return Claim(place, statement.format(f"Omega({bound})"), Bound(bound, measure, False, **fields))


def _figure(ratio: float) -> str:
    return f"{ratio:,.0f}" if ratio >= 100 else f"{ratio:#.3g}"
