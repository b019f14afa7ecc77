"""Long multiplication on a RAM: a number-theoretic transform modulo one word."""

from tapesim_algorithms.papers.ram.words import Ram

LIMB_BITS = 20
"""A sum of 2^23 products of two limbs stays below the modulus."""

_MODULUS = 2**64 - 2**32 + 1
_GENERATOR = 7


def multiply(ram: Ram, a: list[int], b: list[int]) -> list[int]:
    """The product of two numbers in limbs, least first. A product and its remainder count as 2."""
    limbs = len(a) + len(b)
    length = 1 << (limbs - 1).bit_length()
    root = pow(_GENERATOR, (_MODULUS - 1) // length, _MODULUS)
    powers = [1]
    for _ in ram.each(range(length // 2 - 1), 3):
        powers.append(powers[-1] * root % _MODULUS)
    first, second = (_transform(ram, x + [0] * (length - len(x)), powers) for x in (a, b))
    pointwise = ram.each([x * y % _MODULUS for x, y in zip(first, second, strict=True)], 5)
    # Transforming twice gives the coefficients times the length, in reverse from the second on.
    sums, scale = _transform(ram, pointwise, powers), pow(length, -1, _MODULUS)
    product, carry = [], 0
    for place in ram.each(range(limbs), 7):
        carry, limb = divmod(sums[-place] * scale % _MODULUS + carry, 1 << LIMB_BITS)
        product.append(limb)
    return product


def _transform(ram: Ram, values: list[int], powers: list[int]) -> list[int]:
    """A butterfly is three loads, two stores, and a product, sum and difference, each reduced."""
    half, stride = len(values) // 2, 1
    order = [0]
    while stride <= half:
        low, high = ram.each(values[:half], 11), values[half:]
        twiddles = (powers[place & -stride] for place in range(half))
        values[::2] = [(x + y) % _MODULUS for x, y in zip(low, high, strict=True)]
        values[1::2] = [(x - y) * w % _MODULUS for x, y, w in zip(low, high, twiddles, strict=True)]
        order = [2 * place for place in order] + [2 * place + 1 for place in order]
        stride *= 2
    return ram.each([values[place] for place in order], 2)
