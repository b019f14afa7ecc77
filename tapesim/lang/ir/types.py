"""The types of a program's values, and how two of them combine.

A tuple is never stored whole. It is kept as its *leaves*: the numbers, lists and Blocks in it.
"""

from collections.abc import Hashable
from enum import Enum
from typing import Any, TypeAlias

import attrs

from tapesim.lang.host.keys import exact_key

MAX_LEVEL = 4
"""How deep lists and tuples may nest. Each level takes a symbol of the alphabet."""
_LONGEST_TUPLE = 8


class NumberType(Enum):
    """In order of width: each holds all the values of those before it."""

    BOOL = "bool"
    WORD = "Word"
    BIG = "Big"
    SHORT = "short int"
    """An `int` that the compiler expects to stay short, and so keeps in the frame."""
    INT = "int"

    __hash__ = object.__hash__

    def __str__(self) -> str:
        return self.value


class Special(Enum):
    BLOCK = "Block"
    NEVER = "nothing"
    """Has no value at all, like the items of a list that is always empty."""
    ANY = "any"
    """Not worked out yet, or left open by an annotation."""

    __hash__ = object.__hash__

    def __str__(self) -> str:
        return self.value


BOOL, WORD, BIG, SHORT, INT = NumberType
BLOCK, NEVER, ANY = Special
_WIDTH = {number: place for place, number in enumerate(NumberType)}


@attrs.frozen(cache_hash=True)
class ListOf:
    item: "Type"
    frozen: bool = False
    """A tuple whose length is not fixed."""

    def __str__(self) -> str:
        return f"tuple[{self.item}, ...]" if self.frozen else f"list[{self.item}]"


@attrs.frozen(cache_hash=True)
class TupleOf:
    parts: tuple["Type", ...]

    def __str__(self) -> str:
        return f"tuple[{', '.join(map(str, self.parts))}]"


def _key(value: object) -> Hashable:
    try:
        return exact_key(value)
    except TypeError:
        return "the object at", id(value)


@attrs.frozen(cache_hash=True)
class Known:
    """One value that is known when the machine is built. It takes no cells."""

    value: Any = attrs.field(eq=_key)

    def __str__(self) -> str:
        name = getattr(self.value, "__name__", None)
        return name if isinstance(name, str) else f"{self.value!r:.40}"


class _Unset:
    def __repr__(self) -> str:
        return "unset"


NONE = Known(None)
UNSET = Known(_Unset())
"""What a variable holds before it is first assigned."""


@attrs.frozen(cache_hash=True)
class Maybe:
    """A bool that says whether the value is there, and then the value, or a stand-in."""

    inner: "Type"
    absent: Known = NONE

    def __str__(self) -> str:
        return f"{self.inner} | {self.absent}"


@attrs.frozen
class Text:
    """A string that depends on the input. It can serve only as a fault's message."""

    template: str

    def __str__(self) -> str:
        return "str"


@attrs.frozen(cache_hash=True)
class Closure:
    """A nested function or a lambda, with the outer variables that it reads."""

    template: Any
    parts: tuple["Type", ...]

    def __str__(self) -> str:
        return "function"


@attrs.frozen
class Clash:
    """Two types that no variable can hold in turn. It is an error only to read one."""

    first: "Type"
    second: "Type"

    def __str__(self) -> str:
        return f"{self.first} or {self.second}"


Type: TypeAlias = NumberType | Special | ListOf | TupleOf | Known | Maybe | Text | Closure | Clash


def parts_of(type_: Type) -> tuple[Type, ...]:
    """The types that lie directly inside this one."""
    if isinstance(type_, TupleOf | Closure):
        return type_.parts
    if isinstance(type_, Maybe):
        return BOOL, type_.inner
    return (type_.item,) if isinstance(type_, ListOf) else ()


def contains(type_: Type, *wanted: Type) -> bool:
    return type_ in wanted or any(contains(part, *wanted) for part in parts_of(type_))


