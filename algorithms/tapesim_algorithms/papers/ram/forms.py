"""Atkin's three quadratic forms, with classes that do not overlap."""

import math
from collections.abc import Iterator

import attrs

from tapesim.problems import prime_flags


@attrs.frozen
class Form:
    """a x² + b y² for x, y ≥ 1, and x > y if b is negative."""

    a: int
    b: int
    residue: int
    modulus: int

    def in_class(self, k: int) -> bool:
        return k % self.modulus == self.residue

    def points(self, n: int, side: int | None = None) -> Iterator[tuple[int, range]]:
        """Each x, and the y that give it values up to n, in the order of those values.

        With `side`, only the hyperbola's triangles on the diagonal: x // side = y // side.
        """
        for x in range(1, math.isqrt(n) + 1):
            term = self.a * x * x
            if self.b > 0:
                yield x, range(1, math.isqrt(max(n - term, 0) // self.b) + 1)
            else:
                least = math.isqrt(max(term - n - 1, 0)) + 1
                yield x, range(x - 1, max(least, x - x % side if side else 1) - 1, -1)

    def rows(self, n: int, side: int | None = None) -> Iterator[list[int]]:
        for x, ys in self.points(n, side):
            yield [self.a * x * x + self.b * y * y for y in ys]


FORMS = Form(1, 4, 1, 4), Form(1, 3, 7, 12), Form(3, -1, 11, 12)
HYPERBOLA = FORMS[2]


def primes_up_to(n: int) -> list[int]:
    return [k for k, is_prime in enumerate(prime_flags(n)) if is_prime]


def filter_primes(n: int) -> list[int]:
    """The first ⌊√lg n⌋ primes."""
    count = math.isqrt(max(n, 1).bit_length() - 1)
    return primes_up_to(count**2 + 1)[:count]


def halvings(n: int) -> tuple[list[tuple[range, range]], int]:
    """Lemma 3.8: the squares of x and y that lg lg n levels cut from the triangle x > y, the
    largest first, and the side of the triangles that are left."""
    levels = max(n.bit_length() - 1, 1).bit_length() - 1
    largest = math.isqrt(n // 2)
    leaf = (largest >> levels) + 1
    squares = [
        (range(corner, corner + side), range(max(corner - side, 1), corner))
        for side in (leaf << level for level in reversed(range(levels)))
        for corner in range(side, largest + 1, 2 * side)
    ]
    return squares, leaf
