"""Which machines the results page is made from, and at which sizes."""

from typing import NamedTuple

Option = tuple[str, str]


class Entry(NamedTuple):
    """Algorithms that run at each power of two from 2^first to 2^last."""

    names: tuple[str, ...]
    first: int
    last: int
    option: Option | None = None


WHEEL = "wheel", "30"
RULERS = "wheel", "30+rulers"
RIVALS = "eratosthenes", "schonhage"
FAST_FACTORIALS = "factorial-schonhage", "factorial-vardi", "factorial-swing"

PLAN = (
    Entry((*RIVALS, "atkin-poly", "atkin-mod2", "nonsquarefree"), 10, 24),
    Entry(("atkin-merge", "atkin-filtered"), 10, 26),
    Entry(("gap-sieve",), 10, 28),
    Entry(("fermat-aks",), 3, 7),
    Entry(("fermat-aks-test",), 2, 3),
    Entry(("merge-sort",), 6, 20),
    Entry(("schoolbook", "f2-schoolbook"), 6, 18),
    Entry(("karatsuba", "f2-karatsuba", "chunked-multiply"), 6, 20),
    Entry(("schonhage-strassen", "multiply"), 6, 24),
    Entry(("f2-schonhage", "f2-multiply"), 6, 23),
    Entry(("product-tree",), 6, 16),
    Entry(("divide",), 6, 21),
    Entry(("batch-multiply",), 1, 9),
    Entry(("factorial-naive", "factorial-boiten"), 6, 15),
    Entry(("factorial-difference", "factorial-partition"), 6, 15),
    Entry(("factorial-split", "factorial-borwein", *FAST_FACTORIALS), 6, 18),
    Entry(("binomial-quotient", "binomial-cancelling"), 6, 17),
    Entry(("binomial-kummer",), 6, 21),
    Entry(RIVALS, 10, 22, ("wheel", "2")),
    Entry(RIVALS, 10, 22, ("wheel", "6")),
    Entry(RIVALS, 10, 26, WHEEL),
    Entry(("eratosthenes",), 10, 26, RULERS),
    Entry(("schonhage",), 10, 24, ("duplicates", "keep")),
    Entry(("atkin-filtered",), 10, 22, ("filter", "division")),
    Entry(("atkin-poly",), 10, 20, ("digits", "wide")),
)

RACE_ENDS = 26
"""The rivals go on doubling until Schönhage's sieve leads, but not past 2 to this power."""

SPREAD = Entry(("schoolbook", "karatsuba", "schonhage-strassen", "merge-sort"), 12, 12)
SEEDS = 20
"""`SPREAD` runs with this many seeds, to show how much a random input matters."""


def varied_options(algorithm: str) -> set[Option]:
    """The settings that make a variant of this algorithm."""
    return {entry.option for entry in PLAN if entry.option and algorithm in entry.names}
