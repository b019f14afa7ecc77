"""Quotients and square roots that are about to be rounded or compared, and infinity."""

import math
import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from tapesim.lang import advice
from tapesim.lang.inference.branching import MIRRORED, by_case, equal_by_cases
from tapesim.lang.inference.builder import Builder
from tapesim.lang.inference.calling import call_function
from tapesim.lang.inference.coercion import coerce, number, present
from tapesim.lang.inference.dispatch import apply, decide, rule, test_rule
from tapesim.lang.inference.folding import is_known, python_value
from tapesim.lang.inference.values import TypedValue, known
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.ir.types import (
    EXTENDED,
    INT,
    Either,
    Known,
    Maybe,
    NumberType,
    TupleOf,
    Type,
    on_tape,
)
from tapesim.lang.prelude import floats, primitives

_INFINITIES = Known(math.inf), Known(-math.inf)
_PAIR = TupleOf(EXTENDED.parts)
_ROUNDED: dict[Callable[..., Any], Callable[[float], int]] = {
    **dict.fromkeys((operator.lt, operator.ge), math.ceil),
    **dict.fromkeys((operator.le, operator.gt, operator.eq), math.floor),
}
"""How to round the right side of a comparison with an integer."""


def _is_finite_float(type_: Type) -> bool:
    return isinstance(type_, Known) and type(type_.value) is float and math.isfinite(type_.value)


def _is_integer(type_: Type) -> bool:
    return isinstance(on_tape(type_, INT), NumberType | Either)


def _has_infinity(*types: Type) -> bool:
    """And nothing but integers besides. Python works out what is constant."""
    infinite = [each == EXTENDED or each in _INFINITIES for each in types]
    are_numbers = (is_so or _is_integer(t) for is_so, t in zip(infinite, types, strict=True))
    return any(infinite) and all(are_numbers) and not all(isinstance(each, Known) for each in types)


@rule(operator.truediv)
def _quotient(b: Builder, x: TypedValue, y: TypedValue, /) -> TypedValue:
    if _is_finite_float(y.type):
        return apply(b, operator.truediv, call_function(b, floats.Real.new, x), y)
    if _is_finite_float(x.type) and python_value(x).is_integer():
        x = known(int(python_value(x)))
        return apply(b, operator.truediv, call_function(b, floats.Real.new, x), y)
    dividend, divisor = (coerce(b, number(b, each), INT) for each in (x, y))
    return call_function(b, floats.quotient, dividend, y if is_known(y) else divisor)


@rule(operator.pow, when=lambda _, exponent: exponent == Known(0.5))
def _root(b: Builder, base: TypedValue, _: TypedValue, /) -> TypedValue:
    return call_function(b, floats.square_root, number(b, base))


@rule(primitives.halves_of, folds=False)
def _halves(b: Builder, constant: TypedValue) -> TypedValue:
    if not (_is_finite_float(constant.type) and (2 * python_value(constant)).is_integer()):
        b.refuse(*advice.FLOATS)
    return known(int(2 * python_value(constant)))


def _with_constant(
    test: Callable[..., Any], b: Builder, x: TypedValue, y: TypedValue, yes: str, no: str
) -> None:
    """`n < 1e6`"""
    if _is_finite_float(x.type):
        x, y, test = y, x, MIRRORED[test]
    if test is operator.eq and not python_value(y).is_integer():
        b.jump(no)
    else:
        decide(b, test, [x, known(_ROUNDED[test](python_value(y)))], yes, no)


def _pair(b: Builder, value: TypedValue) -> TypedValue:
    return TypedValue(_PAIR, coerce(b, present(b, value, "a number"), EXTENDED).leaves)


def _order(
    test: Callable[..., Any], b: Builder, x: TypedValue, y: TypedValue, yes: str, no: str
) -> None:
    if not equal_by_cases(b, test, x, y, yes, no):
        decide(b, test, [_pair(b, x), _pair(b, y)], yes, no)


@rule(operator.add, when=_has_infinity)
def _sum(b: Builder, x: TypedValue, y: TypedValue, /) -> TypedValue:
    return TypedValue(
        EXTENDED, call_function(b, floats.add_extended, _pair(b, x), _pair(b, y)).leaves
    )


@rule(operator.neg, when=_has_infinity)
def _negated(b: Builder, x: TypedValue, /) -> TypedValue:
    return TypedValue(EXTENDED, tuple(b.op(Opcode.NEGATE, INT, v).only for v in _pair(b, x).leaves))


@rule(operator.sub, when=_has_infinity)
def _difference(b: Builder, x: TypedValue, y: TypedValue, /) -> TypedValue:
    return _sum(b, x, _negated(b, y))


@rule(math.isinf)
def _is_infinite(b: Builder, x: TypedValue, /) -> TypedValue:
    return apply(b, bool, _pair(b, x).parts[0])


@test_rule(bool, when=_has_infinity)
def _truth(b: Builder, x: TypedValue, yes: str, no: str) -> None:
    if isinstance(x.type, Maybe):
        by_case(b, x, lambda side: decide(b, bool, [side], yes, no))
    else:
        decide(b, operator.ne, [x, known(0)], yes, no)


def _is_with_constant(x: Type, y: Type) -> bool:
    pairs = (x, y), (y, x)
    return any(_is_finite_float(f) and isinstance(n, NumberType | Either) for f, n in pairs)


for _test in _ROUNDED:
    test_rule(_test, when=_has_infinity)(partial(_order, _test))
    test_rule(_test, when=_is_with_constant)(partial(_with_constant, _test))
