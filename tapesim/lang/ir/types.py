"""The types of a program's values, and how two of them combine.

A tuple or a record is never stored whole. It is replaced by its *leaves*, which are the numbers,
lists and Blocks in it (scalar replacement).
"""

import math
from collections.abc import Callable, Hashable, Iterable
from enum import Enum
from functools import cached_property
from typing import Any, Self, TypeAlias, TypeGuard

import attrs

from tapesim.lang.host.keys import exact_key
from tapesim.lang.prelude.marks import CLASSES, Spelling, spelling_of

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
_WIDTH: dict["Type", int] = {number: place for place, number in enumerate(NumberType)}


TEXT = 2


@attrs.frozen(cache_hash=True)
class ListOf:
    item: "Type"
    frozen: int = False
    """True for a tuple whose length is not fixed, and TEXT for a string."""
    mirrored: bool = False
    """A stack whose items have their cells in reverse, so that they cross to a list in one pass."""

    def __str__(self) -> str:
        if self.frozen == TEXT:
            return "str"
        if self.mirrored:
            return f"mirrored[{self.item}]"
        return f"tuple[{self.item}, ...]" if self.frozen else f"list[{self.item}]"


@attrs.frozen(cache_hash=True)
class Product:
    """A value with a fixed number of parts."""

    parts: tuple["Type", ...]

    def with_parts(self, parts: Iterable["Type"]) -> Self:
        return attrs.evolve(self, parts=tuple(parts))

    def is_like(self, other: "Type") -> TypeGuard[Self]:
        """Whether the two differ at most in the types of their parts."""
        same_size = isinstance(other, Product) and len(other.parts) == len(self.parts)
        return same_size and self.with_parts(parts_of(other)) == other


@attrs.frozen(cache_hash=True)
class Record(Product):
    """An instance of a class of the prelude, which has its methods. The parts are its fields."""

    kind: Any

    def __str__(self) -> str:
        return CLASSES[self.kind].__name__


@attrs.frozen(cache_hash=True)
class Character(Product):
    """A string of one character, as its code."""

    def __str__(self) -> str:
        return "char"


@attrs.frozen(cache_hash=True)
class Extended(Product):
    """An integer or an infinity: the infinity's sign or 0, and then the integer or 0."""

    def __str__(self) -> str:
        return "int | inf"


@attrs.frozen(cache_hash=True)
class Suspended(Product):
    """An iterator: a generator that waits to go on. The parts are where, and its variables."""

    function: Hashable

    def __str__(self) -> str:
        return "iterator"


CHAR, EXTENDED = Character((WORD,)), Extended((INT, INT))
STRING = ListOf(CHAR, TEXT)


@attrs.frozen(cache_hash=True)
class TupleOf(Product):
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

    # Inference asks again and again, and a constant may be a table of thousands of entries.
    @cached_property
    def spelling(self) -> Spelling | None:
        return spelling_of(self.value)

    @cached_property
    def types_on_tape(self) -> "dict[NumberType, Type]":
        """What `on_tape` has found, by the type of a literal."""
        return {}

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


@attrs.frozen(cache_hash=True)
class Either:
    """A number that may be a bool: a bool that says whether it is one, and then the number."""

    inner: "Type"

    def __str__(self) -> str:
        return f"{self.inner} | bool"


@attrs.frozen
class Text:
    """A string that depends on the input. It can serve only as a fault's message."""

    template: str

    def __str__(self) -> str:
        return "str"


@attrs.frozen(cache_hash=True)
class Closure(Product):
    """A nested function or a lambda. The parts are the outer variables that it reads."""

    function: Hashable

    def __str__(self) -> str:
        return "function"


@attrs.frozen
class Clash:
    """Two types that no variable can hold in turn. It is an error only to read one."""

    first: "Type"
    second: "Type"

    def __str__(self) -> str:
        return f"{self.first} or {self.second}"


Type: TypeAlias = NumberType | Special | ListOf | Product | Known | Maybe | Either | Text | Clash


