"""Keys for values that a machine is built from. Python's own `==` is too coarse for that."""

from collections.abc import Hashable
from enum import Enum
from types import BuiltinFunctionType, MethodType
from typing import Any

from tapesim.lang.host.anatomy import attributes_of, parts_of


def exact_key(value: object, within: tuple[int, ...] = ()) -> Hashable:
    """Equal only for values that no program can tell apart: not for 1, True and 1.0, say.

    Raises TypeError if the value is not hashable. `within` has the ids of the objects that hold it.
    """
    kind: Any = type(value)
    if kind is int or kind is str or value is None or kind.__eq__ is object.__eq__:
        return value
    if kind is bool or kind is bytes:
        return kind, value
    if isinstance(value, tuple | frozenset):
        if len(value) > 8 and set(map(type, value)) == {int}:  # the same key, found sooner
            return kind, *value
        return kind, *[exact_key(item, within) for item in value]
    if isinstance(value, float | complex):
        return kind, repr(value)  # 0.0 == -0.0
    hash(value)
    if isinstance(value, Enum | MethodType | BuiltinFunctionType):
        return kind, value
    if id(value) in within:
        return kind, within.index(id(value))
    parts = attributes_of(value), parts_of(value)
    return kind, value, _key_of_parts(parts, (*within, id(value)), depth=9)


def _key_of_parts(parts: object, within: tuple[int, ...], depth: int) -> Hashable:
    """Also takes the lists and dicts that a hashable object keeps inside."""
    if depth == 0:
        return id(parts)
    if isinstance(parts, dict):
        parts = list(parts.items())
    if isinstance(parts, list | tuple | set):
        return type(parts), *(_key_of_parts(part, within, depth - 1) for part in parts)
    try:
        return exact_key(parts, within)
    except (TypeError, RecursionError):
        return id(parts)
