"""How the front end sees an iterable."""

import ast
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from tapesim.lang.ir.instructions import Operand

Item: TypeAlias = "Operand | list[Item]"
"""A tuple that is unpacked at once, as in `for i, x in enumerate(xs)`, is never built."""


class Stream(NamedTuple):
    """An iterable whose arguments are worked out. Each field emits a part of a loop."""

    pull: Callable[[str], Item]
    """Gives the next item, or jumps to the label if there is none."""
    advance: Callable[[], None] = lambda: None
    """Ends a round."""


class Use(NamedTuple):
    """How a loop will use its iterable."""

    later: Sequence[ast.AST]
    """The code that runs before the loop is over."""
    stops_early: bool = False
    counts_only: bool = False


Each: TypeAlias = Callable[[Callable[[Item], None]], None]
"""Emits the loops around a body, which it gives each item."""
