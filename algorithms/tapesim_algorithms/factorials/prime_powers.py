"""n! as a product of prime powers, which Borwein's and Schönhage's methods take bit by bit.

A factorisation is one list, p₁, e₁, p₂, e₂, …, so that a pass over it needs only one tape.
"""

from tapesim.lang import Word, procedure


@procedure
def factorise_factorial(n: Word, primes: list[Word]) -> list[Word]:
    """The exponent of p in n! is ⌊n/p⌋ + ⌊n/p²⌋ + …. Greater primes than n are passed over."""
    factorisation: list[Word] = []
    for p in reversed(primes):
        exponent, quotient = 0, n
        while quotient >= p:
            quotient //= p
            exponent += quotient
        if exponent:
            factorisation.append(p)
            factorisation.append(exponent)
    return factorisation


@procedure
def split_lowest_bit(factorisation: list[Word]) -> tuple[list[Word], list[Word]]:
    """The primes whose exponents are odd, and the factorisation with all exponents halved."""
    odd: list[Word] = []
    halved: list[Word] = []
    while factorisation:
        exponent = factorisation.pop()
        p = factorisation.pop()
        if exponent % 2:
            odd.append(p)
        exponent >>= 1
        if exponent:
            halved.append(p)
            halved.append(exponent)
    return odd, halved


@procedure
def keep_up_to(primes: list[Word], n: Word) -> None:
    while primes and primes[-1] > n:
        primes.pop()
