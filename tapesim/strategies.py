"""Hypothesis strategies for testing algorithms. `tapesim.check` draws its inputs with them.

Give your own tests `@settings(deadline=None)`: the first example has to build the machine.
"""

from typing import Any

from hypothesis.strategies import SearchStrategy

from tapesim.checking import drawing
from tapesim.checking.domain import Domain
from tapesim.notation.numbers import Number, whole_number
from tapesim.registry.catalogue import AlgorithmLike, find
from tapesim.registry.signatures import usual_interface

__all__ = ["arguments", "integers", "naturals"]


def naturals(max_bits: Number = 100) -> SearchStrategy[int]:
    """Small numbers, long ones, and those next to a power of two, where carries run furthest."""
    return drawing.up_to((1 << whole_number(max_bits)) - 1)


def integers(max_bits: Number = 100) -> SearchStrategy[int]:
    """As `naturals`, with either sign."""
    return drawing.signed(naturals(max_bits))


def arguments(
    algorithm: AlgorithmLike, /, *, max_size: Number | None = None
) -> SearchStrategy[tuple[Any, ...]]:
    """Tuples of arguments for `tapesim.run(algorithm, *arguments)`, all within its problem.

    Some follow the parameters' types, with edge values, and some are the problem's own samples.
    Their size is at most `max_size`: by default 100, or the least of the algorithm's `sizes`.
    """
    entry = find(algorithm)
    drawn = drawing.arguments_in(Domain.of(entry, usual_interface(entry), max_size))
    return drawn.filter(lambda bound: not bound.keyword_only).map(lambda bound: bound.values)
