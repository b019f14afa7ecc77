"""Finds the installed claims, and judges them."""

from collections.abc import Mapping, Sequence
from typing import Literal

import attrs

from tapesim.analysis.claims.claim import Claim, ClaimVerdict, FailureKind, ModelledJudgement
from tapesim.analysis.claims.costs import CostModel
from tapesim.analysis.claims.evidence import Evidence, Specimen
from tapesim.registry.plugins import load_plugins

ENTRY_POINT_GROUP = "tapesim.claims"


@attrs.frozen(kw_only=True)
class ClaimSet:
    """What a package offers under the entry point `tapesim.claims`."""

    papers: Mapping[str, Sequence[Claim]]
    """The claims, by the name of their paper."""
    specimens: Sequence[Specimen] = ()
    """The runs that the claims need."""
    cost_models: Sequence[CostModel] = ()
    """What `tapesim predict` prints."""


def installed_claims() -> list[ClaimSet]:
    return load_plugins(ENTRY_POINT_GROUP, ClaimSet)


@attrs.frozen(kw_only=True)
class Finding:
    """One claim, what was measured, and the verdict that follows."""

    paper: str
    source: str
    """The place in the paper."""
    claim: str
    measurement: str
    verdict: ClaimVerdict
    kind: FailureKind | None = None
    """Set if the claim is contradicted, or holds only in its own model."""
    note: str = ""
    """The repair in that case, and any remark."""
    rests_on: Literal["runs", "cost model", "algebra"] = "runs"
    """A cost model is first held to the runs. Algebra needs no machine, so no run can fail it."""


def judge(evidence: Evidence, papers: Mapping[str, Sequence[Claim]]) -> list[Finding]:
    return [
        _finding(paper, claim, evidence) for paper, claims in papers.items() for claim in claims
    ]


def _finding(paper: str, claim: Claim, evidence: Evidence) -> Finding:
    evidence = attrs.evolve(evidence)  # to see which runs this claim consults
    measurement, verdict = judgement = claim.test(evidence)
    is_algebra, is_modelled = not evidence.consulted, isinstance(judgement, ModelledJudgement)
    kind = claim.kind if verdict == "contradicted" else None
    if claim.on_tapes and verdict != "contradicted":
        on_tapes = claim.on_tapes(evidence)
        measurement += f". In steps: {on_tapes.measurement}"
        kind = "another model" if on_tapes.verdict == "contradicted" else None
    return Finding(
        paper=paper,
        source=claim.place,
        claim=claim.statement,
        measurement=measurement,
        verdict=verdict,
        kind=kind,
        note=f"{claim.repair if kind else ''} {claim.remark}".strip(),
        rests_on="cost model" if is_modelled else "algebra" if is_algebra else "runs",
    )
