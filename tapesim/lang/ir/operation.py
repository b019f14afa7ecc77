"""The terms in which `opcodes.py` describes an operation, and in which the passes ask about it."""

import math
from collections.abc import Callable
from enum import Enum, auto
from typing import Any, NamedTuple

import attrs


class Sort(Enum):
    """What an operand or a result is."""

    NUMBER = auto()
    COUNT = auto()
    """A natural number that counts digits or items, and so is expected to be short."""
    INDEX = auto()
    """The place of an item in the first operand. A negative one counts from the end."""
    LIST = auto()
    VALUE = auto()
    """A number, a list or a Block."""
    ITEM = auto()
    """An item of the first operand, as any number of leaves."""
    COUNTS = auto()
    VALUES = auto()

    def __repr__(self) -> str:
        return self.name.lower()


_ONE_OF = {Sort.ITEM: Sort.ITEM, Sort.COUNTS: Sort.COUNT, Sort.VALUES: Sort.VALUE}


def spread(sorts: tuple[Sort, ...], count: int) -> tuple[Sort, ...]:
    """A sort for each of `count` values. Its length differs if that count does not fit."""
    if sorts and sorts[-1] in _ONE_OF:
        return sorts[:-1] + (_ONE_OF[sorts[-1]],) * (count + 1 - len(sorts))
    return sorts


class Aliasing(Enum):
    """Which lists may be one object in Python once the operation has run."""

    NONE = auto()
    SAME = auto()
    """The result is the first operand."""
    SHALLOW = auto()
    """The result is a new list, with items of the first operand."""
    DEEP = auto()
    """The result is new throughout, but repeats a row where the first operand does."""
    LOOKS = auto()
    """The result is an item that stays in the first operand."""
    TAKES = auto()
    """The result is an item that leaves the first operand."""
    PUTS = auto()
    """The first operand gets the given item, or the items of the given list."""
    JOINS = auto()
    """The two operands are one list."""
    OUTSIDE = auto()
    """The first operand is an object of the user's module. The second says which."""
    REPEATS = auto()
    """The first operand holds some list twice."""


class Digits(Enum):
    """How long a resulting number is, against the operands."""

    FEW = auto()
    SAME = auto()
    AT_MOST_FIRST = auto()
    SHORTEST = auto()
    LONGEST = auto()
    AT_MOST_LONGEST = auto()
    SUM = auto()
    """As the longest, with a digit more."""
    PRODUCT = auto()
    SHIFTED_UP = auto()
    SHIFTED_DOWN = auto()
    COUNTED = auto()
    """As many as the second operand says."""


class Range(NamedTuple):
    """What is known of an operand. For a list, it is known of its items."""

    low: float
    high: float = math.inf


class Fault(Exception):
    """An operation's meaning raises this where the machine stops."""


def cells(*values: Any) -> int:
    """About how many cells of a tape these numbers, items and lists take."""
    total = 0
    for value in values:
        is_nested = isinstance(value, list | tuple)
        total += 1 + (cells(*value) if is_nested else getattr(value, "bit_length", int)())
    return total


@attrs.frozen(eq=False)
class Operation:
    takes: tuple[Sort, ...]
    gives: tuple[Sort, ...]
    meaning: Callable[..., Any]
    """From the operands to the result, or to a tuple of several. A list holds tuples of leaves."""
    ram: Callable[..., int]
    """Its word operations on a random-access machine."""
    tape: Callable[..., int] = cells
    """Its promised steps, up to a constant. An index also costs the way from the nearest cursor."""
    amends: bool = False
    """At its first operand's last use, it changes only that number's last digits."""
    changes: int = 0
    """So many of its first operands it changes in place."""
    grows: int = 0
    """By how many items the first operand gets longer, where that is fixed."""
    linear: bool = False
    """Its meaning also works on linear forms, where it has a linear result."""
    faults: bool = False
    aliasing: Aliasing = Aliasing.NONE
    least: Callable[..., float | tuple[float, ...]] | None = None
    """From each operand's Range, a lower bound for the result, if it is a new number."""
    digits: tuple[Digits, ...] = (Digits.AT_MOST_FIRST,)
    signed_form: bool = False
    """Its emitter has a dearer form for operands that may be negative."""
    divides: bool = False
    """The machine's divider does it, if both operands are long."""
    in_place: bool = False
    """On tapes it works where its first operand lies, and copies none of it."""
    pseudo: bool = False
    """It only tells a pass something, and that pass removes it."""
