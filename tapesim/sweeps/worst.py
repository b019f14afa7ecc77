"""Searches for the dearest input of a size: the named families first, and then a hill climb.

The search stays among the inputs that the usual draw could give. It is repeatable, unless a time
budget cuts it short.
"""

import contextlib
import random
from collections.abc import Iterator
from typing import Any

from tapesim.machine.errors import InputError
from tapesim.notation.values import COLLECTIONS, numbers_in
from tapesim.runs.families import INPUT_FAMILIES, mutated
from tapesim.sweeps.entrants import ProgramEntrant

MOST_ROUNDS = 500
MOST_WORK = 2 * 10**9
"""In steps. Making an input counts as `CELL_WORK` of them for each cell."""
CELL_WORK = 500
_NEIGHBOURS = 8
_MOST_BITS = 512
"""Longer primes take too long to find."""

Candidate = tuple[list[Any], bytes]
"""The arguments, and the same as they lie on tape 0."""


def candidates(
    entrant: ProgramEntrant, size: int, best: list[Any] | None, rng: random.Random
) -> list[Candidate]:
    """Neighbours of the best input so far, or with none the inputs to start from."""
    found: dict[bytes, list[Any]] = {}
    for values in _neighbours(entrant, size, best, rng) if best else _starts(entrant, size, rng):
        with contextlib.suppress(InputError):  # It lies outside the problem.
            found[entrant.interface.encode(entrant.arguments(values, size).values)] = values
    if not found and not best:
        entrant.draw(size, rng)  # This says why.
    return [(values, cells) for cells, values in found.items()]


def _starts(entrant: ProgramEntrant, size: int, rng: random.Random) -> Iterator[list[Any]]:
    yield (usual := entrant.values(size, rng, "random"))
    if entrant.algorithm.problem.sample:  # It may keep a condition that no check states.
        return
    # Random items repeat, and a worst case often needs them all to differ.
    for distinct in (range(3 * size + 1, 4 * size + 1), range(4 * size, 3 * size, -1)):
        yield [list(distinct) if _is_row(value) else value for value in usual]
    for name, family in INPUT_FAMILIES.items():
        if family.of_lists or entrant.is_n or size <= _MOST_BITS:
            with contextlib.suppress(InputError):
                yield entrant.values(size, rng, name)


def _is_row(value: Any) -> bool:
    return isinstance(value, list) and set(map(type, value)) == {int}


def _neighbours(
    entrant: ProgramEntrant, size: int, best: list[Any], rng: random.Random
) -> Iterator[list[Any]]:
    numbers = range(size // 2 + 1, size + 1) if entrant.is_n else None
    if any(isinstance(value, COLLECTIONS) for value in best):
        seen = numbers_in(best) if entrant.algorithm.problem.sample else (1, 4 * size)
        numbers = range(min(seen, default=0), max(seen, default=0) + 1)
    for _ in range(_NEIGHBOURS):
        values = tuple(best)
        for _ in range(rng.choice([1, 1, 2, 3])):
            values = mutated(values, numbers, rng)
        yield list(values)
