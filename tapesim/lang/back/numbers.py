"""Emits the operations on numbers."""

import operator
from typing import TYPE_CHECKING, Any

from tapesim.lang.back import calls, tests
from tapesim.lang.back.kinds import BIG, WORD, Kind
from tapesim.lang.back.path import Slot
from tapesim.lang.back.tapes import others
from tapesim.lang.back.trees import Subtree
from tapesim.lang.inference.arithmetic import LONGEST_UNROLLED_SHIFT
from tapesim.lang.ir.instructions import Const, Op
from tapesim.lang.runtime import arithmetic, counters, signed
from tapesim.lang.tapes import DIGITS, ONE, Tape

if TYPE_CHECKING:
    from tapesim.lang.back.expression import Expression

_ONE_PASS = {"add": operator.add, "subtract": operator.sub, "and": operator.and_}
_ONE_PASS |= {"or": operator.or_, "xor": operator.xor}

InPlace = tuple[Any, ...]
"""A routine that changes a top number, and its arguments after the tape."""


def _shifter(line: Op) -> Any:
    return getattr(signed if line.signed else arithmetic, line.name)


def in_place_form(line: Op) -> InPlace | None:
    """How the operation changes its first operand where that lies, if it can."""
    if line.name in ("negate", "abs"):
        return (signed.negate if line.name == "negate" else signed.drop_sign,)
    constant = getattr(line.operands[-1], "value", None) if line.operands[1:] else None
    if constant == 1 and line.name in ("add", "subtract"):
        if line.signed:
            return signed.count, line.name == "add"
        return (counters.increment if line.name == "add" else counters.decrement,)
    if line.name in ("shift_left", "shift_right") and constant is not None:
        return (_shifter(line), constant) if constant <= LONGEST_UNROLLED_SHIFT else None
    return None


def emit(
    e: "Expression", line: Op, operands: tuple[Subtree, ...], kinds: list[Kind], hint: Tape | None
) -> list[Slot]:
    first, last, kind = operands[0], operands[-1], kinds[0]
    if form := in_place_form(line):
        number = e.on_top(e.value(first, hint), hint)
        e.path.run(form[0], e.path.tape_of(number), *form[1:])
        return [number]
    match line.name:
        case "add" | "subtract" | "and" | "or" | "xor":
            return [_combine(e, line, *e.two_numbers(first, last), kind, hint)]
        case "multiply" | "square" if line.detail:
            factors = e.two_numbers(first, last) if operands[1:] else (e.value(first),)
            return calls.call_multiplier(e, line.detail, factors)
        case "multiply":
            return [_multiply_words(e, *e.two_numbers(first, last), kind, hint)]
        case "square":
            a = e.on_top(e.value(first))
            twin = e.path.copy(a, e.path.roomiest(a.kind, e.path.tape_of(a)))
            return [_multiply_words(e, a, twin, kind, hint)]
        case "shift_left" | "shift_right":
            number, count = e.both_on_top(*e.two_numbers(first, last), hint)
            e.path.run(_shifter(line), e.path.tape_of(number), e.path.tape_of(count))
            e.path.forget(count)
            return [number]
        case "low_bits" if isinstance(last, Const) and last.value == 1:
            odd, even = tests.is_odd(e, first, line.signed)
            return e.merge(
                [(odd, lambda: [e.value(last, hint)]), (even, lambda: [e.value(Const(0), hint)])]
            )
        case "low_bits" | "split":
            return _wanted(e, line, *_split(e, first, last))
        case "divide" | "modulo" | "divmod":
            a, b = e.both_on_top(*e.two_numbers(first, last))
            return (
                _by_divider(e, line, a, b) if line.detail else _wanted(e, line, *_divide(e, a, b))
            )
        case "min" | "max":
            return _extreme(e, line, *e.both_on_top(*e.two_numbers(first, last)))
    slot = e.value(first)
    source = e.path.tape_of(slot)
    total = e.destination(WORD, hint, source)
    e.spend(slot)
    e.path.descend_to(slot)
    counted = {"bit_length": DIGITS, "bit_count": (ONE,)}[line.name]
    e.path.run(counters.count_cells, source, total, slot.kind.shape, counted)
    return [e.path.add(total, WORD)]


