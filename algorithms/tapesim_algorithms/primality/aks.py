"""Agrawal, Kayal and Saxena's test, which decides whether n is prime in polylog n steps.

With L the number of digits of n, which stands for lg n throughout:

1. A perfect power is composite.
2. Find the least r modulo which n has an order above L².
3. If a number from 2 to r divides n properly, n is composite.
4. Otherwise, if n ≤ r, it is prime.
5. n is prime just if (X + a)^n = X^n + a mod (X^r − 1, n) for every a from 1 to ⌊√φ(r) · L⌋.

Step 5 makes O(√r L²) products of polynomials, each packed into one number of O(rL) digits. Reducing
its r coefficients by long division takes O(rL²) steps. The least r is just above L² in practice,
and is conjectured to be O(L²), which gives O(L^7) steps. What is proved is r = O(L^5).
"""

from tapesim.lang import Big, Word, phase, procedure
from tapesim.lib import isqrt, power


@procedure
def aks(n: Big) -> bool:
    """Whether n ≥ 2 is prime."""
    digits = n.bit_length()
    with phase("perfect powers"):
        if is_perfect_power(n, digits):
            return False
    with phase("finding r"):
        r = digits**2 + 2  # an order is below r
        while not has_large_order(Word(n % r), r, digits**2):
            r += 1
    with phase("trial division"):
        for divisor in range(2, r + 1):
            if n == divisor:
                return True
            if n % divisor == 0:
                return False
    with phase("polynomials"):
        # Before it is reduced, a coefficient of f² (X + a) is below r · n² · r.
        width = 2 * (digits + r.bit_length())
        x_to_the_n = Big(1) << Word(n % r) * width
        for a in range(1, isqrt(totient(r) * digits**2) + 1):
            if binomial_power(a, n, n, r, width) != x_to_the_n + a:
                return False
    return True


@procedure
def is_perfect_power(n: Big, digits: Word) -> bool:
    for exponent in range(2, digits):
        root = Big(0)
        for place in reversed(range((digits - 1) // exponent + 1)):
            larger = root + (Big(1) << place)
            raised = power(larger, exponent)
            if raised == n:
                return True
            if raised < n:
                root = larger
    return False


@procedure
def has_large_order(residue: Word, r: Word, least: Word) -> bool:
    """Whether `residue` is coprime to r, and none of its first `least` powers is 1 mod r."""
    if gcd(residue, r) != 1:
        return False
    raised = 1
    for _ in range(least):
        raised = raised * residue % r
        if raised == 1:
            return False
    return True


@procedure
def gcd(a: Word, b: Word) -> Word:
    while b:
        a, b = b, a % b
    return a


@procedure
def totient(r: Word) -> Word:
    count = 0
    for k in range(1, r):
        count += gcd(r, k) == 1
    return count


@procedure
def binomial_power(a: Word, exponent: Big, n: Big, r: Word, width: Word) -> Big:
    """(X + a)^exponent mod (X^r − 1, n), at X = 2^width. Needs a < r < n and exponent ≥ 1."""
    if exponent == 1:
        return (Big(1) << width) + a
    f = binomial_power(a, exponent >> 1, n, r, width) ** 2
    if exponent & 1:
        f = (f << width) + f * a
    high, low = divmod(f, 1 << r * width)
    return reduce_coefficients(high + low, n, r, width)


@procedure
def reduce_coefficients(f: Big, n: Big, count: Word, width: Word) -> Big:
    """Take each of the `count` coefficients mod n. Halving keeps the additions short."""
    if f < n:
        return f
    if count == 1:
        return f % n
    half = count >> 1
    high, low = divmod(f, 1 << half * width)
    low = reduce_coefficients(low, n, half, width)
    return (reduce_coefficients(high, n, count - half, width) << half * width) + low
