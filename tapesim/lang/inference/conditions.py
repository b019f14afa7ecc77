"""Truth, comparisons, `is` and `in`. Each jumps to one of two labels."""

import operator
from collections.abc import Callable
from typing import Any

from tapesim.lang.inference import calls
from tapesim.lang.inference.body import Body
from tapesim.lang.inference.coercion import as_items, is_sequence, number, opened, present
from tapesim.lang.inference.folding import fold, is_known, python_value
from tapesim.lang.inference.values import TypedValue, known
from tapesim.lang.ir.instructions import Const
from tapesim.lang.ir.types import (
    BLOCK,
    BOOL,
    NEVER,
    NONE,
    Closure,
    Known,
    ListOf,
    Maybe,
    NumberType,
    TupleOf,
    Type,
)
from tapesim.lang.prelude import lists

_PYTHON: dict[str, Callable[[Any, Any], Any]] = {
    **{"<": operator.lt, "<=": operator.le, "==": operator.eq, "!=": operator.ne},
    **{">": operator.gt, ">=": operator.ge, "is": operator.is_},
}
_LONGEST_UNROLLED = 8


def truth(b: Body, value: TypedValue, yes: str, no: str) -> None:
    match value.type:
        case Known(constant):
            holds = constant if isinstance(constant, int) else python_value(fold(b, bool, [value]))
            b.jump(yes if holds else no)
        case Maybe():
            by_presence(b, value, lambda side: truth(b, side, yes, no))
        case TupleOf() | Closure():
            b.jump(no if value.type == TupleOf(()) else yes)
        case ListOf(item) if item is NEVER:
            b.jump(no)
        case _ if value.type is BLOCK or isinstance(value.type, NumberType | ListOf):
            b.branch("true", value.leaves, yes, no)
        case _:
            b.refuse_value(value, "a number or a list")


def by_presence(b: Body, value: TypedValue, then: Callable[[TypedValue], None]) -> None:
    there, absent = b.label(), b.label()
    b.branch("true", value.leaves[:1], there, absent)
    for label, side in ((there, value.parts[1]), (absent, known(None))):
        with b.side(label):
            then(side)


def as_bool(b: Body, decide: Callable[[str, str], None]) -> TypedValue:
    """The outcome of a test as a value. It is a constant if only one way is open."""
    result, sides, end = b.temporary(BOOL), (b.label(), b.label()), b.label()
    decide(*sides)
    outcomes = []
    for label, outcome in zip(sides, (True, False), strict=True):
        b.mark(label)
        outcomes += [outcome] * b.reachable
        b.do("move", Const(int(outcome)), targets=(result,), optional=True)
        b.jump(end)
    b.mark(end)
    return known(outcomes[0]) if len(outcomes) == 1 else TypedValue(BOOL, (result,))


def compare(b: Body, test: str, x: TypedValue, y: TypedValue, yes: str, no: str) -> None:
    if test == "!=":
        compare(b, "==", x, y, no, yes)
    elif is_known(x) and is_known(y):
        b.jump(yes if python_value(fold(b, _PYTHON[test], [x, y])) else no)
    elif test in ("==", "is") and isinstance(x.type, Maybe):
        by_presence(b, x, lambda side: compare(b, test, side, y, yes, no))
    elif test in ("==", "is") and isinstance(y.type, Maybe):
        by_presence(b, y, lambda side: compare(b, test, x, side, yes, no))
    elif test in ("==", "is") and _never_equal(x.type, y.type):
        b.jump(no)
    elif test == "is":
        _identical(b, *((x, y) if isinstance(y.type, Known) else (y, x)), yes, no)
    else:
        x, y = opened(present(b, x, "a number")), opened(present(b, y, "a number"))
        if isinstance(x.type, TupleOf) and isinstance(y.type, TupleOf):
            _tuples(b, test, x.parts, y.parts, yes, no)
        elif is_sequence(x.type):
            _lists(b, test, x, y, yes, no)
        else:
            b.branch(test, (number(b, x).only, number(b, y).only), yes, no)


def python_class(type_: Type) -> type | None:
    match type_:
        case Known(constant):
            return type(constant)
        case NumberType():
            return bool if type_ is BOOL else int
        case ListOf() | TupleOf():
            return list if isinstance(type_, ListOf) and not type_.frozen else tuple
    return None


def _never_equal(x: Type, y: Type) -> bool:
    families = (int, list, tuple, str, range, type(None))
    classes = python_class(x), python_class(y)
    first, second = ([f for f in families if each and issubclass(each, f)] for each in classes)
    return bool(first and second and first != second) or (NONE in (x, y) and x != y)


def _identical(b: Body, x: TypedValue, y: TypedValue, yes: str, no: str) -> None:
    if not (isinstance(y.type, Known) and isinstance(y.type.value, bool)):
        b.refuse("`is` compares only with None, True or False", "Use `==`.")
    if x.type is BOOL:
        b.branch("true", x.leaves, *((yes, no) if y.type.value else (no, yes)))
    else:
        number(b, x)
        b.inference.asks_if_bool = b.place
        b.jump(no)


def _tuples(
    b: Body, test: str, xs: list[TypedValue], ys: list[TypedValue], yes: str, no: str
) -> None:
    for x, y in zip(xs, ys, strict=False):
        equal, differ = b.label(), b.label()
        with b.side(b.label()):
            compare(b, "==", x, y, equal, no if test == "==" else differ)
        with b.side(differ):
            if b.reachable:
                compare(b, test, x, y, yes, no)
        b.mark(equal)
    b.jump(yes if _PYTHON[test](len(xs), len(ys)) else no)


def _lists(b: Body, test: str, x: TypedValue, y: TypedValue, yes: str, no: str) -> None:
    (x, one), (y, other) = as_items(b, x), as_items(b, y)
    if one.frozen != other.frozen:
        b.refuse(f"`{test}` cannot compare a list with a tuple", "Convert one with list(...).")
    if test == "==" and NEVER in (one.item, other.item):
        truth(b, y if one.item is NEVER else x, no, yes)
    elif test == "==":
        truth(b, calls.call_function(b, lists.equal, x, y), yes, no)
    else:
        pair = (x, y) if test in ("<", ">=") else (y, x)
        sides = (yes, no) if test in ("<", ">") else (no, yes)
        truth(b, calls.call_function(b, lists.less, *pair), *sides)


def member(b: Body, x: TypedValue, container: TypedValue, yes: str, no: str) -> None:
    container = present(b, container, "a list")
    if isinstance(container.type, Known):
        if is_known(x):
            b.jump(yes if python_value(fold(b, operator.contains, [container, x])) else no)
            return
        if isinstance(container.type.value, list | set | frozenset):
            container = known(tuple(sorted(container.type.value, key=repr)))
    container = opened(container)
    if isinstance(container.type, TupleOf) and len(container.parts) <= _LONGEST_UNROLLED:
        for part in container.parts:
            compare(b, "==", x, part, yes, onward := b.label())
            b.mark(onward)
        b.jump(no)
    else:
        truth(b, calls.call_function(b, lists.contains, as_items(b, container)[0], x), yes, no)
