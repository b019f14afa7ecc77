"""The built-in and standard functions that a program may call."""

import bisect
import copy
import heapq
import inspect
import math
import operator
import typing
from collections.abc import Callable
from functools import cache, partial, reduce
from typing import Any

from tapesim.lang import advice
from tapesim.lang.inference import arithmetic, calls, conditions, sequences
from tapesim.lang.inference.body import Body
from tapesim.lang.inference.coercion import (
    LONGEST_CONSTANT,
    as_items,
    coerce,
    is_sequence,
    number,
    opened,
    present,
)
from tapesim.lang.inference.folding import fold, is_known, python_value
from tapesim.lang.inference.values import TypedValue, known
from tapesim.lang.ir.types import (
    BIG,
    BLOCK,
    BOOL,
    INT,
    WORD,
    Known,
    Maybe,
    NumberType,
    TupleOf,
    has_lists,
)
from tapesim.lang.prelude import heaps, lists, numbers, sorting
from tapesim.lang.values import Big, Block, Word

_Handler = Callable[..., TypedValue]


def _length(b: Body, items: TypedValue, /) -> TypedValue:
    items = opened(present(b, items, "a list"))
    if isinstance(items.type, TupleOf):
        return known(len(items.parts))
    return b.op("length", arithmetic.short_type(b, items), as_items(b, items)[0].only)


def _absolute(b: Body, x: TypedValue, /) -> TypedValue:
    x = number(b, x)
    return b.op("abs" if x.type is INT else "move", arithmetic.result_type(b, x), x.only)


def _integer(b: Body, x: TypedValue, /) -> TypedValue:
    return arithmetic.unary(b, "+", number(b, x))


def _boolean(b: Body, x: TypedValue, /) -> TypedValue:
    return conditions.as_bool(b, partial(conditions.truth, b, x))


def _natural(kind: NumberType, b: Body, x: TypedValue, /) -> TypedValue:
    x = number(b, x)
    return b.op("move", kind, (coerce(b, x, kind) if x.type is INT else x).only)


def _extreme(name: str, b: Body, first: TypedValue, /, *others: TypedValue) -> TypedValue:
    if not others:
        return calls.call_function(b, lists.least if name == "min" else lists.greatest, first)

    def better(x: TypedValue, y: TypedValue) -> TypedValue:
        x, y = present(b, x, "a number"), present(b, y, "a number")
        if is_sequence(x.type):
            return calls.call_function(b, lists.lesser if name == "min" else lists.greater, x, y)
        x, y = number(b, x), number(b, y)
        type_ = BOOL if x.type is y.type is BOOL else arithmetic.result_type(b, x, y)
        return b.op(name, type_, coerce(b, x, type_).only, coerce(b, y, type_).only)

    return reduce(better, others, first)


def _power(b: Body, base: TypedValue, exp: TypedValue, mod: TypedValue | None = None) -> TypedValue:
    if mod is None or mod.type == Known(None):
        return arithmetic.binary(b, "**", base, exp)
    return _on_numbers(numbers.power_modulo, b, base, exp, mod)


def _on_numbers(function: Callable[..., int], b: Body, /, *given: TypedValue) -> TypedValue:
    return calls.call_function(b, function, *(coerce(b, number(b, x), INT) for x in given))


def _pairwise(
    function: Callable[..., int], empty: int, b: Body, /, *given: TypedValue
) -> TypedValue:
    values = [*[known(empty)] * (2 - len(given)), *given]
    return reduce(partial(_on_numbers, function, b), values)


def _arrangements(b: Body, n: TypedValue, k: TypedValue | None = None, /) -> TypedValue:
    if k is None or k.type == Known(None):
        return _on_numbers(numbers.factorial, b, n)
    return _on_numbers(numbers.perm, b, n, k)


def _is_instance(b: Body, value: TypedValue, classes: TypedValue, /) -> TypedValue:
    if not is_known(classes):
        b.refuse("isinstance needs its class as a constant", "Name the class, as in `int`.")

    def holds(kind: type | None) -> bool:
        if kind is None or any(map(_is_kind_of_int, _flat(python_value(classes)))):
            b.refuse("isinstance cannot tell this", "Ask about int, bool, list or tuple.")
        return bool(python_value(fold(b, issubclass, [known(kind), classes])))

    def decide(side: TypedValue, yes: str, no: str) -> None:
        if isinstance(side.type, Maybe):
            conditions.by_presence(b, side, lambda inner: decide(inner, yes, no))
            return
        kind = conditions.python_class(side.type)
        if kind is int and not is_known(side) and holds(int) != holds(bool):
            b.inference.asks_if_bool = b.place
        b.jump(yes if holds(kind) else no)

    return conditions.as_bool(b, partial(decide, value))


def _is_kind_of_int(kind: Any) -> bool:
    """A tape does not keep whether a number was a Word, say, or a member of an IntEnum."""
    return isinstance(kind, type) and issubclass(kind, int) and kind not in (int, bool)


def _flat(classes: Any) -> list[Any]:
    parts = classes if type(classes) is tuple else typing.get_args(classes)
    return [kind for each in parts for kind in _flat(each)] if parts else [classes]


def _class(b: Body, value: TypedValue, /) -> TypedValue:
    kind = conditions.python_class(value.type)
    if kind is None:
        b.refuse("type() cannot tell this", "Use `is None`, or isinstance.")
    if kind is int:
        b.inference.asks_if_bool = b.place
    return known(kind)


