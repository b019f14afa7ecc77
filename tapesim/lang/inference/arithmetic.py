"""Picks the operation, and the type of the result, for each of Python's operators on numbers."""

import operator
from collections.abc import Callable
from typing import Any

from tapesim.lang import advice
from tapesim.lang.inference import calls, sequences
from tapesim.lang.inference.body import Body
from tapesim.lang.inference.coercion import LONGEST_CONSTANT, is_sequence, number, present
from tapesim.lang.inference.folding import fold
from tapesim.lang.inference.values import TypedValue, known, single
from tapesim.lang.ir.instructions import Const, Operand
from tapesim.lang.ir.types import BIG, BOOL, INT, WORD, Known, TupleOf, Type, contains, join_all
from tapesim.lang.prelude import numbers

LONGEST_UNROLLED_SHIFT = 24
_LONGEST_FOLDED = 1 << 24
_PYTHON: dict[str, Callable[..., Any]] = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "//": operator.floordiv},
    **{"%": operator.mod, "**": operator.pow, "<<": operator.lshift, ">>": operator.rshift},
    **{"&": operator.and_, "|": operator.or_, "^": operator.xor},
    **{"/": operator.truediv, "@": operator.matmul},
}
_UNARY: dict[str, Callable[..., Any]] = {"-": operator.neg, "+": operator.pos, "~": operator.invert}
_NAMES = {"+": "add", "-": "subtract", "*": "multiply", "&": "and", "|": "or", "^": "xor"}


def result_type(b: Body, *operands: TypedValue) -> Type:
    return join_all((b.literal, *(each.type for each in operands)))


def short_type(b: Body, *operands: TypedValue) -> Type:
    """For a length or a few digits: a Word, unless it comes from an `int`."""
    return INT if any(contains(each.type, INT) for each in operands) else b.literal


def _narrower(b: Body, x: TypedValue, y: TypedValue) -> Type:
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


def _worth_folding(b: Body, sign: str, x: object, y: object) -> bool:
    if isinstance(x, list) or isinstance(y, list):
        return False
    if not (isinstance(x, int) and isinstance(y, int)):
        return True
    lengths = {"**": (abs(x) - 1).bit_length() * y, "<<": y, "*": x.bit_length() + y.bit_length()}
    return lengths.get(sign, 0) < (_LONGEST_FOLDED if b.template.natural else LONGEST_CONSTANT)


def binary(b: Body, sign: str, x: TypedValue, y: TypedValue) -> TypedValue:
    constants = [each.type.value for each in (x, y) if isinstance(each.type, Known)]
    if constants[1:] and _worth_folding(b, sign, *constants):
        return fold(b, _PYTHON[sign], [x, y])
    x, y = present(b, x, "a number"), present(b, y, "a number")
    if sign == "+" and is_sequence(x.type):
        return sequences.joined(b, x, y)
    if sign == "*" and (is_sequence(x.type) or is_sequence(y.type)):
        return sequences.repeated(b, *((x, y) if is_sequence(x.type) else (y, x)))
    if sign == "**" and isinstance(y.type, Known) and y.type.value == 0.5:
        b.refuse(advice.FLOATS[0], "Write math.isqrt(n), which is exact.")
    x, y = number(b, x), number(b, y)
    if sign in "+*&" and _constant(x) is not None:
        x, y = y, x
    match sign:
        case "/":
            b.refuse("`/` gives a float, and a machine has none", "Divide with `//`.")
        case "@":
            b.refuse("`@` is not in the language", "Multiply matrices with loops.")
        case "**":
            return _power(b, x, y)
        case "<<" | ">>":
            name = "shift_left" if sign == "<<" else "shift_right"
            return b.op(name, _left_type(b, x, y), x.only, _count(b, y))
        case "*" | "//" if (digits := _exponent(y)) is not None:
            name = "shift_left" if sign == "*" else "shift_right"
            return b.op(name, result_type(b, x), x.only, Const(digits))
        case "//":
            return b.op("divide", _left_type(b, x, y), x.only, y.only)
        case "%" if (digits := _exponent(y)) is not None:
            return b.op("low_bits", short_type(b, x), x.only, Const(digits))
        case "%":
            return b.op("modulo", _narrower(b, x, y), x.only, y.only)
        case "&" | "|" | "^" if x.type is BOOL and y.type is BOOL:
            return b.op(_NAMES[sign], BOOL, x.only, y.only)
        case "&" if _constant(y) == 1:
            return b.op("low_bits", short_type(b, x), x.only, Const(1))
        case "&":
            return b.op("and", _narrower(b, x, y), x.only, y.only)
    return b.op(_NAMES[sign], result_type(b, x, y), x.only, y.only)


