"""Emits the operations on numbers."""

import operator
from typing import Any

from tapesim.lang.back import branches, calls
from tapesim.lang.back.expression import Expression, emits
from tapesim.lang.back.in_place import SHIFTS, can_accumulate, in_place_form, shifter
from tapesim.lang.back.kinds import BIG, WORD, Kind
from tapesim.lang.back.path import Slot
from tapesim.lang.back.tapes import others
from tapesim.lang.back.trees import Subtree, Tree
from tapesim.lang.ir.instructions import (
    Const,
    LibraryOp,
    Op,
    is_op,
)
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.runtime import arithmetic, counters, in_place, signed, stacks
from tapesim.lang.tapes import DIGITS, ONE, Tape

_ONE_PASS = {Opcode.ADD: operator.add, Opcode.SUBTRACT: operator.sub, Opcode.AND: operator.and_}
_ONE_PASS |= {Opcode.OR: operator.or_, Opcode.XOR: operator.xor}
_LARGEST_IN_CONTROL = 16
"""Of a divisor. Each remainder takes a few states."""


@emits(Opcode.NEGATE, Opcode.ABS)
def _in_place(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    form, number = in_place_form(tree.op), e.on_top(e.value(tree.children[0], hint), hint)
    assert form
    e.path.run(form[0], e.path.tape_of(number), *form[1:])
    return [number]


@emits(*_ONE_PASS)
def _combine(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    line, (kind,) = tree.op, tree.kinds
    if in_place_form(line):
        return _in_place(e, tree, hint)
    a, b = e.two_numbers(*tree.children)
    if e.optimises and can_accumulate(line):
        for total, term in [(a, b), (b, a)][: 1 if line.opcode is Opcode.SUBTRACT else 2]:
            if _accumulates(e, line, total, term):
                return [_accumulate(e, total, term, _ONE_PASS[line.opcode])]
    x, y = e.readers(a, b)
    kept = [reader.tape for reader in (x, y) if not reader.erased]
    target = e.destination(kind, hint, *([] if hint else kept))
    scratch = others(x.tape, y.tape, target)[0]
    routine: Any = signed.bitwise if line.signed else arithmetic.combine
    operation: object = _ONE_PASS[line.opcode]
    if line.signed and line.opcode in (Opcode.ADD, Opcode.SUBTRACT):
        routine, operation = signed.add, line.opcode is Opcode.SUBTRACT
    e.path.run(routine, x.tape, y.tape, scratch, operation, x.erased, y.erased)
    return [e.path.settle(scratch, target, kind, *kept, has_sign=line.signed)]


def _accumulates(e: Expression, line: Op, total: Slot, term: Slot) -> bool:
    """Whether to change `total` where it lies: for a short term, or for a running total."""
    result = line.targets[0].name
    if not (total.kind.is_big and e.is_last_use(total)) or term.name in (total.name, result):
        return False
    return term.kind.is_word or result in e.lasting


def _accumulate(e: Expression, total: Slot, term: Slot, operation: object) -> Slot:
    path, total = e.path, e.claim(total)
    tape = path.tape_of(total)
    if path.tape_of(term) == tape:
        term = e.on_top(term, None, tape)
    source = path.tape_of(term)
    scratch = others(tape, source)[0]
    with path.exposed(total, source, scratch):
        reader = e.reader(term)
        path.run(in_place.accumulate, tape, source, scratch, operation, reader.erased)
    return total


@emits(Opcode.MULTIPLY, Opcode.SQUARE)
def _multiply(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    first, *second = tree.children
    factors = e.two_numbers(first, *second) if second else (e.value(first),)
    multiplier = tree.line.function if isinstance(tree.line, LibraryOp) else ""
    if multiplier and any(Kind(each.type).is_big for each in tree.line.reads):
        return calls.call_multiplier(e, multiplier, factors)
    if not second:
        a = e.on_top(factors[0])
        factors = a, e.path.copy(a, e.path.roomiest(a.kind, e.path.tape_of(a)))
    if not multiplier:
        return [_multiply_words(e, factors[0], factors[-1], tree.kinds[0], hint)]
    # They are only guessed to be short, so the machine looks.
    a, b = e.both_on_top(factors[0], factors[-1])
    short, long = e.path.decide(in_place.one_is_short, e.path.tape_of(a), e.path.tape_of(b))

    def by_call() -> list[Slot]:
        if not second:
            e.path.discard(b)
        (product,) = calls.call_multiplier(e, multiplier, [a, b][: 1 + len(second)])
        return [e.retyped(product, tree.kinds[0])]

    return e.merge(
        [(short, lambda: [_multiply_words(e, a, b, tree.kinds[0], hint)]), (long, by_call)]
    )


@emits(*SHIFTS)
def _shift(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    if in_place_form(tree.op):
        return _in_place(e, tree, hint)
    number, count = e.both_on_top(*e.two_numbers(*tree.children), hint)
    e.path.run(shifter(tree.op), e.path.tape_of(number), e.path.tape_of(count))
    e.path.forget(count)
    return [number]


@emits(Opcode.LOW_BITS, Opcode.SPLIT)
def _low_bits(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    whole, count = tree.children
    is_few = is_op(tree.line, Opcode.LOW_BITS)
    if e.optimises and is_few and isinstance(count, Const) and not branches.is_parity(tree):
        e.spend(number := e.value(whole))
        source = e.path.tape_of(number)
        target = e.destination(WORD, hint, source)
        e.path.descend_to(number)
        e.path.run(
            in_place.read_low_digits, source, scratch := others(source, target)[0], count.value
        )
        return [e.path.settle(scratch, target, WORD, source)]
    if not branches.is_parity(tree):
        return _wanted(e, tree.op, *_split(e, whole, count))
    odd, even = branches.is_odd(e, whole, tree.line.signed)
    return e.merge(
        [(odd, lambda: [e.value(count, hint)]), (even, lambda: [e.value(Const(0), hint)])]
    )


@emits(Opcode.DIVIDE, Opcode.MODULO, Opcode.DIVMOD)
def _quotient(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    by = tree.children[1]
    if e.optimises and isinstance(by, Const) and 0 < by.value <= _LARGEST_IN_CONTROL:
        return _by_constant(e, tree, by.value, hint)
    a, b = e.both_on_top(*e.two_numbers(*tree.children))
    if isinstance(tree.line, LibraryOp):
        return _by_divider(e, tree.line, a, b)
    return _wanted(e, tree.op, *_divide(e, a, b))


@emits(Opcode.BIT_LENGTH, Opcode.BIT_COUNT)
def _count_digits(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    slot = e.value(tree.children[0])
    source = e.path.tape_of(slot)
    total = e.destination(WORD, hint, source)
    e.spend(slot)
    e.path.descend_to(slot)
    counted = DIGITS if tree.op.opcode is Opcode.BIT_LENGTH else (ONE,)
    e.path.run(counters.count_cells, source, total, slot.kind.shape, counted)
    return [e.path.add(total, WORD)]


def _multiply_words(e: Expression, a: Slot, b: Slot, kind: Kind, hint: Tape | None) -> Slot:
    a, b = e.both_on_top(a, b)
    x, y = e.path.tape_of(a), e.path.tape_of(b)
    e.path.forget(a, b)
    target = e.destination(kind, hint)
    scratch = others(x, y, target)[0]
    e.path.run(arithmetic.multiply_words, x, y, scratch)
    return e.path.settle(scratch, target, kind)


def _wanted(e: Expression, line: Op, quotient: Slot, rest: Slot) -> list[Slot]:
    if line.targets[1:]:
        return [quotient, rest]
    e.path.discard(rest if line.opcode is Opcode.DIVIDE else quotient)
    return [quotient if line.opcode is Opcode.DIVIDE else rest]


def _by_constant(e: Expression, tree: Tree, by: int, hint: Tape | None) -> list[Slot]:
    number, path = e.value(tree.children[0]), e.path  # Working it out may branch.
    tapes = [path.tape_of(number)]
    for kind in tree.kinds:
        tapes.append(e.destination(kind, hint, *tapes))
    quotient = None if tree.op.opcode is Opcode.MODULO else tapes[1]
    rest = None if tree.op.opcode is Opcode.DIVIDE else tapes[-1]
    is_buried = bool(path.above(number))
    path.descend_to(number)
    path.run(in_place.divide_by_constant, tapes[0], by, quotient, rest)
    if is_buried:
        path.run(stacks.rewind, tapes[0])
    if e.spend(number) and not is_buried:
        path.discard(number)
    return list(map(path.add, tapes[1:], tree.kinds))


def _divide(e: Expression, a: Slot, b: Slot) -> tuple[Slot, Slot]:
    x, y = e.path.tape_of(a), e.path.tape_of(b)
    quotient = e.path.roomiest(a.kind, x, y)
    e.path.run(arithmetic.long_divide, x, y, quotient, others(x, y, quotient)[0])
    e.path.forget(b)
    return e.path.add(quotient, a.kind), e.retyped(a, WORD if b.kind.is_word else a.kind)


def _by_divider(e: Expression, line: LibraryOp, a: Slot, b: Slot) -> list[Slot]:
    """A short quotient, as in Euclid's algorithm, is not worth a call."""
    x, y = e.path.tape_of(a), e.path.tape_of(b)
    tape = None if line.opcode is Opcode.MODULO else e.path.roomiest(BIG, x, y)
    scratch = others(x, y, tape or x)[0]
    done, too_long = e.path.decide(arithmetic.divide_if_short, x, y, tape, scratch)
    done.forget(b)

    def in_place() -> list[Slot]:
        return _wanted(e, line, e.path.add(tape, BIG), a) if tape else [a]

    def by_call() -> list[Slot]:
        return _wanted(e, line, *calls.call_library(e, line.function, [a, b], None))

    return e.merge([(done, in_place), (too_long, by_call)])


def _split(e: Expression, whole: Subtree, digits: Subtree) -> tuple[Slot, Slot]:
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


@emits(Opcode.MIN, Opcode.MAX)
def _extreme(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    line, (a, b) = tree.op, e.both_on_top(*e.two_numbers(*tree.children))
    x, y, kind = e.path.tape_of(a), e.path.tape_of(b), Kind(line.targets[0].type)
    routine = signed.compare if line.signed else arithmetic.compare
    a_wins, b_wins = e.path.decide(
        routine, x, y, (1,) if line.opcode is Opcode.MAX else (-1,), False, False
    )
    return e.merge([(a_wins, lambda: [e.retyped(a, kind)]), (b_wins, lambda: [e.retyped(b, kind)])])
