"""Marks the operations that may meet a negative number. The others pay nothing for signs.

A product or a quotient is then worked out on magnitudes, and a negative index gets the length
added. A test that the bounds decide, such as a check for a negative shift, is dropped.
"""

import attrs

from tapesim.lang.ir.builder import Rewriter
from tapesim.lang.ir.instructions import (
    Branch,
    Const,
    Fail,
    Function,
    Jump,
    Module,
    Op,
    Operand,
    Var,
)
from tapesim.lang.ir.types import INT, SHORT, NumberType
from tapesim.lang.passes.bounds import Bounds, LowerBounds, low, may_be_signed, result_bounds
from tapesim.lang.passes.tidy import tidied
from tapesim.lang.runtime.items import OUT_OF_RANGE

_ZERO, _ONE = Const(0), Const(1)
_HAVE_SIGNED_FORMS = {"add", "subtract", "and", "or", "xor", "min", "max"}
_HAVE_SIGNED_FORMS |= {"shift_left", "shift_right", "low_bits"}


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
    return tidied(function.rewritten(r.code))


def _negatives(operands: tuple[Operand, ...], bounds: Bounds) -> list[bool]:
    """Which of the operands may be negative numbers."""
    return [
        isinstance(getattr(each, "type", INT), NumberType) and low(bounds, each) < 0
        for each in operands
    ]


def _operation(r: Rewriter, line: Op, bounds: Bounds) -> None:
    negative = _negatives(line.operands, bounds)
    match line.name, line.operands:
        case "abs", _ if not negative[0]:
            r.code.append(attrs.evolve(line, name="move"))
        case "subtract", _ if may_be_signed(line.targets[0].type):
            signed = any(negative) or result_bounds(line, bounds)[0] < 0
            r.code.append(attrs.evolve(line, signed=signed))
        case _ if not any(negative):
            r.code.append(line)
        case "fetch" | "store" | "remove" | "take" | "put", [items, index, *rest] if negative[1]:
            r.code.append(attrs.evolve(line, operands=(items, _from_front(r, items, index), *rest)))
        case "square", [x]:
            r.do("square", r.op("abs", x), into=line.targets)
        case "multiply" | "divide" | "modulo" | "divmod", _:
            _on_magnitudes(r, line, negative)
        case "split" | "low_bits", [x, count] if (
            getattr(count, "value", 0) != 1 or line.targets[1:]
        ):
            if isinstance(count, Const):
                mask: Operand = Const((1 << count.value) - 1)
            else:
                mask = r.op("subtract", r.op("shift_left", _ONE, count), _ONE)
            low_bits = r.op("and", x, mask, signed=True)
            if line.name == "split":
                r.op("shift_right", x, count, into=line.targets[0], signed=True)
            r.op("move", low_bits, into=line.targets[-1])
        case _:
            r.code.append(attrs.evolve(line, signed=line.name in _HAVE_SIGNED_FORMS))


def _from_front(r: Rewriter, items: Operand, index: Operand) -> Var:
    place = r.variable(SHORT)

    def add_length(negative: Operand) -> None:
        r.op(
            "add", r.op("length", items, into=r.variable(SHORT)), negative, into=place, signed=True
        )
        with r.only_if("<", place, _ZERO, signed=True):
            r.code.append(Fail(r.place, OUT_OF_RANGE))

    if isinstance(index, Const):
        add_length(index)
    else:
        r.op("move", index, into=place)
        r.do("size", index, into=())
        with r.only_if("<", place, _ZERO, signed=True):
            add_length(place)
    return place


def _on_magnitudes(r: Rewriter, line: Op, negative: list[bool]) -> None:
    """Python rounds a quotient down, so -7 // 2 is -(7 // 2) - 1, and leaves 2 - 7 % 2."""
    x, y = line.operands
    signs = [
        r.flag("<", each, _ZERO, signed=True) if may else None
        for each, may in zip(line.operands, negative, strict=True)
    ]
    sizes = [
        (Const(abs(each.value)) if isinstance(each, Const) else r.op("abs", each)) if may else each
        for each, may in zip((x, y), negative, strict=True)
    ]
    known = [each for each in signs if each]
    opposite = "!=" if known[1:] else "true"
    if line.name == "multiply":
        product = r.op("multiply", *sizes)
        with r.only_if(opposite, *known):
            r.op("negate", product, into=product)
        r.op("move", product, into=line.targets[0])
        return
    quotient, rest = r.variable(), r.variable()
    if line.name == "modulo":
        r.op("modulo", *sizes, into=rest)
    else:
        r.do("divmod", *sizes, into=(quotient, rest))
    if signs[0] and line.name != "divide":
        with r.only_if("true", signs[0]):
            r.op("negate", rest, into=rest)
    with r.only_if(opposite, *known):
        with r.only_if("true", rest):
            if line.name != "modulo":
                r.op("add", quotient, _ONE, into=quotient)
            if line.name != "divide":
                r.op("add", rest, y, into=rest, signed=True)
        if line.name != "modulo":
            r.op("negate", quotient, into=quotient)
    results = {"divide": [quotient], "modulo": [rest], "divmod": [quotient, rest]}[line.name]
    for target, result in zip(line.targets, results, strict=True):
        r.op("move", result, into=target)
