"""Truth, comparisons, `is` and `in`. Each jumps to one of two labels."""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from tapesim.lang.front.nodes import Form, Question
from tapesim.lang.inference.branching import as_bool, by_case, equal_by_cases
from tapesim.lang.inference.builder import Builder
from tapesim.lang.inference.calling import call_function
from tapesim.lang.inference.coercion import (
    as_items,
    described,
    is_sequence,
    number,
    opened,
    present,
    python_class,
    refuse_value,
    stored,
)
from tapesim.lang.inference.dispatch import decide, rule, statement, test_rule
from tapesim.lang.inference.folding import fold, is_known, python_value
from tapesim.lang.inference.values import TypedValue, known
from tapesim.lang.ir.opcodes import Test
from tapesim.lang.ir.types import (
    BLOCK,
    BOOL,
    CHAR,
    NEVER,
    UNSET,
    Character,
    Closure,
    Either,
    Known,
    ListOf,
    Maybe,
    NumberType,
    Suspended,
    TupleOf,
    Type,
)
from tapesim.lang.prelude import lists

_Comparison = Callable[[Any, Any], Any]
_TESTS: dict[_Comparison, Test] = {
    **{operator.lt: Test.LESS, operator.le: Test.AT_MOST, operator.eq: Test.EQUAL},
    **{operator.gt: Test.GREATER, operator.ge: Test.AT_LEAST},
}
_LONGEST_UNROLLED = 8


@test_rule(bool)
def _truth(b: Builder, value: TypedValue, yes: str, no: str) -> None:
    match value.type:
        case Known(constant):
            holds = constant if isinstance(constant, int) else python_value(fold(b, bool, [value]))
            b.jump(yes if holds else no)
        case Maybe():
            by_case(b, value, lambda side: decide(b, bool, [side], yes, no))
        case Either():
            _truth(b, number(b, value), yes, no)
        case TupleOf() | Closure() | Character() | Suspended():
            b.jump(no if value.type == TupleOf(()) else yes)
        case ListOf(item) if item is NEVER:
            b.jump(no)
        case _ if value.type is BLOCK or isinstance(value.type, NumberType | ListOf):
            b.branch(Test.TRUE, value.leaves, yes, no)
        case _:
            refuse_value(b, value, "a number or a list")


@test_rule(operator.ne)
def _unequal(b: Builder, x: TypedValue, y: TypedValue, yes: str, no: str) -> None:
    decide(b, operator.eq, [x, y], no, yes)


def _compare(
    test: _Comparison, b: Builder, x: TypedValue, y: TypedValue, yes: str, no: str
) -> None:
    if is_known(x) and is_known(y):
        b.jump(yes if python_value(fold(b, test, [x, y])) else no)
    elif equal_by_cases(b, test, x, y, yes, no):
        return
    elif test in (operator.eq, operator.is_) and _never_equal(x.type, y.type):
        b.jump(no)
    elif test is operator.is_:
        _identical(b, *((x, y) if isinstance(y.type, Known) else (y, x)), yes, no)
    else:
        x, y = opened(present(b, x, "a number")), opened(present(b, y, "a number"))
        if isinstance(x.type, TupleOf) and isinstance(y.type, TupleOf):
            _tuples(b, test, x.parts, y.parts, yes, no)
        elif b.on_tape(x.type) == b.on_tape(y.type) == CHAR:
            b.branch(_TESTS[test], (stored(b, x).only, stored(b, y).only), yes, no)
        elif is_sequence(x.type):
            _lists(b, _TESTS[test], x, y, yes, no)
        else:
            b.branch(_TESTS[test], (number(b, x).only, number(b, y).only), yes, no)


def _outcome(test: Callable[..., Any], b: Builder, *values: TypedValue) -> TypedValue:
    return as_bool(b, partial(decide, b, test, values))


for _test in (*_TESTS, operator.is_):
    test_rule(_test)(partial(_compare, _test))
for _test in (*_TESTS, operator.ne):
    rule(_test)(lambda b, x, y, /, *, _test=_test: _outcome(_test, b, x, y))
rule(bool)(lambda b, x, /: _outcome(bool, b, x))


def _never_equal(x: Type, y: Type) -> bool:
    families = (int, list, tuple, str, range)
    classes = [python_class(each.inner if isinstance(each, Either) else each) for each in (x, y)]
    first, second = ([f for f in families if each and issubclass(each, f)] for each in classes)
    return bool(first and second and first != second)


def _identical(b: Builder, x: TypedValue, y: TypedValue, yes: str, no: str) -> None:
    if not (isinstance(y.type, Known) and isinstance(y.type.value, bool)):
        b.refuse(
            "`is` compares only with None, True or False",
            "Use `==`, which changes the answer for lists that are equal but not the same.",
        )
    if x.type is BOOL:
        b.branch(Test.TRUE, x.leaves, *((yes, no) if y.type.value else (no, yes)))
    else:
        number(b, x)
        b.bools.asked_at = b.place
        b.jump(no)


def _tuples(
    b: Builder, test: _Comparison, xs: list[TypedValue], ys: list[TypedValue], yes: str, no: str
) -> None:
    for x, y in zip(xs, ys, strict=False):
        equal, differ = b.label(), b.label()
        with b.side(b.label()):
            decide(b, operator.eq, [x, y], equal, no if test is operator.eq else differ)
        with b.side(differ):
            if b.reachable:
                decide(b, test, [x, y], yes, no)
        b.mark(equal)
    b.jump(yes if test(len(xs), len(ys)) else no)


def _lists(b: Builder, test: Test, x: TypedValue, y: TypedValue, yes: str, no: str) -> None:
    (x, one), (y, other) = as_items(b, x), as_items(b, y)
    if one.frozen != other.frozen:
        b.refuse(
            f"`{test}` cannot compare {described(one)} with {described(other)}",
            "Convert one with list(...).",
        )
    if test is Test.EQUAL and NEVER in (one.item, other.item):
        _truth(b, y if one.item is NEVER else x, no, yes)
    elif test is Test.EQUAL:
        _truth(b, call_function(b, lists.equal, x, y), yes, no)
    else:
        pair = (x, y) if test in (Test.LESS, Test.AT_LEAST) else (y, x)
        sides = (yes, no) if test in (Test.LESS, Test.GREATER) else (no, yes)
        _truth(b, call_function(b, lists.less, *pair), *sides)


@test_rule(Form.IS_IN)
def _member(b: Builder, x: TypedValue, container: TypedValue, yes: str, no: str) -> None:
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
            decide(b, operator.eq, [x, part], yes, onward := b.label())
            b.mark(onward)
        b.jump(no)
    else:
        _truth(b, call_function(b, lists.contains, as_items(b, container)[0], x), yes, no)


@statement(Form.IS_KNOWN)
def _is_known(b: Builder, line: Question) -> None:
    values = [b.read(each, raw=True) for each in line.operands]
    b.jump(line.yes if all(is_known(v) and v.type != UNSET for v in values) else line.no)


@statement(Form.IS_SET)
def _is_set(b: Builder, line: Question) -> None:
    value = b.read(line.operands[0], raw=True)
    if isinstance(value.type, Maybe) and value.type.absent == UNSET:
        b.branch(Test.TRUE, value.leaves[:1], line.yes, line.no)
    else:
        b.jump(line.no if value.type == UNSET else line.yes)
