"""Finds the installed claims, and judges them."""

from collections.abc import Mapping, Sequence

import attrs

from tapesim.analysis.claims.claim import Claim, Verdict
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
    verdict: Verdict


def judge(evidence: Evidence, papers: Mapping[str, Sequence[Claim]]) -> list[Finding]:
    return [
        Finding(
            paper=paper, source=claim.place, claim=claim.statement, **claim.test(evidence)._asdict()
        )
        for paper, claims in papers.items()
        for claim in claims
    ]
