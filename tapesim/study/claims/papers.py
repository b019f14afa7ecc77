"""All the claims, by paper, and their findings."""

from collections.abc import Mapping, Sequence

import attrs

from tapesim.study.claims import borwein, factorials, lower_bound, partitioning, prime_tables
from tapesim.study.claims.claim import Claim, Verdict
from tapesim.study.claims.evidence import Evidence

PAPERS: Mapping[str, Sequence[Claim]] = {
    "Farach-Colton and Tsai": (*prime_tables.CLAIMS, *lower_bound.CLAIMS, *factorials.CLAIMS),
    "Borwein": borwein.CLAIMS,
    "Ugur and Thompson": partitioning.CLAIMS,
    "Factorials and How to Compute Them": borwein.ARTICLE_CLAIMS,
}


@attrs.frozen(kw_only=True)
class Finding:
    """One claim, what was measured, and the verdict that follows."""

    paper: str
    source: str
    """The place in the paper."""
    claim: str
    measurement: str
    verdict: Verdict


def judge(evidence: Evidence, papers: Mapping[str, Sequence[Claim]] = PAPERS) -> list[Finding]:
    return [
        Finding(
            paper=paper, source=claim.place, claim=claim.statement, **claim.test(evidence)._asdict()
        )
        for paper, claims in papers.items()
        for claim in claims
    ]
