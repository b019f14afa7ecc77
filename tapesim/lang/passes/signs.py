"""Marks the operations that may meet a negative number. The others pay nothing for signs.

A product or a quotient is then worked out on magnitudes. A test that the bounds decide,
such as a check for a negative shift, is dropped.
"""

import attrs

from tapesim.lang.ir.builder import Rewriter
from tapesim.lang.ir.instructions import (
    Branch,
    Const,
    Function,
    Jump,
    Module,
    Op,
    Operand,
)
from tapesim.lang.ir.opcodes import LONGEST_UNROLLED_SHIFT, Opcode, Test
from tapesim.lang.ir.types import NumberType
from tapesim.lang.passes.bounds import Bounds, LowerBounds, low, may_be_signed, result_bounds
from tapesim.lang.passes.simplify import simplified

_ZERO, _ONE = Const(0), Const(1)


def mark_signs(module: Module) -> Module:
    bounds = LowerBounds(module)
    return module.replacing(_marked(module.functions[name], bounds) for name in bounds.before)


def _marked(function: Function, found: LowerBounds) -> Function:
    r = Rewriter(function.place, "s")
    for line, bounds in zip(function.code, found.before[function.name], strict=True):
        r.place = line.place
        if bounds is None:
            r.code.append(line)
        elif isinstance(line, Op):
            _operation(r, line, bounds)
        elif isinstance(line, Branch):
            yes, no = found.after(function, line, bounds)
            if yes is None or no is None:
                r.code.append(Jump(line.place, line.no if yes is None else line.yes))
            else:
                r.code.append(attrs.evolve(line, signed=any(_negatives(line.operands, bounds))))
        else:
            r.code.append(line)
    return simplified(function.rewritten(r.code))


def _negatives(operands: tuple[Operand, ...], bounds: Bounds) -> list[bool]:
    """Which of the operands may be negative numbers."""
    return [
        (isinstance(each, Const) or isinstance(each.type, NumberType)) and low(bounds, each) < 0
        for each in operands
    ]


def _operation(r: Rewriter, line: Op, bounds: Bounds) -> None:
    negative = _negatives(line.operands, bounds)
    match line.opcode, line.operands:
        case Opcode.ABS, _ if not negative[0]:
            r.code.append(attrs.evolve(line, opcode=Opcode.MOVE))
        case Opcode.SUBTRACT, _ if may_be_signed(line.targets[0].type):
            signed = any(negative) or result_bounds(line, bounds)[0] < 0
            r.code.append(attrs.evolve(line, signed=signed))
        case _ if not any(negative):
            r.code.append(line)
        case Opcode.SQUARE, [x]:
            r.do(Opcode.SQUARE, r.op(Opcode.ABS, x), into=line.targets)
        case Opcode.MULTIPLY | Opcode.DIVIDE | Opcode.MODULO | Opcode.DIVMOD, _:
            _on_magnitudes(r, line, negative)
        case Opcode.LOW_BITS, [_, Const(count)] if count <= LONGEST_UNROLLED_SHIFT:
            r.code.append(attrs.evolve(line, signed=True))
        case Opcode.SPLIT, [x, Const(count) as digits] if count <= LONGEST_UNROLLED_SHIFT:
            low_bits = r.op(Opcode.LOW_BITS, x, digits, signed=True)
            r.op(Opcode.SHIFT_RIGHT, x, digits, into=line.targets[0], signed=True)
            r.op(Opcode.MOVE, low_bits, into=line.targets[1])
        case Opcode.SPLIT | Opcode.LOW_BITS, [x, count]:
            if isinstance(count, Const):
                mask: Operand = Const((1 << count.value) - 1)
            else:
                mask = r.op(Opcode.SUBTRACT, r.op(Opcode.SHIFT_LEFT, _ONE, count), _ONE)
            low_bits = r.op(Opcode.AND, x, mask, signed=True)
            if line.opcode is Opcode.SPLIT:
                r.op(Opcode.SHIFT_RIGHT, x, count, into=line.targets[0], signed=True)
            r.op(Opcode.MOVE, low_bits, into=line.targets[-1])
        case _:
            r.code.append(attrs.evolve(line, signed=line.operation.signed_form))


def _on_magnitudes(r: Rewriter, line: Op, negative: list[bool]) -> None:
    """Python rounds a quotient down, so -7 // 2 is -(7 // 2) - 1, and leaves 2 - 7 % 2."""
    x, y = line.operands
    signs = [
        r.flag(Test.LESS, each, _ZERO, signed=True) if may else None
        for each, may in zip(line.operands, negative, strict=True)
    ]
    sizes = [
        (Const(abs(each.value)) if isinstance(each, Const) else r.op(Opcode.ABS, each))
        if may
        else each
        for each, may in zip((x, y), negative, strict=True)
    ]
    known = [each for each in signs if each]
    opposite = Test.UNEQUAL if known[1:] else Test.TRUE
    if line.opcode is Opcode.MULTIPLY:
        product = r.op(Opcode.MULTIPLY, *sizes)
        with r.only_if(opposite, *known):
            r.op(Opcode.NEGATE, product, into=product)
        r.op(Opcode.MOVE, product, into=line.targets[0])
        return
    quotient, rest = r.variable(), r.variable()
    if line.opcode is Opcode.MODULO:
        r.op(Opcode.MODULO, *sizes, into=rest)
    else:
        r.do(Opcode.DIVMOD, *sizes, into=(quotient, rest))
    if signs[0] and line.opcode is not Opcode.DIVIDE:
        with r.only_if(Test.TRUE, signs[0]):
            r.op(Opcode.NEGATE, rest, into=rest)
    with r.only_if(opposite, *known):
        with r.only_if(Test.TRUE, rest):
            if line.opcode is not Opcode.MODULO:
                r.op(Opcode.ADD, quotient, _ONE, into=quotient)
            if line.opcode is not Opcode.DIVIDE:
                r.op(Opcode.ADD, rest, y, into=rest, signed=True)
        if line.opcode is not Opcode.MODULO:
            r.op(Opcode.NEGATE, quotient, into=quotient)
    results = {Opcode.DIVIDE: [quotient], Opcode.MODULO: [rest], Opcode.DIVMOD: [quotient, rest]}[
        line.opcode
    ]
    for target, result in zip(line.targets, results, strict=True):
        r.op(Opcode.MOVE, result, into=target)
