"""A claim, and the tests for those that are exact."""

from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple, TypeVar

import attrs

from tapesim.analysis.claims.evidence import Evidence
from tapesim.analysis.excess import Counts
from tapesim.notation.digits import size_label

ClaimVerdict = Literal["consistent", "cannot tell at these sizes", "contradicted"]
CANNOT_TELL: ClaimVerdict = "cannot tell at these sizes"

FailureKind = Literal["error", "slip", "another model"]
"""An error changes a result of its paper. A slip has an obvious repair, and changes none.
A statement in another model is true there, and not on tapes."""

_Case = TypeVar("_Case")


class Judgement(NamedTuple):
    measurement: str
    verdict: ClaimVerdict


UNMEASURED = Judgement("too few runs finished", CANNOT_TELL)

ClaimTest = Callable[[Evidence], Judgement]


@attrs.frozen
class Claim:
    place: str
    """Where it stands in its paper."""
    statement: str
    test: ClaimTest
    kind: FailureKind = "error"
    """What it is if it fails."""
    repair: str = ""
    on_tapes: ClaimTest | None = None
    """For a statement in another model, the same test with steps for its count."""
    remark: str = ""

    def fails_as(self, kind: FailureKind, repair: str) -> "Claim":
        return attrs.evolve(self, kind=kind, repair=repair)

    def but_on_tapes(self, test: ClaimTest, repair: str) -> "Claim":
        return attrs.evolve(self, on_tapes=test, repair=repair)

    def with_remark(self, remark: str) -> "Claim":
        return attrs.evolve(self, remark=remark)


def exactly(holds: bool, measurement: str) -> Judgement:
    return Judgement(measurement, "consistent" if holds else "contradicted")


def search(
    cases: Iterable[_Case], counterexample: Callable[[_Case], str | None], scope: str
) -> Judgement:
    """The first counterexample among the cases, which `scope` describes."""
    tried = False
    for case in cases:
        if found := counterexample(case):
            return exactly(False, found)
        tried = True
    return exactly(True, f"holds for {scope}") if tried else UNMEASURED


def for_every_n(counterexample: Callable[[int], str | None], first: int = 0) -> ClaimTest:
    return lambda evidence: search(
        range(first, evidence.every + 1), counterexample, f"n = {first} to {evidence.every:,}"
    )


def cheaper(
    winner: str, *losers: str, measure: Callable[..., Counts] = Evidence.steps
) -> ClaimTest:
    """That one machine wins for large n. To be behind at the sizes run does not refute that."""

    def test(evidence: Evidence) -> Judgement:
        own, *others = (measure(evidence, label) for label in (winner, *losers))
        if not (shared := set(own).intersection(*others)):
            return UNMEASURED
        size = max(shared)
        best, rival = min(zip((counts[size] for counts in others), losers, strict=True))
        return Judgement(
            f"at n = {size_label(size)}: {own[size]:,}, against {best:,} for {rival}",
            "consistent" if own[size] < best else CANNOT_TELL,
        )

    return test
