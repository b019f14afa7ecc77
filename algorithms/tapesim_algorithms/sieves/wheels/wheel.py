"""A wheel skips the multiples of the first few primes.

The wheel of 30 keeps the numbers that are 1, 7, 11, 13, 17, 19, 23 or 29 mod 30. These residues are
its spokes, and each 30 numbers are one turn.
"""

from enum import Enum
from functools import cached_property
from itertools import pairwise
from math import gcd

from tapesim.lang import BLANK, COMMA, Option, Tape, Word, procedure, routine, step

WHEEL = Option("wheel", default="1", choices=("1", "2", "6", "30"))


class Wheel(Enum):
    """`Wheel(WHEEL.value)` is the one that the user chose."""

    NONE = "1"
    OF_2 = "2"
    OF_6 = "6"
    OF_30 = "30"

    @cached_property
    def modulus(self) -> int:
        return int(self.value)

    @cached_property
    def spokes(self) -> tuple[int, ...]:
        return tuple(v for v in range(1, self.modulus + 1) if gcd(v, self.modulus) == 1)

    @cached_property
    def turn(self) -> int:
        """How many numbers of a turn it keeps."""
        return len(self.spokes)

    @cached_property
    def odd(self) -> int:
        """1 if it keeps only odd numbers, whose last digit then need not be stored."""
        return 1 - self.modulus % 2

    @cached_property
    def gaps(self) -> tuple[int, ...]:
        """The distance from each spoke to the next, halved if the spokes are odd."""
        return tuple(b - a >> self.odd for a, b in pairwise((*self.spokes, self.modulus + 1)))

    @cached_property
    def first_prime(self) -> int:
        """The least prime that it keeps."""
        return 1 + (self.gaps[0] << self.odd)


@procedure
def own_primes(wheel: Wheel) -> list[Word]:
    """The primes whose multiples the wheel skips."""
    primes: list[Word] = []
    if wheel.modulus % 2 == 0:
        primes.append(2)
    if wheel.modulus % 3 == 0:
        primes.append(3)
    if wheel.modulus % 5 == 0:
        primes.append(5)
    return primes


@procedure
def sieving_primes(primes: list[Word], wheel: Wheel) -> list[Word]:
    """An ascending list of primes without the wheel's own, and with the least on top."""
    others = primes[::-1]
    while others and others[-1] < wheel.first_prime:
        others.pop()
    return others


@routine
def spoke_of(number: Tape, wheel: Wheel) -> int:
    """Which spoke the top number is on, or else `wheel.turn`. Takes two steps a digit."""
    while number.symbol != COMMA:
        step(number.left())
    residue = 0
    while number.symbol != BLANK:
        residue = (2 * residue + number.bit) % wheel.modulus
        step(number.right())
    step(number.left())
    return (*wheel.spokes, residue or wheel.modulus).index(residue or wheel.modulus)
