"""How signed numbers and nested lists are spelt in cells, on tape 0 and on every stack.

A negative number is its digits and then `#`. Each item of a list begins with a mark, which
depends on how deep the list is: [[5], [-1, 0]] is `|,101|,1#,0`. An item with several leaves
is spelt as a list of them.

On the host, a list that is taken apart in this way is a list of tuples of leaves.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from tapesim.lang.ir.types import (
    BLOCK,
    BOOL,
    STRING,
    Character,
    Either,
    Extended,
    Known,
    ListOf,
    Maybe,
    NumberType,
    Record,
    TupleOf,
    Type,
    leaves,
    level,
)
from tapesim.lang.tapes import BAR, COMMA, MARKED_ONE, MARKED_ZERO

MARKS = (COMMA, BAR, MARKED_ZERO, MARKED_ONE)


def is_flat(kinds: Sequence[Type]) -> bool:
    """Whether these leaves can be written as one row of numbers, and still be told apart."""
    lists = [each for each in kinds if isinstance(each, ListOf)]
    return len(lists) <= 1 and all(level(each) == 1 and leaves(each.item) for each in lists)


def taken_apart(type_: Type, value: Any) -> list[Any]:
    match type_:
        case NumberType():
            return [int(value)]
        case Either():
            return [int(isinstance(value, bool)), int(value)]
        case Character():
            return [ord(value)]
        case Extended():
            return [0, value] if isinstance(value, int) else [1 if value > 0 else -1, 0]
        case Record(parts, kind):
            return taken_apart(TupleOf(parts), kind._fields(value))
        case ListOf(item):
            return [[tuple(taken_apart(item, each)) for each in value]]
        case TupleOf(parts):
            return [leaf for pair in zip(parts, value, strict=True) for leaf in taken_apart(*pair)]
        case Maybe(inner) if value is None:
            return [0, *(0 if isinstance(leaf, NumberType) else [] for leaf in leaves(inner))]
        case Maybe(inner):
            return [1, *taken_apart(inner, value)]
    return []


def put_together(type_: Type, rest: Iterator[Any]) -> Any:
    match type_:
        case NumberType():
            number = next(rest)
            return bool(number) if type_ is BOOL and number < 2 else number
        case Character():
            return chr(next(rest))
        case Extended():
            sign, number = next(rest), next(rest)
            return sign * math.inf if sign else number
        case ListOf() if type_ == STRING:
            return "".join(chr(code) for (code,) in next(rest))
        case ListOf(item, frozen):
            return (tuple if frozen else list)(put_together(item, iter(x)) for x in next(rest))
        case TupleOf(parts):
            return tuple([put_together(part, rest) for part in parts])
        case Maybe(inner, absent):
            is_there, own = next(rest), [next(rest) for _ in leaves(inner)]
            return put_together(inner, iter(own)) if is_there else absent.value
        case Either():
            return (bool if next(rest) else int)(next(rest))
        case Record(parts, kind):
            return kind(*[put_together(part, rest) for part in parts])._python()
        case Known(value):
            return value
    return next(rest) if type_ is BLOCK else type_


def spelt(kind: Type, leaf: Any) -> str:
    if not isinstance(kind, ListOf):
        return f"{abs(leaf):b}{'#' if leaf < 0 else ''}"
    mark, inner = MARKS[level(kind) - 1].value, leaves(kind.item)
    field = MARKS[level(kind) - 2].value if inner[1:] else ""
    return "".join(
        mark + "".join(field + spelt(*pair) for pair in zip(inner, item, strict=True))
        for item in leaf
    )


def parsed(kind: Type, text: str) -> Any:
    """Raises ValueError if the text is no such leaf."""
    if not isinstance(kind, ListOf):
        size = int(text.removesuffix("#") or "0", 2)
        return -size if text.endswith("#") else size
    inner = leaves(kind.item)
    items = text.split(MARKS[level(kind) - 1].value)[1:]
    if len(inner) < 2:
        return [tuple(parsed(each, item) for each in inner) for item in items]
    fields = (item.split(MARKS[level(kind) - 2].value)[1:] for item in items)
    return [tuple(parsed(*pair) for pair in zip(inner, each, strict=True)) for each in fields]
