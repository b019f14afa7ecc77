"""Tests of O() and Omega() bounds, in which M(x) is the measured cost of `multiply`."""

import ast
from collections.abc import Callable

from tapesim.analysis.claims.claim import CANNOT_TELL, UNMEASURED, Claim, Judgement, Measure
from tapesim.analysis.claims.evidence import Counts, Evidence
from tapesim.analysis.fits import TOLERANCE, Law, fit_law, fitted_sizes
from tapesim.notation.digits import size_label
from tapesim.notation.formula import Formula

LEVEL = TOLERANCE / 2
"""A ratio that grows more slowly than lg n to this power is level: lg lg n would show more."""

CLIMB = 2
"""A ratio must move by this factor to contradict a bound. A machine's cutoffs can move it less."""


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
    excess = law.excess or 0
    seen = (
        f"ratio {_figure(first)} at n = {size_label(low)} and {_figure(last)} at "
        f"{size_label(high)}, like lg(n)^{round(excess, 2) + 0:.2f}"
    )
    if sign > 0 and "M(" in bound:
        # Short or sparse products cost less than M says. Catching up with it is no fault.
        first = max(first, 1)
    # Nor is slower growth than an upper bound, or faster growth than a lower one.
    if sign * excess > LEVEL:
        refuted = law.verdict != "consistent" and (last / first) ** sign >= CLIMB
        return Judgement(seen, "contradicted" if refuted else CANNOT_TELL)
    if weaker:
        other = _law(_ratios(evidence, {size: counts[size] for size in ratios}, weaker))
        if not other or abs((other.excess or 0) - excess) <= TOLERANCE:
            return Judgement(f"{seen}; the bound is too close to {weaker}", CANNOT_TELL)
    elif "lg(lg(n))" in bound:
        seen += "; the factor lg lg n is too slow to see"
    return Judgement(seen, "consistent")


def _figure(ratio: float) -> str:
    return f"{ratio:,.0f}" if ratio >= 100 else f"{ratio:#.3g}"


def _law(ratios: Counts) -> Law | None:
    law = fit_law(ratios, "1")
    return law if law and law.verdict != "too few sizes" else None


def _ratios(evidence: Evidence, counts: Counts, bound: str) -> Counts:
    values = {size: _value(evidence, bound, size) for size in counts}
    return {size: counts[size] / value for size, value in values.items() if value and counts[size]}


def _value(evidence: Evidence, bound: str, n: int) -> float | None:
    """The bound at n. None if it needs an M(x) beyond the runs of `multiply`."""
    unmeasured = False

    class Measured(ast.NodeTransformer):
        def visit_Call(self, call: ast.Call) -> ast.expr:
            nonlocal unmeasured
            if ast.unparse(call.func) != "M":
                return call
            bits = Formula(ast.unparse(call.args[0]))(n) or 0
            cost = evidence.multiplication_cost(bits)
            unmeasured |= cost is None
            return ast.Constant(cost)

    tree = Measured().visit(ast.parse(bound.replace("^", "**"), mode="eval"))
    return None if unmeasured else Formula(ast.unparse(tree))(n)
