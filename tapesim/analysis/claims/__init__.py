"""What a package needs to state claims of its own, for `tapesim claims` to judge."""

from tapesim.analysis.claims.claim import (
    CANNOT_TELL,
    UNMEASURED,
    Claim,
    ClaimTest,
    Judgement,
    cheaper,
    exactly,
    for_every_n,
    search,
)
from tapesim.analysis.claims.costs import CostModel
from tapesim.analysis.claims.evidence import Evidence, Specimen, powers
from tapesim.analysis.claims.findings import ClaimSet
from tapesim.analysis.claims.growth import (
    Bound,
    Extension,
    at_least,
    at_most,
    counted,
    given_primes,
    steps,
)
from tapesim.analysis.excess import Counts
from tapesim.analysis.fits import fitted_sizes
from tapesim.notation.digits import size_label
from tapesim.notation.formula import estimated_pi

__all__ = [
    "CANNOT_TELL",
    "UNMEASURED",
    "Bound",
    "Claim",
    "ClaimSet",
    "ClaimTest",
    "CostModel",
    "Counts",
    "Evidence",
    "Extension",
    "Judgement",
    "Specimen",
    "at_least",
    "at_most",
    "cheaper",
    "counted",
    "estimated_pi",
    "exactly",
    "fitted_sizes",
    "for_every_n",
    "given_primes",
    "powers",
    "search",
    "size_label",
    "steps",
]
