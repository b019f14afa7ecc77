"""Atkin's sieve by merging, with only the values coprime to the first ⌊√lg n⌋ primes.

Source: Farach-Colton and Tsai, Theorem 3.4. O(n / log log n) values pass the filter, so merging
them on four tapes takes O(n log²n / log log n) steps. The filter removes its own primes, which are
put back.

The paper divides each value by the filter's primes, and so does `--option filter=division`. That
takes O(n log^1.5 n log log n) steps, which is within the bound. By default a wheel finds the same
values with no division, in far fewer steps.

There are 3 filter primes from n = 2^9, 4 from 2^16 and 5 from 2^25, so within reach the theorem's
log log n shows as a constant gain.
"""

from tapesim import algorithm, problems
from tapesim.lang import Option, Word, phase, procedure
from tapesim.lib import isqrt
from tapesim_algorithms.sieves.atkin.division import parities_by_dividing
from tapesim_algorithms.sieves.atkin.lists import parities_by_merging
from tapesim_algorithms.sieves.atkin.primes import append_primes
from tapesim_algorithms.sieves.eratosthenes import plain_eratosthenes
from tapesim_algorithms.sources import FCT

FILTER = Option("filter", default="wheel", choices=("wheel", "division"))


@algorithm(
    "atkin-filtered",
    problem=problems.PRIMES,
    source=f"{FCT}, Theorem 3.4",
    bound="n * lg(n)^2 / lg(lg(n))",
    memory=lambda n: 9 * n // 2,
)
@procedure
def atkin_filtered(n: Word) -> list[Word]:
    if n < 3:
        return plain_eratosthenes(n)
    with phase("filtering"):
        primes = filter_primes(n)
    if FILTER.value == "division":
        parities = parities_by_dividing(n, primes[::-1])
    else:
        with phase("filtering"):
            product = 1
            for p in reversed(primes):
                product *= p
        parities = parities_by_merging(n, product)
    least = primes[-1] + 1
    if least == 3:  # 3 is in no class, so it is added even if it is no filter prime
        primes.append(3)
    append_primes(primes, parities, n, least)
    return primes


@procedure
def filter_primes(n: Word) -> list[Word]:
    """The first ⌊√lg n⌋ primes, for n ≥ 2."""
    count = isqrt(n.bit_length() - 1)
    primes = plain_eratosthenes(count**2 + 1)  # the m-th prime is at most m² + 1
    while len(primes) > count:
        primes.pop()
    return primes