def parts_of(type_: Type) -> tuple[Type, ...]:
    """The types that lie directly inside this one."""
    if isinstance(type_, Product):
        return type_.parts
    if isinstance(type_, Maybe | Either):
        return BOOL, type_.inner
    return (type_.item,) if isinstance(type_, ListOf) else ()


def within(type_: Type) -> list[Type]:
    """The type, and all those inside it."""
    return [type_, *(inner for part in parts_of(type_) for inner in within(part))]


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
    if isinstance(value, float) and math.isinf(value):
        return EXTENDED
    if type(value) is str:
        return CHAR if len(value) == 1 else STRING
    if literal not in type_.types_on_tape:
        type_.types_on_tape[literal] = _container_on_tape(type_, literal)
    return type_.types_on_tape[literal]


def _container_on_tape(constant: Known, literal: NumberType) -> Type:
    value = constant.value
    if constant.spelling:
        kind, fields = constant.spelling
        return Record(tuple(on_tape(Known(each), literal) for each in fields), kind)
    if type(value) not in (tuple, list):
        return constant
    parts = tuple(on_tape(Known(part), literal) for part in value)
    item = join_all(parts)
    if type(value) is tuple and (len(parts) <= _LONGEST_TUPLE or isinstance(item, Clash)):
        return TupleOf(parts)
    return ListOf(item, frozen=type(value) is tuple)


def lazily_on_tape(type_: Type, literal: NumberType) -> Type:
    """A string, a dict or an infinity stays a constant for as long as it meets no other value."""
    if isinstance(type_, TupleOf):
        return TupleOf(tuple(lazily_on_tape(part, literal) for part in type_.parts))
    is_kept = isinstance(type_, Known) and not isinstance(type_.value, int | list | tuple)
    return type_ if is_kept else on_tape(type_, literal)


def holds_a_list(type_: Type) -> TypeGuard[Record]:
    """Whether it is a record that a plain list can turn into."""
    return isinstance(type_, Record) and CLASSES[type_.kind] is list


def widest(*numbers: Type) -> Type:
    return max(numbers, key=_WIDTH.__getitem__)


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
        case NumberType() | Either(), NumberType() | Either():
            number = widest(*(each.inner if isinstance(each, Either) else each for each in (a, b)))
            return Either(number) if contains(a, BOOL) or contains(b, BOOL) else number
        case Product(first), Product(second) if a.is_like(b):
            return a.with_parts(map(join, first, second))
        case Record([items]), ListOf(_, False) if holds_a_list(a):
            return a.with_parts([join(items, b)])
        case ListOf(), Record():
            return join(b, a)
        case (Extended(), NumberType()) | (NumberType(), Extended()) if BOOL not in (a, b):
            return EXTENDED
        case ListOf() | TupleOf() | Character(), ListOf() | TupleOf() | Character():
            one, other = as_list(a), as_list(b)
            if one.frozen == other.frozen:
                return ListOf(join(one.item, other.item), one.frozen)
    return Clash(a, b)


def as_list(type_: ListOf | TupleOf | Character) -> ListOf:
    if isinstance(type_, Character):
        return STRING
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
        case Product(ours), Product(theirs):
            return source.is_like(target) and all(map(same_cells, ours, theirs))
        case Maybe(), Maybe():
            return source.absent == target.absent and same_cells(source.inner, target.inner)
        case Either(), Either():
            return same_cells(source.inner, target.inner)
    return False


def replaced(type_: Type, old: Type, new: Type) -> Type:
    return mapped(type_, lambda each: new if each is old else each)


def mapped(type_: Type, change: Callable[[Type], Type]) -> Type:
    """With each type in it changed, from the inside out."""
    match type_:
        case ListOf(item, frozen):
            type_ = ListOf(mapped(item, change), frozen)
        case Product(parts):
            type_ = type_.with_parts(mapped(part, change) for part in parts)
        case Maybe(inner, absent):
            type_ = Maybe(mapped(inner, change), absent)
    return change(type_)
