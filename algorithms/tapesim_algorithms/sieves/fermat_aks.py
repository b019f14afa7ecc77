"""A prime table without a sieve: test each number by Fermat's test to base 2, and then by AKS.

Source: Farach-Colton and Tsai, §2. O(n / log n) numbers pass Fermat's test, and AKS takes
O(log^7 n) steps on each, if its r is as small as conjectured: O(n log^6 n) steps in all. The
paper's estimate of about n log²n is for a shorter test that rests on Agrawal's conjecture.
"""

from tapesim import algorithm, problems
from tapesim.lang import Word, procedure
from tapesim_algorithms.primality.fermat_aks import fermat_aks_test
from tapesim_algorithms.sources import FCT


@algorithm(
    "fermat-aks",
    problem=problems.PRIMES,
    source=f"{FCT}, §2",
    bound="n * lg(n)^6",
    sizes="2^4..2^7",
    reach=2**8,
)
@procedure
def fermat_aks(n: Word) -> list[Word]:
    primes: list[Word] = []
    for k in range(2, n + 1):
        if fermat_aks_test(k):
            primes.append(k)
    return primes
