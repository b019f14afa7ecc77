"""Tests of O() and Omega() bounds, in which M(x) is the measured cost of `multiply`."""

import ast
from collections.abc import Callable

from tapesim.study.claims.claim import CANNOT_TELL, UNMEASURED, Claim, Judgement, Measure, Verdict
from tapesim.study.claims.evidence import Counts, Evidence
from tapesim.study.digits import size_label
from tapesim.study.fits import TOLERANCE, Law, fit_law, fitted_sizes
from tapesim.study.formula import Formula

LEVEL = TOLERANCE / 2
"""A ratio that grows more slowly than lg n to this power is level: lg lg n would show more."""

# M(cx) = Θ(M(x)), but not across the sizes at which `multiply` changes its method.
_SCALES = (1, 1 / 4, 1 / 16)


def steps(label: str, *phases: str) -> Measure:
    return lambda evidence: evidence.steps(label, *phases)


def given_primes(label: str) -> Measure:
    return lambda evidence: evidence.steps_given_primes(label)


def counted(count: Callable[[int], float]) -> Measure:
    """Arithmetic that needs no machine."""
    return lambda evidence: {size: count(size) for size in evidence.sizes}


def at_most(
    place: str, statement: str, bound: str, measure: Measure, *, rather_than: str | None = None
) -> Claim:
    """The count is O(bound), which stands for the {} in the statement.

    `rather_than` is the weaker bound that the claim sets out to beat.
    """
    return Claim(
        place,
        statement.format(f"O({bound})"),
        lambda evidence: _judge(evidence, measure(evidence), bound, +1, rather_than),
    )


def at_least(
    place: str, statement: str, bound: str, measure: Measure, *, rather_than: str | None = None
) -> Claim:
    return Claim(
        place,
        statement.format(f"Omega({bound})"),
        lambda evidence: _judge(evidence, measure(evidence), bound, -1, rather_than),
    )


def _judge(
    evidence: Evidence, counts: Counts, bound: str, sign: int, weaker: str | None
) -> Judgement:
    ratios = _ratios(evidence, counts, bound)
    ratios = {size: ratios[size] for size in fitted_sizes(ratios)}
    if not (law := _law(ratios)):
        return UNMEASURED
    (low, first), *_, (high, last) = ratios.items()
    seen = (
        f"ratio {first:.3g} at n = {size_label(low)} and {last:.3g} at {size_label(high)}, "
        f"like lg(n)^{round(law.excess or 0, 2) + 0:.2f}"
    )
    verdict = _verdict(law, sign)
    counts = {size: counts[size] for size in ratios}
    if verdict == "contradicted":
        others = (_law(_ratios(evidence, counts, bound, scale)) for scale in _SCALES)
        if any(other and _verdict(other, sign) != verdict for other in others):
            return Judgement(f"{seen}; multiply changes method in this range", CANNOT_TELL)
        return Judgement(seen, verdict)
    if weaker:
        gain = _law(_ratios(evidence, counts, weaker))
        if not gain or abs((gain.excess or 0) - (law.excess or 0)) <= TOLERANCE:
            return Judgement(f"{seen}; too close to {weaker}", CANNOT_TELL)
    elif "lg(lg(n))" in bound:
        seen += "; its lg lg n is too slow to see"
    return Judgement(seen, verdict)


def _verdict(law: Law, sign: int) -> Verdict:
    """Slower growth than an upper bound is no fault, and nor is faster growth than a lower one."""
    if sign * (law.excess or 0) <= LEVEL:
        return "consistent"
    return CANNOT_TELL if law.verdict == "consistent" else "contradicted"


def _law(ratios: Counts) -> Law | None:
    law = fit_law(ratios, "1")
    return law if law and law.verdict != "too few sizes" else None


def _ratios(evidence: Evidence, counts: Counts, bound: str, scale: float = 1) -> Counts:
    values = {size: _value(evidence, bound, size, scale) for size in counts}
    return {size: counts[size] / value for size, value in values.items() if value and counts[size]}


def _value(evidence: Evidence, bound: str, n: int, scale: float) -> float | None:
    """The bound at n, with `multiply` on scale · x bits for M(x). None where that was not run."""
    unmeasured = False

    class Measured(ast.NodeTransformer):
        def visit_Call(self, call: ast.Call) -> ast.expr:
            nonlocal unmeasured
            if ast.unparse(call.func) != "M":
                return call
            bits = scale * (Formula(ast.unparse(call.args[0]))(n) or 0)
            cost = evidence.multiplication_cost(bits)
            unmeasured |= cost is None
            return ast.Constant(cost)

    tree = Measured().visit(ast.parse(bound.replace("^", "**"), mode="eval"))
    return None if unmeasured else Formula(ast.unparse(tree))(n)
