"""The problems that the bundled algorithms solve. Their oracles share no code with any machine."""

import itertools
import math
import random

from tapesim.notation.formula import prime_flags
from tapesim.problems.problem import BITS, ITEMS, NUMBER_ITSELF, Problem, random_bits


def _primes(n: int) -> list[int]:
    return [2] * (n >= 2) + list(itertools.compress(range(3, n + 1, 2), prime_flags(n)[3::2]))


def is_prime(n: int) -> bool:
    """Miller and Rabin's test. The bases up to 41 are known to be enough below 3 × 10^24."""
    if n < 3 or n % 2 == 0:
        return n == 2
    twos = ((n - 1) & (1 - n)).bit_length() - 1
    for base in range(2, min(n, 42 + n.bit_length())):
        squares = [pow(base, n - 1 >> twos, n)]
        for _ in range(twos - 1):
            squares.append(squares[-1] ** 2 % n)
        if squares[0] != 1 and n - 1 not in squares:
            return False
    return True


def _random_prime(bits: int, rng: random.Random) -> list[int]:
    """There is no prime of fewer than two bits, so those sizes give 0 and 1."""
    while not is_prime(n := random_bits(bits, rng)) and bits > 1:
        pass
    return [n]


def _nonsquarefree(n: int) -> list[int]:
    flags = bytearray(n + 1)
    for root in range(2, math.isqrt(n) + 1):
        flags[root * root :: root * root] = b"\1" * (n // (root * root))
    return list(itertools.compress(range(n + 1), flags))


def _carryless_product(a: int, b: int) -> int:
    """The parities of the digits' convolution. Floats give its terms to far better than 1/2."""
    import numpy as np

    size = 2 << max(a, b).bit_length().bit_length()
    x, y = (np.fft.rfft(np.frombuffer(f"{n:b}"[::-1].encode(), np.uint8) & 1, size) for n in (a, b))
    terms = np.rint(np.fft.irfft(x * y)).astype(np.int64)
    return int.from_bytes(np.packbits(terms & 1, bitorder="little").tobytes(), "little")


def _check_divisor(dividend: int, divisor: int) -> None:
    if divisor == 0:
        raise ValueError("division by zero")


def _check_pairs(*numbers: int) -> None:
    if len(numbers) % 2:
        raise ValueError(f"the numbers must come in pairs, and {len(numbers)} is an odd count")


def _check_partition(n: int, partition: int = 1) -> None:
    if partition == 0:
        raise ValueError("the partition size must be at least 1")


PRIMES = Problem(
    "primes",
    _primes,
    family="sieves",
    size_unit=NUMBER_ITSELF,
    arity=(1, 1),
    sizes="2^10..2^20",
    memory=lambda n: n,
)
"""n gives the primes up to and including n."""

PRIMALITY = Problem(
    "primality",
    is_prime,
    family="primality",
    size_unit="the number of bits in the prime",
    arity=(1, 1),
    sample=_random_prime,
    size=int.bit_length,
    sizes="4..8",
    memory=lambda bits: bits,
)
"""n gives 1 if it is prime, and else 0. Size N is a prime of N bits, which is the hardest case."""

NONSQUAREFREE = Problem(
    "nonsquarefree",
    _nonsquarefree,
    family="sieves",
    size_unit=NUMBER_ITSELF,
    arity=(1, 1),
    sizes="2^10..2^20",
    memory=lambda n: n * n.bit_length() // 4,
)
"""n gives the numbers up to n that a square above 1 divides."""

SORT = Problem(
    "sort", lambda *numbers: sorted(numbers), family="sorting", size_unit=ITEMS, sizes="2^6..2^16"
)
"""A list gives the same numbers, ascending."""

MULTIPLY = Problem(
    "multiply",
    lambda a, b: a * b,
    family="multiplication",
    size_unit=BITS,
    arity=(2, 2),
    sizes="2^6..2^18",
)
"""a and b give their product."""

F2_MULTIPLY = Problem(
    "f2-multiply",
    _carryless_product,
    family="multiplication",
    size_unit=BITS,
    arity=(2, 2),
    sizes="2^6..2^16",
)
"""a and b give their product as polynomials over F₂, whose coefficients are their digits."""

PRODUCT = Problem(
    "product",
    lambda *numbers: math.prod(numbers),
    family="multiplication",
    size_unit=ITEMS,
    sizes="2^4..2^12",
)
"""A list gives its product. That of the empty list is 1."""

DIVIDE = Problem(
    "divide",
    divmod,
    family="multiplication",
    size_unit="the number of bits in the divisor, and the dividend has 2n",
    arity=(2, 2),
    check=_check_divisor,
    sample=lambda bits, rng: [random_bits(2 * bits, rng), random_bits(max(bits, 1), rng)],
    size=lambda a, b: max(b.bit_length(), a.bit_length() - b.bit_length()),
    sizes="2^6..2^15",
    memory=lambda bits: 3 * bits,
)
"""a and b give the quotient and the remainder. Size N divides 2N bits by N."""

BATCH_MULTIPLY = Problem(
    "batch-multiply",
    lambda *numbers: [a * b for a, b in zip(numbers[::2], numbers[1::2], strict=True)],
    family="multiplication",
    size_unit="the number of pairs of 32-bit numbers",
    check=_check_pairs,
    sample=lambda pairs, rng: [random_bits(32, rng) for _ in range(2 * pairs)],
    size=lambda *numbers: len(numbers) // 2,
    sizes="1..64",
    memory=lambda pairs: 64 * pairs,
)
"""A list of pairs gives the product of each. Size N is N pairs of 32 bits."""

FACTORIAL = Problem(
    "factorial",
    lambda n, partition=1: math.factorial(n),
    family="factorials",
    size_unit=NUMBER_ITSELF,
    arity=(1, 2),
    check=_check_partition,
    sizes="2^6..2^13",
    memory=lambda n: n * max(n.bit_length() - 3, 0),
)
"""n gives n!. A program may take a partition size as a second input."""

BINOMIAL = Problem(
    "binomial",
    math.comb,
    family="binomials",
    size_unit="the top of C(n, n/2)",
    arity=(2, 2),
    sample=lambda n, rng: [n, n // 2],
    size=lambda n, k: n,
    sizes="2^6..2^13",
    memory=lambda n: n,
    memory_of_input=lambda n, k: min(k, n - k),
)
"""n and k give C(n, k). Size N is C(N, N/2)."""

FAMILIES = {problem.family: problem for problem in (PRIMES, SORT, MULTIPLY, FACTORIAL, BINOMIAL)}
"""The problem that each family's name stands for in a comparison."""

STANDARD = {each.name: each for each in list(globals().values()) if isinstance(each, Problem)}
