"""Picks the operation, and the type of the result, for each of Python's operators on numbers."""

import math
import operator
from functools import partial

from tapesim.lang.front import nodes
from tapesim.lang.front.nodes import Form
from tapesim.lang.inference.builder import Builder
from tapesim.lang.inference.calling import call_function
from tapesim.lang.inference.coercion import (
    coerce,
    number,
    present,
    result_type,
    short_type,
)
from tapesim.lang.inference.dispatch import apply, rule
from tapesim.lang.inference.values import TypedValue, known, single
from tapesim.lang.ir.instructions import Const, Operand
from tapesim.lang.ir.opcodes import LONGEST_UNROLLED_SHIFT, Opcode, Test
from tapesim.lang.ir.types import (
    BIG,
    BOOL,
    INT,
    WORD,
    Either,
    Known,
    NumberType,
    TupleOf,
    Type,
    contains,
)
from tapesim.lang.prelude import numbers


def _narrower(b: Builder, x: TypedValue, y: TypedValue) -> Type:
    """Nothing is longer than the shorter operand, in `x & y` or in `x % y`."""
    wider = result_type(b, x, y)
    return WORD if wider is BIG and x.type != y.type else wider


def _constant(value: TypedValue) -> int | None:
    return value.only.value if isinstance(value.only, Const) else None


def _exponent(value: TypedValue) -> int | None:
    """k, if the value is the constant 2^k and k is small."""
    constant = _constant(value)
    if constant and 0 < constant <= 1 << LONGEST_UNROLLED_SHIFT and constant.bit_count() == 1:
        return constant.bit_length() - 1
    return None


def _pair(b: Builder, x: TypedValue, y: TypedValue) -> tuple[TypedValue, TypedValue]:
    x, y = present(b, x, "a number"), present(b, y, "a number")
    return number(b, x), number(b, y)


def _constant_last(b: Builder, x: TypedValue, y: TypedValue) -> tuple[TypedValue, TypedValue]:
    x, y = _pair(b, x, y)
    return (x, y) if _constant(x) is None else (y, x)


@rule(operator.add)
def _add(b: Builder, x: TypedValue, y: TypedValue, /) -> TypedValue:
    x, y = _constant_last(b, x, y)
    return b.op(Opcode.ADD, result_type(b, x, y), x.only, y.only)


@rule(operator.sub)
def _subtract(b: Builder, x: TypedValue, y: TypedValue, /) -> TypedValue:
    x, y = _pair(b, x, y)
    return b.op(Opcode.SUBTRACT, result_type(b, x, y), x.only, y.only)


@rule(operator.mul)
def _multiply(b: Builder, x: TypedValue, y: TypedValue, /) -> TypedValue:
    x, y = _constant_last(b, x, y)
    if (digits := _exponent(y)) is not None:
        return b.op(Opcode.SHIFT_LEFT, result_type(b, x), x.only, Const(digits))
    return b.op(Opcode.MULTIPLY, result_type(b, x, y), x.only, y.only)


@rule(operator.floordiv)
def _divide(b: Builder, x: TypedValue, y: TypedValue, /) -> TypedValue:
    x, y = _pair(b, x, y)
    if (digits := _exponent(y)) is not None:
        return b.op(Opcode.SHIFT_RIGHT, result_type(b, x), x.only, Const(digits))
    return b.op(Opcode.DIVIDE, _left_type(b, x, y), x.only, y.only)


@rule(operator.mod)
def _modulo(b: Builder, x: TypedValue, y: TypedValue, /) -> TypedValue:
    x, y = _pair(b, x, y)
    if (digits := _exponent(y)) is not None:
        return b.op(Opcode.LOW_BITS, short_type(b, x), x.only, Const(digits))
    return b.op(Opcode.MODULO, _narrower(b, x, y), x.only, y.only)


@rule(operator.matmul)
def _matrix_product(b: Builder, x: TypedValue, y: TypedValue, /) -> TypedValue:
    b.refuse("`@` is not in the language", "Multiply matrices with loops.")


def _shift(opcode: Opcode, b: Builder, x: TypedValue, y: TypedValue, /) -> TypedValue:
    x, y = _pair(b, x, y)
    return b.op(opcode, _left_type(b, x, y), x.only, _count(b, y))


def _bitwise(opcode: Opcode, b: Builder, x: TypedValue, y: TypedValue, /) -> TypedValue:
    """Of two bools it is a bool."""
    both = [present(b, each, "a number") for each in (x, y)]
    x, y = (_constant_last if opcode is Opcode.AND else _pair)(b, *both)
    if x.type is BOOL and y.type is BOOL:
        return b.op(opcode, BOOL, x.only, y.only)
    mask = _constant(y) if opcode is Opcode.AND else None
    if mask and (mask == 1 or (x.type is INT and _exponent(number(b, known(mask + 1))))):
        result = b.op(Opcode.LOW_BITS, short_type(b, x), x.only, Const(mask.bit_length()))
    else:
        type_ = _narrower(b, x, y) if opcode is Opcode.AND else result_type(b, x, y)
        result = b.op(opcode, type_, x.only, y.only)
    if not all(contains(b.on_tape(each.type), BOOL) for each in both):
        return result
    flags = [coerce(b, each, Either(INT)).leaves[0] for each in both]
    return TypedValue(Either(result.type), (b.op(Opcode.AND, BOOL, *flags).only, result.only))