def _left_type(b: Body, x: TypedValue, y: TypedValue) -> Type:
    """For a shift or a quotient: that of the left operand, unless the right is an `int`."""
    return INT if y.type is INT else result_type(b, x)


def _count(b: Body, count: TypedValue) -> Operand:
    constant = _constant(count)
    if constant is not None and constant < 0:
        b.fault("a shift by a negative count")
    if constant is None and count.type is INT:
        b.fault_if("<", (count.only, Const(0)), "a shift by a negative count", on=True)
    return count.only


def _power(b: Body, base: TypedValue, exponent: TypedValue) -> TypedValue:
    if _constant(exponent) in (2, 3, 4):
        square = b.op("square", result_type(b, base), base.only)
        if _constant(exponent) == 3:
            return binary(b, "*", square, base)
        return square if _constant(exponent) == 2 else _power(b, square, number(b, known(2)))
    if _constant(base) == 2:
        if exponent.type is INT:
            b.fault_if("<", (exponent.only, Const(0)), numbers.NEGATIVE_POWER, on=True)
        return b.op("shift_left", short_type(b, exponent), Const(1), exponent.only)
    return calls.call_function(b, numbers.power, base, exponent)


def low_bits(b: Body, x: TypedValue, count: TypedValue) -> TypedValue:
    """x % (1 << count)"""
    if isinstance(count.type, Known):
        return binary(b, "%", x, binary(b, "<<", known(1), count))
    x, count = number(b, x), number(b, count)
    return b.op("low_bits", _left_type(b, x, count), x.only, _count(b, count))


def split(b: Body, x: TypedValue, count: TypedValue) -> TypedValue:
    """divmod(x, 1 << count)"""
    if isinstance(count.type, Known):
        return quotient_and_remainder(b, x, binary(b, "<<", known(1), count))
    x, count = number(b, x), number(b, count)
    return b.op("split", TupleOf((_left_type(b, x, count),) * 2), x.only, _count(b, count))


def quotient_and_remainder(b: Body, x: TypedValue, y: TypedValue) -> TypedValue:
    if isinstance(x.type, Known) and isinstance(y.type, Known):
        return fold(b, divmod, [x, y])
    x, y = number(b, x), number(b, y)
    if (digits := _exponent(y)) is not None:
        return b.op("split", TupleOf((result_type(b, x), short_type(b, x))), x.only, Const(digits))
    both = TupleOf((_left_type(b, x, y), _narrower(b, x, y)))
    return b.op("divmod", both, x.only, y.only)


def unary(b: Body, sign: str, x: TypedValue) -> TypedValue:
    if isinstance(x.type, Known):
        return fold(b, _UNARY[sign], [x])
    x = number(b, x)
    if sign == "+":
        return b.op("move", result_type(b, x), x.only)
    negated = b.op("negate", INT, x.only)
    return negated if sign == "-" else b.op("subtract", INT, negated.only, Const(1))


def counter(b: Body, first: TypedValue, *others: TypedValue) -> TypedValue:
    """A loop's counter. It is an int, not a Word, if it may go below zero."""
    first = number(b, first)
    signed = any(number(b, each).type is INT for each in others)
    target = b.temporary(INT if signed else result_type(b, first))
    b.do("move", first.only, targets=(target,))
    return single(target)
