"""Farach-Colton and Tsai, §5 and §6."""

import math
from fractions import Fraction

from tapesim.analysis.claims import (
    Claim,
    Counts,
    Evidence,
    Judgement,
    at_least,
    at_most,
    cheaper,
    counted,
    for_every_n,
    given_primes,
    powers,
    search,
    steps,
)
from tapesim_algorithms.papers.claims.arithmetic import (
    central,
    central_factors,
    differs,
    factorial_bits,
    prime_groups,
    tree_products,
)
from tapesim_algorithms.papers.ram.forms import primes_up_to


def cancelled(n: int, quarter_power: int = -1) -> Fraction:
    """The right side of §5.1's identity, with this exponent on Q(n/4)."""

    def q(last: int) -> Fraction:
        return Fraction(math.prod(k for k in range(1, last + 1) if math.gcd(k, 6) == 1))

    binomials = Fraction(central(n // 4) * central(n // 3), central(n // 12))
    return q(n) / q(n // 2) * q(n // 4) ** quarter_power * binomials


def _cancelling(evidence: Evidence) -> Judgement:
    return search(
        range(24, evidence.every + 1, 24),
        lambda n: differs(f"C({n}, {n // 2})", cancelled(n), central(n)),
        f"multiples of 24 up to {evidence.every:,}",
    )


def _sifted_share(evidence: Evidence) -> Counts:
    """Of the numbers up to t², far below the largest size, those with no prime factor up to t."""
    last = evidence.sizes[-1]
    coprime = bytearray(b"\1") * last
    shares = {}
    for t in powers(2, evidence.reach // 2 - 1):
        for p in primes_up_to(t):
            coprime[p - 1 :: p] = bytes(last // p)
        shares[t] = coprime.count(1) / last
    return shares


def _nested_squares(n: int) -> str | None:
    value = 1
    for group in reversed(prime_groups(n)):
        value = math.prod(group) * value**2
    return differs(f"{n}!", value, math.factorial(n))


def _nested_binomials(evidence: Evidence) -> Judgement:
    def nested(n: int) -> int:
        return central(n) * nested(n // 2) ** 2 if n > 1 else 1

    return search(
        powers(0, evidence.reach // 2),
        lambda n: differs(f"{n}!", nested(n), math.factorial(n)),
        f"powers of two up to {evidence.every:,}",
    )


def _is_squarefree(n: int) -> bool:
    """Of C(2n, n)."""
    factors = central_factors(2 * n)
    return len(set(factors)) == len(factors)


def _first_group(n: int) -> str | None:
    same = math.prod(prime_groups(2 * n)[0]) == central(2 * n)
    return None if same == _is_squarefree(n) else f"it fails for {2 * n}!"


def _kummer(evidence: Evidence) -> Judgement:
    def carries(a: int, b: int, p: int, carry: bool = False) -> int:
        carry = a % p + b % p + carry >= p
        return carry + carries(a // p, b // p, p, carry) if a or b else 0

    def counterexample(pair: tuple[int, int]) -> str | None:
        n, k = pair
        product = math.prod(p ** carries(k, n - k, p) for p in primes_up_to(n))
        return differs(f"C({n}, {k})", product, math.comb(n, k))

    last = evidence.every // 4
    pairs = ((n, k) for n in range(last + 1) for k in range(n + 1))
    return search(pairs, counterexample, f"k ≤ n ≤ {last}")


def _equation_10(n: int) -> str | None:
    value = n ** (n % 2) * central(n) * math.factorial(n // 2) ** 2
    return differs(f"{n}!", value, math.factorial(n))


CLAIMS = (
    at_most("§1", "n! has {} bits", "n * lg(n)", counted(factorial_bits)),
    at_least("§1", "n! has {} bits", "n * lg(n)", counted(factorial_bits)),
    at_most(
        "§5.1",
        "C(n, n/2) has {} bits",
        "n",
        counted(lambda n: factorial_bits(n) - 2 * factorial_bits(n // 2)),
    ),
    Claim(
        "§5.1",
        "C(n, n/2) = Q(n) C(n/4, n/8) C(n/3, n/6) / (Q(n/2) Q(n/4) C(n/12, n/24))",
        _cancelling,
    ).fails_as("slip", "Q(n/4) has the exponent −2."),
    at_least(
        "§5.1",
        "Cancelling only the factors 2 and 3 takes {} steps",
        "M(n * lg(n)) * lg(n)",
        steps("binomial-cancelling"),
    ),
    at_most(
        "§5.1",
        "A share of {} of all numbers has no prime factor up to n",
        "1 / lg(n)",
        _sifted_share,
    ),
    Claim(
        "§5.1",
        "Kummer's method takes fewer steps than a quotient of factorials",
        cheaper("binomial-kummer", "binomial-quotient"),
    ),
    at_most(
        "§5.2",
        "Multiplying 1 to n pairwise makes {} bits of products",
        "n * lg(n)^2",
        counted(lambda n: sum(tree_products(range(1, n + 1)))),
    ),
    Claim(
        "equation 8", "Nested squares of products of primes give n!", for_every_n(_nested_squares)
    ),
    at_most(
        "§5.2",
        "Given the primes, they take {} steps",
        "M(n * lg(n))",
        given_primes("factorial-schonhage"),
    ),
    Claim(
        "§5.2",
        "They take fewer steps than Borwein's method",
        cheaper("factorial-schonhage", "factorial-borwein"),
    ),
    Claim("equation 9", "Nested squares of central binomials give n!", _nested_binomials),
    Claim(
        "§5.2",
        "Equation 8's first factor for (2n)! is C(2n, n) just if that is squarefree",
        for_every_n(_first_group, 1),
    ),
    Claim(
        "§5.2",
        "C(2n, n) is never squarefree for n > 4",
        for_every_n(lambda n: f"it is for n = {n}" if _is_squarefree(n) else None, 5),
    ),
    Claim(
        "§5.2",
        "Schönhage's method makes fewer multiplications than Vardi's",
        cheaper("factorial-schonhage", "factorial-vardi", measure=Evidence.multiplications),
    ),
    Claim("§6.1", "p divides C(n, k) once for each carry in k + (n − k) in base p", _kummer),
    at_most(
        "Lemma 6.1",
        "C(n, n/2) has {} prime factors",
        "n / lg(n)",
        counted(lambda n: len(central_factors(n))),
    ),
    at_most("§6.1", "Finding them takes {} steps", "M(n)", steps("binomial-kummer", "exponents")),
    at_most(
        "Theorem 6.2",
        "Given the primes, multiplying the factors of C(n, n/2) pairwise takes {} steps",
        "M(n)",
        given_primes("binomial-kummer"),
    ).fails_as(
        "error",
        "The product tree has lg n levels, so the proof gives O(M(n) * lg(n)) "
        "for a nearly linear M. Theorem 6.3 stands.",
    ),
    Claim(
        "equation 10",
        "n! = n^r C(n, n/2) (n/2)! (n/2)!, with r = n mod 2",
        for_every_n(_equation_10),
    ).fails_as("slip", "With m = n/2 rounded down, the binomial is C(2m, m)."),
    at_most(
        "Theorem 6.3", "Vardi's method takes {} steps", "M(n * lg(n))", steps("factorial-vardi")
    ),
)
