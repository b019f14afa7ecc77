"""What machines are asked to compute: `Problem`, and the standard problems."""

from tapesim.notation.formula import prime_flags as prime_flags
from tapesim.problems.problem import Problem
from tapesim.problems.standard import (
    BATCH_MULTIPLY,
    BINOMIAL,
    DIVIDE,
    F2_MULTIPLY,
    FACTORIAL,
    MULTIPLY,
    NONSQUAREFREE,
    PRIMALITY,
    PRIMES,
    PRODUCT,
    SORT,
)
from tapesim.problems.standard import FAMILIES as FAMILIES

__all__ = [
    "BATCH_MULTIPLY",
    "BINOMIAL",
    "DIVIDE",
    "F2_MULTIPLY",
    "FACTORIAL",
    "MULTIPLY",
    "NONSQUAREFREE",
    "PRIMALITY",
    "PRIMES",
    "PRODUCT",
    "SORT",
    "Problem",
]
