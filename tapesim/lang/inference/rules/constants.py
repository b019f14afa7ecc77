"""Operators on constants, which Python works out."""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from tapesim.lang.front import nodes
from tapesim.lang.inference.builder import Builder
from tapesim.lang.inference.coercion import number
from tapesim.lang.inference.dispatch import apply, rule
from tapesim.lang.inference.folding import attribute, evaluated, fold
from tapesim.lang.inference.values import TypedValue
from tapesim.lang.ir.types import Known, Type

_Operator = Callable[..., Any]


def _are_folded(*types: Type) -> bool:
    """A list that an operator makes is new, and may be changed, so it belongs on a tape."""
    return all(isinstance(each, Known) and not isinstance(each.value, list) for each in types)


def _digits(action: _Operator, x: int, y: int) -> int:
    """Roughly how many the result has, where that may be many."""
    if action is operator.pow:
        return (abs(x) - 1).bit_length() * y
    return {operator.lshift: y, operator.mul: x.bit_length() + y.bit_length()}.get(action, 0)


def _operator(action: _Operator, b: Builder, /, *values: TypedValue) -> TypedValue:
    match [each.type for each in values]:
        case [Known(int() as x), Known(int() as y)]:
            if _digits(action, x, y) >= b.dialect.longest_folded:
                return apply(b, action, *(number(b, each) for each in values))
    return fold(b, action, values)


for _action in (
    *(operator.add, operator.sub, operator.mul, operator.floordiv, operator.mod, operator.pow),
    *(operator.lshift, operator.rshift, operator.and_, operator.or_, operator.xor),
    *(operator.truediv, operator.matmul, operator.neg, operator.pos, operator.invert, divmod),
):
    rule(_action, when=_are_folded, first=True)(partial(_operator, _action))


@rule(nodes.Attribute)
def _attribute(b: Builder, node: nodes.Attribute, owner: TypedValue) -> TypedValue:
    return attribute(b, owner, node.name)


@rule(nodes.Evaluate)
def _evaluate(b: Builder, node: nodes.Evaluate, *values: TypedValue) -> TypedValue:
    return evaluated(b, node.expression, node.names, values)