rule(operator.lshift)(partial(_shift, Opcode.SHIFT_LEFT))
rule(operator.rshift)(partial(_shift, Opcode.SHIFT_RIGHT))
rule(operator.and_)(partial(_bitwise, Opcode.AND))
rule(operator.or_)(partial(_bitwise, Opcode.OR))
rule(operator.xor)(partial(_bitwise, Opcode.XOR))


def _left_type(b: Builder, x: TypedValue, y: TypedValue) -> Type:
    """For a shift or a quotient: that of the left operand, unless the right is an `int`."""
    return INT if y.type is INT else result_type(b, x)


def _count(b: Builder, count: TypedValue) -> Operand:
    constant = _constant(count)
    if constant is not None and constant < 0:
        b.fault("a shift by a negative count")
    if constant is None and count.type is INT:
        b.fault_if(Test.LESS, (count.only, Const(0)), "a shift by a negative count", on=True)
    return count.only


@rule(operator.pow)
def _power(b: Builder, base: TypedValue, exponent: TypedValue, /) -> TypedValue:
    base, exponent = _pair(b, base, exponent)
    if _constant(exponent) in (2, 3, 4):
        square = b.op(Opcode.SQUARE, result_type(b, base), base.only)
        if _constant(exponent) == 3:
            return _multiply(b, square, base)
        return square if _constant(exponent) == 2 else _power(b, square, number(b, known(2)))
    if _constant(base) == 2:
        if exponent.type is INT:
            b.fault_if(Test.LESS, (exponent.only, Const(0)), numbers.NEGATIVE_POWER, on=True)
        return b.op(Opcode.SHIFT_LEFT, short_type(b, exponent), Const(1), exponent.only)
    return call_function(b, numbers.power, base, exponent)


@rule(Form.LOW_BITS)
def _low_bits(b: Builder, x: TypedValue, count: TypedValue) -> TypedValue:
    """x % (1 << count)"""
    if isinstance(count.type, Known):
        return apply(b, operator.mod, x, apply(b, operator.lshift, known(1), count))
    x, count = number(b, x), number(b, count)
    return b.op(Opcode.LOW_BITS, _left_type(b, x, count), x.only, _count(b, count))


@rule(Form.SPLIT)
def _split(b: Builder, x: TypedValue, count: TypedValue) -> TypedValue:
    """divmod(x, 1 << count)"""
    if isinstance(count.type, Known):
        return apply(b, divmod, x, apply(b, operator.lshift, known(1), count))
    x, count = number(b, x), number(b, count)
    return b.op(Opcode.SPLIT, TupleOf((_left_type(b, x, count),) * 2), x.only, _count(b, count))


@rule(divmod)
def _quotient_and_remainder(b: Builder, x: TypedValue, y: TypedValue, /) -> TypedValue:
    x, y = number(b, x), number(b, y)
    if (digits := _exponent(y)) is not None:
        return b.op(
            Opcode.SPLIT, TupleOf((result_type(b, x), short_type(b, x))), x.only, Const(digits)
        )
    both = TupleOf((_left_type(b, x, y), _narrower(b, x, y)))
    return b.op(Opcode.DIVMOD, both, x.only, y.only)


@rule(operator.pos, int, round, math.floor, math.ceil, math.trunc, operator.index)
def _integer(b: Builder, x: TypedValue, /) -> TypedValue:
    x = number(b, x)
    return b.op(Opcode.MOVE, result_type(b, x), x.only)


@rule(operator.neg)
def _negate(b: Builder, x: TypedValue, /) -> TypedValue:
    return b.op(Opcode.NEGATE, INT, number(b, x).only)


@rule(operator.invert)
def _invert(b: Builder, x: TypedValue, /) -> TypedValue:
    return b.op(Opcode.SUBTRACT, INT, _negate(b, x).only, Const(1))


@rule(abs)
def _absolute(b: Builder, x: TypedValue, /) -> TypedValue:
    x = number(b, x)
    return b.op(Opcode.ABS if x.type is INT else Opcode.MOVE, result_type(b, x), x.only)


_METHODS = {"bit_length": Opcode.BIT_LENGTH, "bit_count": Opcode.BIT_COUNT}


@rule(nodes.Method, when=lambda owner, *_: isinstance(owner, NumberType | Either))
def _method(b: Builder, node: nodes.Method, owner: TypedValue, *given: TypedValue) -> TypedValue:
    owner = number(b, present(b, owner))
    if node.name not in _METHODS or given:
        problem = f".{node.name}() is not in the language"
        b.refuse(problem, "A number has bit_length() and bit_count().")
    return b.op(_METHODS[node.name], short_type(b, owner), owner.only)


@rule(Form.SIZE)
def _size(b: Builder, *values: TypedValue) -> TypedValue:
    b.do(Opcode.SIZE, *(each.only for each in values if isinstance(each.type, NumberType)))
    return known(None)


@rule(Form.COUNTER)
def _counter(b: Builder, first: TypedValue, *others: TypedValue) -> TypedValue:
    """A loop's counter. It is an int, not a Word, if it may go below zero."""
    first = number(b, first)
    signed = any(number(b, each).type is INT for each in others)
    target = b.temporary(INT if signed else result_type(b, first))
    b.do(Opcode.MOVE, first.only, targets=(target,))
    return single(target)
