"""Every operation of the typed IR, each described once. docs/ram.md has the rule for `ram`."""

import bisect
import copy
import math
import operator
from collections.abc import Callable
from enum import Enum
from functools import partial
from typing import Any

import attrs

from tapesim.lang.ir.operation import Aliasing, Digits, Fault, Operation, Range, Sort, cells

OUT_OF_RANGE = "list index out of range"
WORD_BITS = 64
LONGEST_COUNT = 3
"""A constant up to this is added to an `int` by counting."""
LONGEST_UNROLLED_SHIFT = 24
"""A shift by a constant up to this needs no counter."""

_NUMBER, _COUNT, _INDEX, _LIST, _VALUE, _ITEM, _COUNTS, _VALUES = Sort
_Items = list[tuple[Any, ...]]


def words(number: int) -> int:
    return (number.bit_length() + WORD_BITS - 1) // WORD_BITS or 1


def _longest(*numbers: int) -> int:
    return max(map(words, numbers))


def _quotient_cost(a: int, b: int) -> int:
    return words(b) * max(words(a) - words(b) + 1, 1)


def _low_bits_cost(a: int, count: int) -> int:
    """A negative number has ones without end on its left."""
    length = 1 + count // WORD_BITS
    return length if a < 0 else min(length, words(a))


def _free(*_: object) -> int:
    return 0


def _one(*_: object) -> int:
    return 1


def _copying(items: object) -> int:
    return 2 * len(items) if isinstance(items, list) else 0


def _schoolbook(a: int, b: int | None = None) -> int:
    """Any multiplier or divider is held to this."""
    return cells(a) * cells(a if b is None else b)


def _item_cells(items: _Items, index: int = -1, *new: Any) -> int:
    return cells(items[index : index + 1 or None], *new)


def _added_cells(_: _Items, *added: Any) -> int:
    return cells(*added)


def _split(a: int, count: int) -> tuple[int, int]:
    return a >> count, a - (a >> count << count)


def _divmod(a: int, b: int) -> tuple[int, int]:
    if not b:
        raise Fault("division by zero")
    return divmod(a, b)


def _place(items: _Items, index: int) -> int:
    if not -len(items) <= index < len(items):
        raise Fault(OUT_OF_RANGE)
    return index % len(items)


def _not_empty(items: _Items) -> _Items:
    if not items:
        raise Fault("the list is empty")
    return items


def _near(items: _Items, *key: Any) -> int:
    """Any place would do. The right one spares the interpreter a long walk."""
    try:
        return bisect.bisect_left(items, key)
    except TypeError:
        return 0


def _store(items: _Items, index: int, *leaves: Any) -> None:
    items[_place(items, index)] = leaves


def _cross(target: _Items, source: _Items, count: int | None = None) -> int:
    moved = len(source) if count is None else min(count, len(source))
    target.extend(source.pop() for _ in range(moved))
    return max((count or 0) - moved, 0)


def _natural(*operands: Range) -> float:
    """The result is not negative unless an operand is."""
    return 0 if all(each.low >= 0 for each in operands) else -math.inf


def _never_negative(*_: Range) -> float:
    return 0


def _numbers(
    meaning: Callable[..., Any],
    *digits: Digits,
    takes: tuple[Sort, ...] = (_NUMBER, _NUMBER),
    ram: Callable[..., int] = _longest,
    **more: Any,
) -> Operation:
    return Operation(takes, (_NUMBER,) * len(digits), meaning, ram, digits=digits, **more)


_signed = partial(_numbers, signed_form=True)
_unary = partial(_numbers, takes=(_NUMBER,))
_shift = partial(_signed, takes=(_NUMBER, _COUNT))
_division = partial(_numbers, ram=_quotient_cost, tape=_schoolbook, faults=True, divides=True)
_new_list = partial(Operation, gives=(_VALUE,), aliasing=Aliasing.SHALLOW)
_reads = partial(Operation, gives=(_ITEM,), ram=_one, tape=_item_cells, faults=True, in_place=True)
_writes = partial(
    Operation, gives=(), tape=_added_cells, changes=1, aliasing=Aliasing.PUTS, in_place=True
)
_pseudo = partial(Operation, gives=(), meaning=lambda *_: None, ram=_free, tape=_free, pseudo=True)


