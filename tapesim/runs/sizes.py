"""What a size means for an algorithm: how to draw an input of one, and to measure one."""

from __future__ import annotations

import operator
import random
import string
from typing import TYPE_CHECKING, Any

from tapesim.notation.numbers import whole_number
from tapesim.notation.values import COLLECTIONS, are_numbers, items_of, with_items
from tapesim.problems.failures import reported_as
from tapesim.problems.problem import (
    BITS,
    ITEMS,
    NUMBER_ITSELF,
    Sizing,
    longest,
    random_bits,
    sizing,
)
from tapesim.registry.algorithm import Algorithm
from tapesim.registry.signatures import arity
from tapesim.runs.arguments import Arguments

if TYPE_CHECKING:
    from tapesim.lang.boundary.interface import Interface
    from tapesim.lang.ir.types import Type

_MOST_DRAWS = 50


def sample_of(algorithm: Algorithm, interface: Interface, size: int, rng: random.Random) -> Any:
    """The problem's own sample, or the usual one for these parameters."""
    from tapesim.lang.ir.types import has_lists

    if sample := algorithm.problem.sample:
        return sample(size, rng)
    if flat := _flat_sizing(algorithm, interface):
        return flat.sample(size, rng)
    types = _required(interface)
    return [_draw(type_, size, rng, any(map(has_lists, types))) for type_ in types]


def size_of(algorithm: Algorithm, arguments: Arguments) -> int:
    flat = _flat_sizing(algorithm, arguments.interface)
    with reported_as(f"the size function of {algorithm.problem.name} failed on this input"):
        if measure := algorithm.problem.size:
            size = arguments.pass_to(measure)
            return whole_number(operator.index(int(size) if isinstance(size, float) else size))
    if flat:
        return int(flat.size(*arguments.numbers))
    length = max(map(_longest_list, arguments.values), default=-1)
    return length if length >= 0 else longest(*arguments.numbers)


def size_unit(algorithm: Algorithm, interface: Interface) -> str:
    """What a size counts."""
    from tapesim.lang.ir.types import has_lists

    problem = algorithm.problem
    if problem.size_unit or problem.sample:
        return problem.size_unit or f"the size that the sample of {problem.name} is given"
    if _flat_sizing(algorithm, interface) and (counts := arity(algorithm, interface)):
        least, most = counts
        return ITEMS if most is None else NUMBER_ITSELF if least <= 1 <= most else BITS
    return ITEMS if any(map(has_lists, _required(interface))) else BITS


def least_cells(algorithm: Algorithm, interface: Interface, size: int) -> int:
    """A lower estimate for any machine that solves the problem."""
    from tapesim.lang.ir.types import ListOf

    flat = _flat_sizing(algorithm, interface)
    with reported_as(f"the memory estimate of {algorithm.problem.name} failed"):
        if memory := flat.memory if flat else algorithm.problem.memory:
            return int(memory(size))
    if algorithm.problem.sample:
        return size.bit_length()

    def items(type_: Type) -> int:
        return size * items(type_.item) if isinstance(type_, ListOf) else 1

    return max([size, *map(items, _required(interface))]) * size.bit_length()


def least_cells_for(algorithm: Algorithm, arguments: Arguments, size: int) -> int:
    """The same for an input that was given, which may need less than a drawn one of its size."""
    if not (memory := algorithm.problem.memory_of_input):
        return least_cells(algorithm, arguments.interface, size)
    with reported_as(f"the memory estimate of {algorithm.problem.name} failed"):
        return int(arguments.pass_to(memory))


def _required(interface: Interface) -> list[Type]:
    return [each.type for each in interface.parameters if not each.optional]


def _flat_sizing(algorithm: Algorithm, interface: Interface) -> Sizing | None:
    """None where the size goes by the parameters' shapes, and not by a count of numbers."""
    from tapesim.lang.ir.types import BOOL, contains

    counts = arity(algorithm, interface)
    if not counts or any(contains(type_, BOOL) for type_ in _required(interface)):
        return None
    if algorithm.is_plain and counts[1] is None and len(interface.parameters) > 1:
        return None
    return sizing(algorithm.problem, counts)


def _draw(type_: Type, size: int, rng: random.Random, beside_lists: bool) -> Any:
    from tapesim.lang.boundary.containers import container_of
    from tapesim.lang.ir.types import BOOL, CHAR, ListOf, Maybe, TupleOf

    if container := container_of(type_):
        items: list[Any] = []
        for _ in range(_MOST_DRAWS):  # Keys repeat, and there may be too few of them.
            if not (missing := size - len(drawn := with_items(container.empty, items))):
                break
            items += [_draw(container.item, size, rng, True) for _ in range(missing)]
        return drawn
    if type_ == CHAR:
        return rng.choice(string.ascii_lowercase)
    if isinstance(type_, Maybe):
        return _draw(type_.inner, size, rng, beside_lists)
    if isinstance(type_, ListOf):
        items = [_draw(type_.item, size, rng, True) for _ in range(size)]
        return tuple(items) if type_.frozen else items
    if isinstance(type_, TupleOf):
        return tuple(_draw(part, size, rng, beside_lists) for part in type_.parts)
    if type_ is BOOL:
        return rng.random() < 0.5
    return rng.randint(1, max(4 * size, 1)) if beside_lists else random_bits(size, rng)


def _longest_list(value: Any) -> int:
    """-1 if there is none."""
    if not isinstance(value, (*COLLECTIONS, tuple)):
        return -1
    items = () if isinstance(value, str) else items_of(value)
    inner = -1 if are_numbers(items) else max(map(_longest_list, items))
    return max(inner, -1 if isinstance(value, tuple) else len(value))
