"""Named kinds of input, such as sorted lists. Each reshapes the usual input of a size."""

import itertools
import random
import string
from collections.abc import Callable
from typing import Any, NamedTuple

from tapesim.notation.values import SEQUENCES, items_of, with_items
from tapesim.problems.standard import is_prime

WORST = "worst"
_Items = list[Any]


class Family(NamedTuple):
    meaning: str
    of_lists: Callable[[_Items, random.Random], _Items] | None = None
    of_numbers: Callable[[int, bool], int] | None = None
    """It is told if the number is n itself, which it may only lower. Others keep their bits."""


def _nearly_sorted(items: _Items, rng: random.Random) -> _Items:
    items = sorted(items)
    for _ in range(len(items) > 1 and 1 + len(items) // 16):
        k = rng.randrange(1, len(items))
        items[k - 1], items[k] = items[k], items[k - 1]
    return items


def _organ_pipe(items: _Items, rng: random.Random) -> _Items:
    return sorted(items)[::2] + sorted(items)[1::2][::-1]


def _prime(number: int, is_n: bool) -> int:
    least = 2 if is_n else 1 << number.bit_length() >> 1
    below, above = range(number, least - 1, -1), itertools.count(number)
    return next(filter(is_prime, itertools.chain(below, above)))


INPUT_FAMILIES = {
    "random": Family("drawn at random, so near the average and no worst case"),
    "sorted": Family("random items, ascending", lambda items, rng: sorted(items)),
    "reversed": Family("random items, descending", lambda items, rng: sorted(items)[::-1]),
    "nearly-sorted": Family("ascending, but for a swap of neighbours in 16", _nearly_sorted),
    "organ-pipe": Family("random items, ascending and then descending", _organ_pipe),
    "all-equal": Family("one random item, repeated", lambda items, rng: items[:1] * len(items)),
    "few-values": Family(
        "four random items, repeated at random",
        lambda items, rng: [rng.choice(items[:4]) for _ in items],
    ),
    "primes": Family("each number is the prime next below the usual one", None, _prime),
    "all-ones": Family(
        "each number is 2^k - 1", None, lambda x, is_n: (1 << (x + is_n).bit_length() - is_n) - 1
    ),
    "powers-of-two": Family("each number is 2^k", None, lambda x, _: 1 << x.bit_length() >> 1),
    WORST: Family("the dearest that a search found, so a lower bound on the worst case"),
}


def reshaped(value: Any, family: str, is_n: bool, rng: random.Random) -> Any:
    """One argument of the usual input, as this family has it."""
    _, of_lists, of_numbers = INPUT_FAMILIES[family]
    if isinstance(value, (*SEQUENCES, tuple)):
        items = [x if isinstance(value, str) else reshaped(x, family, False, rng) for x in value]
        if isinstance(value, tuple):
            return tuple(items)
        return with_items(value, of_lists(items, rng) if of_lists else items)
    if type(value) is not int or value <= 0:
        return value
    if of_numbers:
        return of_numbers(value, is_n)
    return rng.randint(value // 2 + 1, value) if is_n else value


def mutated(value: Any, numbers: range | None, rng: random.Random) -> Any:
    """A neighbour of the same shape. A number comes from `numbers`, or else keeps its bits."""
    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        if numbers:
            near = min(max(value + rng.randint(-4, 4), numbers[0]), numbers[-1])
            far = rng.randint(numbers[0], numbers[-1])
            return rng.choice([near, near, far, far, far, numbers[0], numbers[-1]])
        free = max(value.bit_length() - 1, 0)
        flips = rng.choice(
            [1 << rng.randrange(free + 1) >> 1, rng.getrandbits(rng.randint(0, free))]
        )
        return (abs(value) ^ flips) * (-1 if value < 0 else 1)
    if not value or isinstance(value, float):
        return value
    if isinstance(value, str) and len(value) == 1:
        return rng.choice(string.ascii_lowercase)
    items, i, j = list(items_of(value)), rng.randrange(len(value)), rng.randrange(len(value))
    match rng.randrange(6) if not isinstance(value, tuple) else None:
        case 0:
            items[i], items[j] = items[j], items[i]
        case 1:
            items.insert(j, items.pop(i))
        case 2:
            items[i:j] = items[i:j][::-1]
        case 3:
            items[i] = mutated(items[j], numbers, rng) if rng.random() < 0.5 else items[j]
        case _:
            items[i] = mutated(items[i], numbers, rng)
    return changed if len(changed := with_items(value, items)) == len(value) else value
