"""Atkin's sieve by merging: list each form's values row by row, and let equal values cancel.

Source: Farach-Colton and Tsai, §3.1, before the filter. There are O(n) values of O(log n) digits,
each merged O(log n) times: O(n log²n) steps. The merges use all four tapes. The paper's classes
overlap at 1 mod 12; those used here, given in the package `atkin`, do not.
"""

from tapesim import algorithm, problems
from tapesim.lang import Word, procedure
from tapesim_algorithms.sieves.atkin.lists import parities_by_merging
from tapesim_algorithms.sieves.atkin.primes import append_primes
from tapesim_algorithms.sieves.eratosthenes import plain_eratosthenes
from tapesim_algorithms.sources import FCT


@algorithm(
    "atkin-merge",
    problem=problems.PRIMES,
    source=f"{FCT}, §3.1",
    bound="n * lg(n)^2",
    memory=lambda n: n * (n.bit_length() + 6) // 3,
)
@procedure
def atkin_merge(n: Word) -> list[Word]:
    if n < 3:
        return plain_eratosthenes(n)
    parities = parities_by_merging(n, 1)
    primes = [2, 3]
    append_primes(primes, parities, n, 3)
    return primes
