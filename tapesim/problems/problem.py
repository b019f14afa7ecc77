"""What a machine is asked to compute, and how its answer is checked."""

import itertools
import operator
import random
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import attrs

from tapesim.machine.symbols import MANY_NUMBERS
from tapesim.notation.long_lists import LongList
from tapesim.problems.failures import reported_as

Arity = tuple[int, int | None]
"""The least and the most inputs. None is any number."""

NUMBER_ITSELF, BITS, ITEMS = (
    "the number itself",
    "the number of bits in each number",
    "the number of items in each list",
)
"""What a size usually counts."""


@attrs.frozen
class Problem:
    """A function from numbers to numbers. One line defines it: `Problem("gcd", oracle=math.gcd)`.

    Without `sample` and `size`, the size is the input itself for a program of one number, the
    bits of each for one of several, and the length for one of lists.

    The oracle, `check` and `size` get the program's arguments. A last list of numbers is given
    number by number, as for `lambda *numbers`, unless a plain function's oracle asks for a list.
    """

    name: str
    oracle: Callable[..., Any] | None
    """Computes the right answer from the inputs, in ordinary Python."""
    family: str = attrs.field(default="other", kw_only=True)
    arity: Arity = attrs.field(default=(0, None), kw_only=True)
    check: Callable[..., object] | None = attrs.field(default=None, kw_only=True)
    """Raises ValueError for inputs outside the problem."""
    sample: Callable[[int, random.Random], Sequence[Any]] | None = attrs.field(
        default=None, kw_only=True
    )
    """Draws an input of the given size."""
    size: Callable[..., int] | None = attrs.field(default=None, kw_only=True)
    """The size of the given inputs."""
    size_unit: str = attrs.field(default="", kw_only=True)
    """Completes "n is ..." under a table."""
    sizes: str = attrs.field(default="2^4..2^10", kw_only=True)
    """What `compare` runs by default."""
    memory: Callable[[int], int] | None = attrs.field(default=None, kw_only=True)
    """A lower estimate of the cells that any machine needs at a size."""
    memory_of_input: Callable[..., int] | None = attrs.field(default=None, kw_only=True)
    """The same for given inputs, where some need far less than others of their size."""

    def answer(self, inputs: Sequence[int]) -> list[int] | None:
        """The oracle's answer as a list, or None if there is no oracle."""
        if self.oracle is None:
            return None
        with reported_as(f"the oracle of {self.name} failed on this input"):
            answer = self.oracle(*inputs)
            return list(map(operator.index, answer if isinstance(answer, Iterable) else [answer]))


def random_bits(bits: int, rng: random.Random) -> int:
    """A number of exactly this many bits."""
    return rng.getrandbits(bits) | (1 << bits) >> 1


def random_list(length: int, most: int, rng: random.Random) -> Sequence[int]:
    """What so many calls of `rng.randint(1, most)` give, in far less time."""
    if length >= MANY_NUMBERS and 0 < most < 1 << 32:
        return _long_random_list(length, most, rng)
    tries = map(rng.getrandbits, itertools.repeat(most.bit_length()))
    return [number + 1 for number in itertools.islice(filter(most.__gt__, tries), length)]


def _long_random_list(length: int, most: int, rng: random.Random) -> LongList:
    """A draw of up to 32 bits is the top of the generator's next word. A longer one joins words."""
    import numpy as np

    pieces = [np.empty(0, np.uint32)]
    while words := min(length, 1 << 16):
        tries = np.frombuffer(rng.randbytes(4 * words), "<u4") >> (32 - most.bit_length())
        pieces.append(tries.compress(tries < most) + 1)
        length -= len(pieces[-1])
    return LongList(np.concatenate(pieces), tuple)


def longest(*numbers: int) -> int:
    return max(map(int.bit_length, numbers), default=0)


@attrs.frozen
class Sizing:
    """What a size means: the parts of a `Problem` that have a usual form."""

    sample: Callable[[int, random.Random], Sequence[int]]
    size: Callable[..., int]
    memory: Callable[[int], int]


def sizing(problem: Problem, arity: Arity) -> Sizing:
    """The problem's own meaning of size, or the usual one for a program with this arity."""
    least, most = arity
    if most is None:
        usual = Sizing(
            lambda k, rng: random_list(k, 4 * k, rng),
            lambda *numbers: len(numbers),
            lambda k: k * k.bit_length(),
        )
    elif least <= 1 <= most:
        usual = Sizing(lambda n, rng: [n], lambda n=0, *rest: abs(n), int.bit_length)
    else:
        usual = Sizing(
            lambda bits, rng: [random_bits(bits, rng) for _ in range(least)],
            longest,
            lambda bits: least * bits,
        )
    return Sizing(
        problem.sample or usual.sample,
        problem.size or usual.size,
        problem.memory or (int.bit_length if problem.sample else usual.memory),
    )
