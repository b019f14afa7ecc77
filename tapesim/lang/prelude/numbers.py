"""Powers, roots, and the integer functions of `math`."""

import math

NEGATIVE_POWER = "a negative exponent gives a float"
ZERO_STEP = "a range cannot have a step of 0"


def power(base: int, exponent: int) -> int:
    if exponent < 0:
        raise ValueError(NEGATIVE_POWER)
    if exponent == 0:
        return 1
    result = power(base, exponent >> 1) ** 2
    return result * base if exponent & 1 else result


def power_modulo(base: int, exponent: int, modulus: int) -> int:
    if modulus == 0:
        raise ValueError("pow() with a modulus of 0")
    size = abs(modulus)
    base %= size
    if exponent < 0:
        base = _inverse(base, size)
    exponent = abs(exponent)
    result = 1 if size > 1 else 0
    while exponent:
        if exponent & 1:
            result = result * base % size
        exponent >>= 1
        if exponent:
            base = base**2 % size
    return result - size if modulus < 0 and result else result


def _inverse(number: int, modulus: int) -> int:
    """By Euclid's algorithm. Throughout, x × number ≡ a and y × number ≡ b."""
    a, b, x, y = modulus, number, 0, 1
    while b:
        quotient, rest = divmod(a, b)
        a, b, x, y = b, rest, y, x - quotient * y
    if a != 1:
        raise ValueError("the base has no inverse for this modulus")
    return x % modulus


def gcd(a: int, b: int) -> int:
    a, b = abs(a), abs(b)
    while b:
        a, b = b, a % b
    return a


def lcm(a: int, b: int) -> int:
    return abs(a) // gcd(a, b) * abs(b) if a and b else 0


def gcd_of(numbers: list[int]) -> int:
    result = 0
    for number in numbers:
        result = math.gcd(result, number)
    return result


def lcm_of(numbers: list[int]) -> int:
    result = 1
    for number in numbers:
        result = math.lcm(result, number)
    return result


def isqrt(n: int) -> int:
    """Newton's method, from the root of the upper half of the digits."""
    if n < 0:
        raise ValueError("isqrt() of a negative number")
    if n < 4:
        return 1 if n else 0
    shift = max(n.bit_length() >> 2, 1)
    root = isqrt(n >> 2 * shift) + 1 << shift
    while True:
        better = root + n // root >> 1
        if better >= root:
            return root
        root = better


def _product_above(low: int, count: int) -> int:
    """(low + 1) × … × (low + count), by binary splitting."""
    if count <= 1:
        return low + 1 if count else 1
    half = count >> 1
    return _product_above(low, half) * _product_above(low + half, count + 1 >> 1)


def factorial(n: int) -> int:
    if n < 0:
        raise ValueError("factorial() of a negative number")
    return _product_above(0, n)


def perm(n: int, k: int) -> int:
    if n < 0 or k < 0:
        raise ValueError("perm() of a negative number")
    return _product_above(abs(n - k), k) if k <= n else 0


def comb(n: int, k: int) -> int:
    if n < 0 or k < 0:
        raise ValueError("comb() of a negative number")
    if k > n:
        return 0
    k = min(k, abs(n - k))
    return _product_above(abs(n - k), k) // _product_above(0, k)


def in_range(number: object, start: int, stop: int, step: int) -> bool:
    if step == 0:
        raise ValueError(ZERO_STEP)
    if not isinstance(number, int):
        return False
    inside = start <= number < stop if step > 0 else stop < number <= start
    return inside and (step == 1 or (number - start) % step == 0)


def range_length(start: int, stop: int, step: int) -> int:
    if step == 0:
        raise ValueError(ZERO_STEP)
    span = stop - start if step > 0 else start - stop
    return (span - 1) // abs(step) + 1 if span > 0 else 0