def _combine(e: "Expression", line: Op, a: Slot, b: Slot, kind: Kind, hint: Tape | None) -> Slot:
    x, y = e.readers(a, b)
    kept = [reader.tape for reader in (x, y) if not reader.erased]
    target = e.destination(kind, hint, *([] if hint else kept))
    scratch = others(x.tape, y.tape, target)[0]
    routine: Any = signed.bitwise if line.signed else arithmetic.combine
    operation: object = _ONE_PASS[line.name]
    if line.signed and line.name in ("add", "subtract"):
        routine, operation = signed.add, line.name == "subtract"
    e.path.run(routine, x.tape, y.tape, scratch, operation, x.erased, y.erased)
    return e.path.settle(scratch, target, kind, *kept, has_sign=line.signed)


def _multiply_words(e: "Expression", a: Slot, b: Slot, kind: Kind, hint: Tape | None) -> Slot:
    a, b = e.both_on_top(a, b)
    x, y = e.path.tape_of(a), e.path.tape_of(b)
    e.path.forget(a, b)
    target = e.destination(kind, hint)
    scratch = others(x, y, target)[0]
    e.path.run(arithmetic.multiply_words, x, y, scratch)
    return e.path.settle(scratch, target, kind)


def _wanted(e: "Expression", line: Op, quotient: Slot, rest: Slot) -> list[Slot]:
    if line.targets[1:]:
        return [quotient, rest]
    e.path.discard(rest if line.name == "divide" else quotient)
    return [quotient if line.name == "divide" else rest]


def _divide(e: "Expression", a: Slot, b: Slot) -> tuple[Slot, Slot]:
    x, y = e.path.tape_of(a), e.path.tape_of(b)
    quotient = e.path.roomiest(a.kind, x, y)
    e.path.run(arithmetic.long_divide, x, y, quotient, others(x, y, quotient)[0])
    e.path.forget(b)
    return e.path.add(quotient, a.kind), e.retyped(a, WORD if b.kind.is_word else a.kind)


def _by_divider(e: "Expression", line: Op, a: Slot, b: Slot) -> list[Slot]:
    """A short quotient, as in Euclid's algorithm, is not worth a call."""
    x, y = e.path.tape_of(a), e.path.tape_of(b)
    tape = None if line.name == "modulo" else e.path.roomiest(BIG, x, y)
    scratch = others(x, y, tape or x)[0]
    done, too_long = e.path.decide(arithmetic.divide_if_short, x, y, tape, scratch)
    done.forget(b)

    def in_place() -> list[Slot]:
        return _wanted(e, line, e.path.add(tape, BIG), a) if tape else [a]

    def by_call() -> list[Slot]:
        return _wanted(e, line, *calls.call_part(e, line.detail, [a, b], None))

    return e.merge([(done, in_place), (too_long, by_call)])


def _split(e: "Expression", whole: Subtree, digits: Subtree) -> tuple[Slot, Slot]:
    """All but the last digits, and those."""
    counter: Tape | int
    if isinstance(digits, Const):
        number, counter = e.on_top(e.value(whole)), digits.value
    else:
        number, count = e.both_on_top(*e.two_numbers(whole, digits))
        counter = e.path.tape_of(count)
        e.path.forget(count)
    high = e.path.tape_of(number)
    low = e.path.roomiest(number.kind, high)
    scratch = next(tape for tape in others(high, low) if tape != counter)
    e.path.run(arithmetic.shift_right, high, counter, scratch)
    return number, e.path.settle(scratch, low, WORD if isinstance(digits, Const) else number.kind)


def _extreme(e: "Expression", line: Op, a: Slot, b: Slot) -> list[Slot]:
    x, y, kind = e.path.tape_of(a), e.path.tape_of(b), Kind(line.targets[0].type)
    routine = signed.compare if line.signed else arithmetic.compare
    a_wins, b_wins = e.path.decide(
        routine, x, y, (1,) if line.name == "max" else (-1,), False, False
    )
    return e.merge([(a_wins, lambda: [e.retyped(a, kind)]), (b_wins, lambda: [e.retyped(b, kind)])])
