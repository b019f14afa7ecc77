"""Vardi's recursion through central binomials: n! = n^r · C(2m, m) · (m!)².

Source: Farach-Colton and Tsai, §6.2, with m = ⌊n/2⌋ and r = n mod 2. Their equation 10 has
C(n, m) there, which is wrong for odd n: it gives 3! = 9. One prime table serves all the levels,
and the whole takes O(M(n log n) + P(n)) steps.
"""

from tapesim import algorithm, problems
from tapesim.lang import Big, Word, phase, procedure
from tapesim.lib import prime_table
from tapesim_algorithms.binomials.kummer import binomial_from_primes
from tapesim_algorithms.factorials.prime_powers import keep_up_to
from tapesim_algorithms.sources import FCT


@algorithm(
    "factorial-vardi", problem=problems.FACTORIAL, source=f"{FCT}, §6.2", bound="M(n * lg(n))"
)
@procedure
def factorial_vardi(n: Word) -> Big:
    with phase("prime table"):
        primes = prime_table(n)
    return through_binomials(n, primes)


@procedure
def through_binomials(n: Word, primes: list[Word]) -> Big:
    if n < 2:
        return 1
    m = n >> 1
    with phase("exponents"):
        keep_up_to(primes, n)
    factor = binomial_from_primes(2 * m, m, primes)
    if n % 2:
        with phase("products"):
            factor *= n
    half = through_binomials(m, primes)
    with phase("squarings"):
        half **= 2
    with phase("products"):
        return half * factor