def leaves(type_: Type) -> tuple[Type, ...]:
    if isinstance(type_, NumberType | ListOf) or type_ is BLOCK:
        return (type_,)
    return tuple(leaf for part in parts_of(type_) for leaf in leaves(part))


def has_lists(type_: Type) -> bool:
    return any(not isinstance(leaf, NumberType) for leaf in leaves(type_))


def level(type_: Type) -> int:
    """0 for a number, 1 for a list or a tuple of numbers, 2 for a list of those, and so on."""
    if isinstance(type_, ListOf):
        return 1 + level(type_.item)
    inside = leaves(type_)
    if not inside or isinstance(type_, NumberType | Special):
        return 0
    return max(map(level, inside)) + (len(inside) > 1)


def on_tape(type_: Type, literal: NumberType) -> Type:
    """The type that a constant has once it is written on a tape. `literal` is that of 1."""
    if isinstance(type_, TupleOf):
        return TupleOf(tuple(on_tape(part, literal) for part in type_.parts))
    if not isinstance(type_, Known):
        return type_
    value = type_.value
    if isinstance(value, int):
        return BOOL if isinstance(value, bool) else literal if value >= 0 else INT
    if type(value) not in (tuple, list):
        return type_
    parts = tuple(on_tape(Known(part), literal) for part in value)
    item = join_all(parts)
    if type(value) is tuple and (len(parts) <= _LONGEST_TUPLE or isinstance(item, Clash)):
        return TupleOf(parts)
    return ListOf(item, frozen=type(value) is tuple)


def join_all(types: tuple[Type, ...]) -> Type:
    joined: Type = NEVER
    for each in types:
        joined = join(joined, each)
    return joined


def join(a: Type, b: Type) -> Type:
    """The narrowest type that holds the values of both."""
    if a == b or b is NEVER or isinstance(a, Clash):
        return a
    if a is NEVER or isinstance(b, Clash):
        return b
    for absent in (UNSET, NONE):
        present = _without(a, absent), _without(b, absent)
        if present != (a, b):
            inner = join(*present)
            return inner if isinstance(inner, Clash) else Maybe(inner, absent)
    match a, b:
        case NumberType(), NumberType():
            return max(a, b, key=_WIDTH.__getitem__)
        case TupleOf(first), TupleOf(second) if len(first) == len(second):
            return TupleOf(tuple(map(join, first, second)))
        case ListOf() | TupleOf(), ListOf() | TupleOf():
            one, other = as_list(a), as_list(b)
            if one.frozen == other.frozen:
                return ListOf(join(one.item, other.item), one.frozen)
    return Clash(a, b)


def as_list(type_: ListOf | TupleOf) -> ListOf:
    return ListOf(join_all(type_.parts), frozen=True) if isinstance(type_, TupleOf) else type_


def _without(type_: Type, absent: Known) -> Type:
    if isinstance(type_, Maybe) and type_.absent == absent:
        return type_.inner
    return NEVER if type_ == absent else type_


def same_cells(source: Type, target: Type) -> bool:
    """Whether every value of `source` is one of `target` as it lies, with no check or change."""
    match source, target:
        case _ if source == target:
            return True
        case NumberType(), NumberType():
            return _WIDTH[source] <= _WIDTH[target]
        case ListOf(item), ListOf(other):
            return item is NEVER or (level(item) == level(other) and same_cells(item, other))
        case (TupleOf(), TupleOf()) | (Maybe(), Maybe()):
            ours, theirs = parts_of(source), parts_of(target)
            alike = getattr(source, "absent", None) == getattr(target, "absent", None)
            return alike and len(ours) == len(theirs) and all(map(same_cells, ours, theirs))
    return False


def replaced(type_: Type, old: Type, new: Type) -> Type:
    match type_:
        case ListOf(item, frozen):
            return ListOf(replaced(item, old, new), frozen)
        case TupleOf(parts):
            return TupleOf(tuple(replaced(part, old, new) for part in parts))
        case Maybe(inner):
            return Maybe(replaced(inner, old, new))
    return new if type_ is old else type_