def _list(b: Body, items: TypedValue | None = None, /) -> TypedValue:
    return sequences.copied(b, items, frozen=False) if items else sequences.list_display(b, [])


def _tuple(b: Body, items: TypedValue, /) -> TypedValue:
    return items if isinstance(items.type, TupleOf) else sequences.copied(b, items, frozen=True)


def _deep_copy(b: Body, value: TypedValue, /) -> TypedValue:
    if not has_lists(value.type) and not is_sequence(value.type):
        return value
    items, type_ = as_items(b, value)
    return b.op("copy", type_, items.only, detail="deep")


def _shallow_copy(b: Body, value: TypedValue, /) -> TypedValue:
    is_list = conditions.python_class(present(b, value).type) is list
    return sequences.copied(b, value, frozen=False) if is_list else value


def _prelude(function: Callable[..., Any]) -> _Handler:
    return lambda b, /, *given, **keywords: calls.call_function(b, function, *given, **keywords)


def _operator(sign: str) -> _Handler:
    return lambda b, x, y, /: arithmetic.binary(b, sign, x, y)


def _comparison(test: str) -> _Handler:
    return lambda b, x, y, /: conditions.as_bool(b, partial(conditions.compare, b, test, x, y))


def _always_built() -> dict[object, _Handler]:
    """These give a new list, or a value on a tape, even for constant arguments."""
    return {
        Word: partial(_natural, WORD),
        Big: partial(_natural, BIG),
        Block: lambda b: b.op("empty", BLOCK),
        list: _list,
        sorted: _prelude(sorting.sorted_list),
        copy.deepcopy: _deep_copy,
        copy.copy: _shallow_copy,
        lists.insert_at: sequences.insert_at,
        lists.section: sequences.section,
        heapq.heappush: _prelude(heaps.push),
        heapq.heappop: _prelude(heaps.pop),
        heapq.heapify: _prelude(heaps.heapify),
    }


def _foldable() -> dict[object, _Handler]:
    signs = {"add": "+", "sub": "-", "mul": "*", "floordiv": "//", "mod": "%", "xor": "^"}
    signs |= {"and_": "&", "or_": "|"}
    tests = {"lt": "<", "le": "<=", "eq": "==", "ne": "!=", "ge": ">=", "gt": ">"}
    return {
        **{getattr(operator, name): _comparison(test) for name, test in tests.items()},
        **{len: _length, abs: _absolute, bool: _boolean, tuple: _tuple, pow: _power},
        **{isinstance: _is_instance, type: _class},
        **dict.fromkeys((int, round, math.floor, math.ceil, operator.index), _integer),
        **{getattr(operator, name): _operator(sign) for name, sign in signs.items()},
        divmod: lambda b, x, y, /: arithmetic.quotient_and_remainder(b, x, y),
        min: partial(_extreme, "min"),
        max: partial(_extreme, "max"),
        sum: _prelude(lists.total),
        any: _prelude(lists.any_true),
        all: _prelude(lists.all_true),
        math.prod: _prelude(lists.product),
        math.gcd: partial(_pairwise, numbers.gcd, 0),
        math.lcm: partial(_pairwise, numbers.lcm, 1),
        math.isqrt: partial(_on_numbers, numbers.isqrt),
        math.comb: partial(_on_numbers, numbers.comb),
        math.factorial: partial(_on_numbers, numbers.factorial),
        math.perm: _arrangements,
        bisect.bisect_left: _prelude(sorting.bisect_left),
        bisect.bisect_right: _prelude(sorting.bisect_right),
    }


@cache
def _handlers() -> dict[int, tuple[_Handler, bool]]:
    """By the identity of the function: its handler, and whether constant calls are folded."""
    tables = ((_always_built(), False), (_foldable(), True))
    return {id(key): (each, folds) for table, folds in tables for key, each in table.items()}


@cache
def _signature(handler: _Handler) -> inspect.Signature:
    return inspect.signature(handler)


def call_built_in(
    b: Body, function: Any, given: list[TypedValue], keywords: dict[str, TypedValue]
) -> TypedValue | None:
    """None if the function is not one of these."""
    if id(function) not in _handlers():
        return None
    handler, folds = _handlers()[id(function)]
    values = [*given, *keywords.values()]
    if folds and all(map(is_known, values)) and not _may_be_huge(b, function, values):
        return fold(b, function, given, keywords)
    try:
        _signature(handler).bind(b, *given, **keywords)
    except TypeError:
        b.refuse(
            f"{function.__name__}() with these arguments is not in the language", advice.UNLISTED[1]
        )
    return handler(b, *given, **keywords)


def _may_be_huge(b: Body, function: object, values: list[TypedValue]) -> bool:
    """The machine computes such a number itself, since its table could not hold it."""
    grows = function in (math.factorial, math.comb, math.perm) or (
        function is pow and len(values) == 2
    )
    sizes = [each for each in map(python_value, values) if isinstance(each, int)]
    estimate = max(sizes, default=0) * max((each.bit_length() for each in sizes), default=0)
    return grows and not b.template.natural and estimate > LONGEST_CONSTANT


def number_method(b: Body, owner: TypedValue, name: str, given: list[TypedValue]) -> TypedValue:
    if name not in ("bit_length", "bit_count") or given:
        b.refuse(f".{name}() is not in the language", "A number has bit_length() and bit_count().")
    return b.op(name, arithmetic.short_type(b, owner), owner.only)
