"""A claim, and the tests for those that are exact."""

import functools
import itertools
from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple, TypeVar

import attrs

from tapesim.analysis.claims.costs import miss_of
from tapesim.analysis.claims.evidence import Evidence
from tapesim.analysis.excess import Counts
from tapesim.analysis.verdicts import HORIZON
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


class ModelledJudgement(Judgement):
    """One that the runs left open, and a cost model decided."""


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
    winner: str,
    *losers: str,
    measure: Callable[..., Counts] = Evidence.steps,
    model: Callable[[str, int], float] | None = None,
) -> ClaimTest:
    """That one machine wins for large n. To be behind at the sizes run does not refute that.

    `model(label, n)` predicts the count, and may then decide against the best of the losers.
    """

    def test(evidence: Evidence) -> Judgement:
        own, *others = (measure(evidence, label) for label in (winner, *losers))
        if not (shared := set(own).intersection(*others)):
            return UNMEASURED
        size = max(shared)
        best, rival = min(zip((counts[size] for counts in others), losers, strict=True))
        seen = f"at n = {size_label(size)}: {own[size]:,}, against {best:,} for {rival}"
        if own[size] < best:
            return Judgement(seen, "consistent")
        lead = model and _predicted_lead(model, winner, rival, evidence, size)
        if not lead:
            return Judgement(seen, CANNOT_TELL)
        return ModelledJudgement(f"{seen}; predicted to lead from 2^{lead} on", "consistent")

    return test


def _predicted_lead(
    model: Callable[[str, int], float], winner: str, rival: str, evidence: Evidence, size: int
) -> int | None:
    """lg n from which the winner stays ahead, if the model has both and fits their runs."""
    try:
        for label in (winner, rival):
            if miss_of(functools.partial(model, label), evidence.steps(label)) is None:
                return None
    except KeyError:
        return None
    downwards = range(HORIZON, size.bit_length() - 1, -1)
    ahead = itertools.takewhile(lambda lg: model(winner, 2**lg) < model(rival, 2**lg), downwards)
    return min(ahead, default=None)
