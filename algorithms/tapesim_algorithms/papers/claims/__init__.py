"""What the papers claim, each with the measurement that tests it."""

from collections.abc import Mapping, Sequence

from tapesim.analysis.claims import Claim, ClaimSet, Specimen
from tapesim_algorithms.papers.claims import (
    beyond,
    borwein,
    factorials,
    lower_bound,
    partitioning,
    prime_tables,
)
from tapesim_algorithms.papers.costs import cost_models

PAPERS: Mapping[str, Sequence[Claim]] = {
    "Farach-Colton and Tsai": (*prime_tables.CLAIMS, *lower_bound.CLAIMS, *factorials.CLAIMS),
    "Borwein": borwein.CLAIMS,
    "Ugur and Thompson": partitioning.CLAIMS,
    "Factorials and How to Compute Them": borwein.ARTICLE_CLAIMS,
    "Beyond the papers": beyond.CLAIMS,
}

SPECIMENS = (
    Specimen("eratosthenes", 10, 22, 24),
    Specimen("schonhage", 10, 21, 24),
    Specimen("schonhage", 10, 21, 24, ("duplicates", "keep")),
    Specimen("schonhage", 10, 21, 24, ("wheel", "30")),
    Specimen("fermat-aks", 3, 7, 7),
    Specimen("nonsquarefree", 10, 21, 24),
    Specimen("atkin-merge", 10, 24, 26),
    Specimen("atkin-filtered", 10, 22, 26),
    Specimen("atkin-filtered", 10, 19, 22, ("filter", "division")),
    Specimen("atkin-poly", 10, 17, 22),
    Specimen("atkin-poly", 10, 17, 20, ("digits", "wide")),
    Specimen("atkin-mod2", 10, 20, 24),
    Specimen("gap-sieve", 10, 24, 28),
    Specimen("merge-sort", 6, 16, 20),
    Specimen("schoolbook", 6, 17, 18),
    Specimen("schonhage-strassen", 10, 20, 23),
    Specimen("multiply", 6, 20, 23),
    Specimen("chunked-multiply", 6, 16, 19),
    Specimen("f2-multiply", 6, 19, 23),
    Specimen("product-tree", 6, 14, 16),
    Specimen("batch-multiply", 2, 7, 9),
    Specimen("factorial-naive", 6, 13, 15),
    Specimen("factorial-boiten", 6, 13, 15),
    Specimen("factorial-difference", 6, 13, 15),
    Specimen("factorial-partition", 6, 13, 15),
    Specimen("factorial-split", 6, 15, 18),
    Specimen("factorial-split", 6, 12, 14, ("multiplier", "schoolbook")),
    Specimen("factorial-borwein", 6, 15, 18),
    Specimen("factorial-schonhage", 6, 15, 18),
    Specimen("factorial-vardi", 6, 15, 18),
    Specimen("factorial-swing", 6, 15, 18),
    Specimen("binomial-kummer", 6, 17, 20),
    Specimen("binomial-quotient", 6, 12, 17),
    Specimen("binomial-cancelling", 6, 15, 17),
)


CLAIMS = ClaimSet(papers=PAPERS, specimens=SPECIMENS, cost_models=cost_models())
