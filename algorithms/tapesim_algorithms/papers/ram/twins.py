"""Each sieve's twin on a RAM, and what it spends.

A twin follows the method of its machine, without the tricks that only save head moves. So the twin
of `gap-sieve` has no wheel, that of `atkin-filtered` takes a remainder by each odd filter prime,
and all three Atkin twins clear the multiples of squares directly in the table.
"""

import functools
from collections.abc import Callable

from tapesim import WrongAnswerError
from tapesim.problems import PRIMES
from tapesim_algorithms.papers.ram import atkin, classic
from tapesim_algorithms.papers.ram.words import Ram

TWINS: dict[str, Callable[[Ram, int], list[int]]] = {
    "eratosthenes": classic.eratosthenes,
    "schonhage": classic.schonhage,
    "atkin-merge": atkin.atkin_merge,
    "atkin-filtered": atkin.atkin_filtered,
    "atkin-poly": atkin.atkin_poly,
    "gap-sieve": classic.gap_sieve,
}
LARGEST_TWIN = 2**22
"""Beyond this, the twins' Python lists take gigabytes."""


@functools.cache
def word_operations(sieve: str, n: int) -> int:
    """What the sieve's twin spends on the primes up to n. Its table is checked."""
    ram = Ram()
    if TWINS[sieve](ram, n) != PRIMES.answer([n]):
        raise WrongAnswerError(f"the RAM twin of {sieve} gave a wrong table for {n:,}")
    return ram.operations
