"""Roots and powers."""

from tapesim.lang import Big, Word, procedure


@procedure
def isqrt(n: Word) -> Word:
    """⌊√n⌋, a digit at a time."""
    if n == 0:
        return 0
    root = 2 * isqrt(n >> 2) + 1
    if root**2 > n:
        root -= 1
    return root


@procedure
def power(base: Big, exponent: Word) -> Big:
    """base^exponent, by repeated squaring with the machine's multiplier."""
    if exponent == 0:
        return 1
    if exponent == 1:
        return base
    if exponent % 2:
        return power(base, exponent >> 1) ** 2 * base
    return power(base, exponent >> 1) ** 2