class Opcode(Enum):
    _value_: Operation

    MOVE = Operation(
        (_VALUE,),
        (_VALUE,),
        lambda x: x,
        _free,
        tape=_one,
        aliasing=Aliasing.SAME,
        digits=(Digits.SAME,),
        linear=True,
    )

    ADD = _signed(
        operator.add, Digits.SUM, least=lambda x, y: x.low + y.low, linear=True, amends=True
    )
    SUBTRACT = _signed(
        operator.sub,
        Digits.SUM,
        least=lambda x, y: x.low - y.high,
        faults=True,
        linear=True,
        amends=True,
    )
    """It faults if its target is a Word or a Big, and would be negative."""
    MULTIPLY = _numbers(
        operator.mul,
        Digits.PRODUCT,
        ram=lambda a, b: words(a) * words(b),
        tape=_schoolbook,
        least=lambda x, y: _natural(x, y) or x.low * y.low,
        linear=True,
    )
    SQUARE = _unary(
        lambda a: a * a,
        Digits.PRODUCT,
        ram=lambda a: words(a) ** 2,
        tape=_schoolbook,
        least=_never_negative,
    )
    AND = _signed(operator.and_, Digits.SHORTEST, least=lambda x, y: _natural(max(x, y)))
    OR = _signed(operator.or_, Digits.AT_MOST_LONGEST, least=_natural)
    XOR = _signed(operator.xor, Digits.AT_MOST_LONGEST, least=_natural)
    NEGATE = _unary(operator.neg, Digits.SAME, linear=True)
    ABS = _unary(abs, Digits.SAME, least=_never_negative)
    MIN = _signed(min, Digits.SHORTEST, least=lambda x, y: min(x.low, y.low))
    MAX = _signed(max, Digits.LONGEST, least=lambda x, y: max(x.low, y.low))
    DIVIDE = _division(lambda a, b: _divmod(a, b)[0], Digits.AT_MOST_FIRST, least=_natural)
    MODULO = _division(
        lambda a, b: _divmod(a, b)[1], Digits.SHORTEST, least=lambda _, y: _natural(y)
    )
    DIVMOD = _division(
        _divmod,
        Digits.AT_MOST_FIRST,
        Digits.SHORTEST,
        least=lambda x, y: (_natural(x, y), _natural(y)),
    )
    SHIFT_LEFT = _shift(
        operator.lshift,
        Digits.SHIFTED_UP,
        ram=lambda a, count: words(a) + count // WORD_BITS,
        tape=lambda a, count: cells(a) + count,
        amends=True,
        least=lambda x, _: _natural(x) or x.low,
        linear=True,
    )
    SHIFT_RIGHT = _shift(
        operator.rshift,
        Digits.SHIFTED_DOWN,
        ram=lambda a, _: words(a),
        tape=lambda a, count: count + cells(a) if count <= cells(a) else cells(a, count),
        amends=True,
        least=lambda x, _: min(x.low, 0),
    )
    LOW_BITS = _shift(
        lambda a, count: _split(a, count)[1],
        Digits.COUNTED,
        ram=_low_bits_cost,
        tape=lambda a, count: count + cells(a) * (count > LONGEST_UNROLLED_SHIFT),
        least=_never_negative,
    )
    SPLIT = _shift(
        _split,
        Digits.AT_MOST_FIRST,
        Digits.COUNTED,
        ram=lambda a, count: max(words(a), _low_bits_cost(a, count)),
        least=lambda x, _: (min(x.low, 0), 0),
    )
    """`shift_right` and `low_bits` at once."""
    BIT_LENGTH = _unary(int.bit_length, Digits.FEW, ram=_one, least=_never_negative, in_place=True)
    BIT_COUNT = _unary(int.bit_count, Digits.FEW, least=_never_negative, in_place=True)

    EMPTY = Operation((), (_VALUE,), list, _free, least=lambda: math.inf)
    COPY = _new_list((_VALUE,), meaning=lambda xs: xs.copy(), ram=_copying)
    DEEP_COPY = _new_list((_LIST,), meaning=copy.deepcopy, ram=_copying, aliasing=Aliasing.DEEP)
    REVERSED = _new_list((_LIST,), meaning=lambda xs: xs[::-1], ram=_copying)
    WALK = _new_list((_LIST,), meaning=lambda xs: xs[::-1], ram=_free)
    """The items for a `for` to pop. A RAM goes through the list where it lies."""
    WALK_BACK = _new_list((_LIST,), meaning=list, ram=_free)
    SLICE = _new_list(
        (_LIST, _COUNT, _COUNT),
        meaning=lambda xs, start, stop: xs[start:stop],
        ram=lambda xs, start, stop: 1 + 2 * len(range(len(xs))[start:stop]),
        tape=lambda xs, start, stop: cells(xs[start:stop]),
    )
    SUFFIX = _new_list(
        (_LIST, _COUNT),
        meaning=lambda xs, start: xs[start:],
        ram=lambda xs, start: 1 + 2 * len(range(len(xs))[start:]),
        tape=lambda xs, start: cells(xs[start:]),
    )
    REPEAT = _new_list(
        (_LIST, _COUNT),
        meaning=lambda xs, times: xs * max(times, 0) if xs else [],
        ram=lambda xs, times: 1 + max(times, 0) * (len(xs) + 1),
        tape=lambda xs, times: max(times, 1) * cells(xs),
    )
    LITERAL = Operation((), (_LIST,), list, _free)
    """A constant list. Its instruction has the items."""
    LENGTH = Operation(
        (_LIST,),
        (_NUMBER,),
        len,
        _one,
        tape=_one,
        least=_never_negative,
        digits=(Digits.FEW,),
        in_place=True,
    )
    CURSOR = attrs.evolve(LENGTH, takes=(_LIST, _VALUES), meaning=_near, ram=_free, in_place=False)
    """Any place in the list, to search for a key from. On tapes it is where the last ended."""
    LAST = _reads((_LIST,), meaning=lambda xs: _not_empty(xs)[-1], aliasing=Aliasing.LOOKS)
    FETCH = _reads(
        (_LIST, _INDEX), meaning=lambda xs, i: xs[_place(xs, i)], aliasing=Aliasing.LOOKS
    )
    POP = _reads(
        (_LIST,),
        meaning=lambda xs: _not_empty(xs).pop(),
        changes=1,
        grows=-1,
        aliasing=Aliasing.TAKES,
    )
    REMOVE = _reads(
        (_LIST, _INDEX),
        meaning=lambda xs, i: xs.pop(_place(xs, i)),
        ram=lambda xs, i: 2 * (len(xs) - _place(xs, i)) - 1,
        grows=-1,
        changes=1,
        aliasing=Aliasing.TAKES,
    )
    APPEND = _writes((_LIST, _ITEM), meaning=lambda xs, *item: xs.append(item), ram=_one, grows=1)
    EXTEND = _writes((_LIST, _LIST), meaning=list.extend, ram=lambda _, ys: 1 + 2 * len(ys))
    STORE = _writes((_LIST, _INDEX, _ITEM), meaning=_store, ram=_one, tape=_item_cells, faults=True)
    INSERT = _writes(
        (_LIST, _COUNT, _ITEM),
        meaning=lambda xs, at, *item: xs.insert(at, item),
        ram=lambda xs, at, *_: 1 + 2 * (len(xs) - at),
        grows=1,
    )
    REVERSE = Operation((_LIST,), (), list.reverse, lambda xs: 1 + 2 * len(xs), changes=1)
    TAKE = attrs.evolve(FETCH, aliasing=Aliasing.TAKES)
    """Fetches an item whose place a `put` or a `store` is about to fill."""
    PUT = attrs.evolve(STORE, ram=_free)
    """Returns a row that was taken to be changed. To Python, it never left."""

    # Indexing becomes these, on the stacks that a list is cut into at its cursors.
    PEEK = attrs.evolve(LAST, meaning=lambda xs: xs[_place(xs, -1)])
    PULL = attrs.evolve(POP, meaning=lambda xs: xs.pop(_place(xs, -1)))
    ERASE = attrs.evolve(PULL, gives=())
    CROSS = _writes(
        (_LIST, _LIST, _COUNTS),
        gives=(_COUNTS,),
        meaning=_cross,
        ram=_one,
        changes=2,
        least=_never_negative,
    )
    """Moves all items, or so many, from the second stack to the first. Gives the count left."""
    DROP = attrs.evolve(
        CROSS, takes=(_LIST, _COUNTS), meaning=lambda *given: _cross([], *given), changes=1
    )

    ROUTINE = Operation(
        (_VALUES,),
        (_VALUES,),
        _free,
        _free,
        faults=True,
        least=_never_negative,
        digits=(Digits.FEW,),
    )
    """Its instruction says what it changes, and running it gives its meaning and its cost."""

    BORROW = _pseudo((_LIST,), gives=(_VALUE,), aliasing=Aliasing.SAME)
    """Gives a token that stays valid until the list is changed, or its variable assigned."""
    BORROW_OBJECT = attrs.evolve(BORROW)
    """Likewise, whatever becomes of the variable."""
    BORROW_VARIABLE = _pseudo((_VALUE,), gives=(_VALUE,))
    """Likewise, whatever becomes of the list."""
    CHECK_BORROW = _pseudo((_VALUE,))
    KEEP = _pseudo((_VALUES,))
    """Keeps variables live."""
    SAME = _pseudo((_LIST, _LIST), aliasing=Aliasing.JOINS)
    CONSTANT = _pseudo((_LIST, _NUMBER), aliasing=Aliasing.OUTSIDE)
    REPEATS = _pseudo((_LIST,), aliasing=Aliasing.REPEATS)
    SIZE = _pseudo((_COUNTS,))
    """These numbers are likely to be short."""

    __hash__ = object.__hash__

    def __str__(self) -> str:
        return self.name.lower()


class Test(Enum):
    """What a branch asks. `TRUE` takes one value, and the others take two numbers."""

    LESS = "<"
    AT_MOST = "<="
    EQUAL = "=="
    UNEQUAL = "!="
    AT_LEAST = ">="
    GREATER = ">"
    TRUE = "true"

    @property
    def signs(self) -> tuple[int, ...]:
        """The signs of a − b for which it holds."""
        return _SIGNS[self]

    @property
    def opposite(self) -> "Test":
        return _with_signs({-1, 0, 1}.difference(self.signs))

    @property
    def mirrored(self) -> "Test":
        """For the operands in the other order."""
        return _with_signs({-sign for sign in self.signs})

    def holds(self, a: Any, b: Any = None) -> bool:
        return bool(a) if b is None else (a > b) - (a < b) in _SIGNS[self]

    __hash__ = object.__hash__

    def __str__(self) -> str:
        return self.value


_SIGNS = dict(zip(Test, [(-1,), (-1, 0), (0,), (-1, 1), (0, 1), (1,), (-1, 1)], strict=True))


def _with_signs(signs: set[int]) -> Test:
    return next(test for test in Test if set(test.signs) == signs)
