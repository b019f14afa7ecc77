"""Turns a value into one of a wider type, and constants into values on the tapes."""

import math
from collections.abc import Callable, Sequence
from typing import NoReturn

from tapesim.lang import advice
from tapesim.lang.boundary.cells import taken_apart
from tapesim.lang.front.dialects import LONGEST_CONSTANT
from tapesim.lang.front.generic import Generic
from tapesim.lang.inference.emitter import Emitter
from tapesim.lang.inference.outside import repeats_a_list
from tapesim.lang.inference.values import TypedValue, all_leaves, known
from tapesim.lang.ir.instructions import Const, Literal, Loop, Operand
from tapesim.lang.ir.opcodes import Opcode, Test
from tapesim.lang.ir.types import (
    BIG,
    BLOCK,
    BOOL,
    CHAR,
    EXTENDED,
    INT,
    NEVER,
    NONE,
    TEXT,
    WORD,
    Character,
    Clash,
    Closure,
    Either,
    Extended,
    Known,
    ListOf,
    Maybe,
    NumberType,
    Product,
    Record,
    Suspended,
    Text,
    TupleOf,
    Type,
    as_list,
    contains,
    has_lists,
    holds_a_list,
    leaves,
    parts_of,
    same_cells,
    widest,
    within,
)
from tapesim.lang.prelude.marks import CLASSES

_SHORTEST_TABLE, LONGEST_TABLE = 9, 4096


def described(type_: Type) -> str:
    return f"{'an' if str(type_)[0] == 'i' else 'a'} {type_}"


def refuse_value(b: Emitter, value: TypedValue, wanted: str) -> NoReturn:
    if value.type == NONE:
        b.fault(f"expected {wanted}, not None")
    if not isinstance(type_ := b.on_tape(value.type), TupleOf):
        refuse_foreign(b, type_)
    found = described(type_)
    b.refuse(f"expected {wanted}, not {found}", "Python would raise a TypeError here.")


def refuse_clash(b: Emitter, type_: Type, subject: str) -> None:
    if isinstance(type_, NumberType | Closure):
        return
    for clash in within(type_):
        if isinstance(clash, Clash):
            refuse_foreign(b, TupleOf((clash.first, clash.second)))
            b.refuse(
                f"{subject} may {'be' if clash is type_ else 'hold'} {described(clash.first)} "
                f"or {described(clash.second)}",
                "Keep to one type, and use None for a value that is missing.",
            )


def refuse_foreign(b: Emitter, type_: Type) -> None:
    """Refuses what no tape can hold, such as a float or a function."""
    match type_:
        case Known(constant) if constant is not None:
            b.refuse(*advice.for_value(constant))
        case Text():
            b.refuse(*advice.TEXT)
        case Closure():
            b.refuse(*advice.for_value(len))
        case Suspended():
            b.refuse(*advice.ITERATORS)
        case Record(_, kind) if not hasattr(kind, "_python"):
            b.refuse(*kind.REFUSAL)
    for part in parts_of(type_):
        # A defaultdict's factory takes no cells.
        if not (isinstance(type_, Record) and isinstance(part, Known | Closure)):
            refuse_foreign(b, part)


def refuse_closure(b: Emitter, type_: Type) -> None:
    """A stored function would go on seeing the variables' old values, and Python's would not."""
    if isinstance(type_, Closure) and not all(
        isinstance(each, Known) and isinstance(each.value, Generic) for each in type_.parts
    ):
        b.refuse(
            "a function that uses outer variables cannot be stored or returned",
            "Call it by its own name, or pass it as an argument.",
        )
    for part in () if isinstance(type_, Suspended) else parts_of(type_):
        refuse_closure(b, part)


def present(b: Emitter, value: TypedValue, wanted: str = "a value") -> TypedValue:
    """The value, or a fault if it is None."""
    if not isinstance(value.type, Maybe):
        return value
    b.fault_if(Test.TRUE, value.leaves[:1], f"expected {wanted}, not None", on=False)
    return present(b, value.parts[1]._replace(web=value.web), wanted)


def number(b: Emitter, value: TypedValue) -> TypedValue:
    value = present(b, value, "a number")
    if isinstance(value.type, Either):
        return value.parts[1]
    if isinstance(value.type, Known) and isinstance(value.type.value, int):
        return coerce(b, value, b.on_tape(value.type))
    if isinstance(value.type, Extended):
        b.fault_if(Test.TRUE, value.leaves[:1], "expected an integer, not infinity", on=True)
        return value.parts[1]
    if isinstance(value.type, Known) and b.on_tape(value.type) == EXTENDED:
        b.fault("expected an integer, not infinity")
    if not isinstance(value.type, NumberType):
        refuse_value(b, value, "a number")
    return value


def result_type(b: Emitter, *numbers: TypedValue) -> Type:
    return widest(b.literal, *(each.type for each in numbers))


def short_type(b: Emitter, *operands: TypedValue) -> Type:
    """For a length or a few digits: a Word, unless it comes from an `int`."""
    return INT if any(contains(each.type, INT) for each in operands) else b.literal


def python_class(type_: Type) -> type | None:
    match type_:
        case Known(constant):
            return type(constant)
        case NumberType():
            return bool if type_ is BOOL else int
        case Character() | ListOf() if is_text(type_):
            return str
        case ListOf() | TupleOf():
            return list if isinstance(type_, ListOf) and not type_.frozen else tuple
        case Record():
            return CLASSES[type_.kind]
    return None


def is_sequence(type_: Type) -> bool:
    is_constant = isinstance(type_, Known) and isinstance(type_.value, list | tuple | range)
    return is_constant or isinstance(type_, ListOf | TupleOf) or is_text(type_)


def is_text(type_: Type) -> bool:
    if isinstance(type_, Known):
        return type(type_.value) is str
    return isinstance(type_, Character) or (isinstance(type_, ListOf) and type_.frozen == TEXT)


def has_no_order(type_: Type) -> bool:
    """A set, or a list that came from one."""
    return isinstance(type_, Record) and hasattr(type_.kind, "_members")


def stored(b: Emitter, value: TypedValue) -> TypedValue:
    """With its constants on the tapes."""
    return coerce(b, value, b.on_tape(value.type))


def opened(value: TypedValue) -> TypedValue:
    """A constant tuple as a tuple of constants."""
    if isinstance(value.type, Known) and isinstance(value.type.value, tuple):
        return TypedValue(TupleOf(tuple(map(Known, value.type.value))))
    return value


def as_items(b: Emitter, value: TypedValue) -> tuple[TypedValue, ListOf]:
    """A list or a tuple, as a list on a tape."""
    value = opened(present(b, value, "a list"))
    if isinstance(value.type, Known) and isinstance(value.type.value, range):
        value = known(list(value.type.value[: LONGEST_TABLE + 1]))
    type_ = b.on_tape(value.type)
    if not isinstance(type_, ListOf | TupleOf | Character):
        refuse_value(b, value, "a list")
    listed = as_list(type_)
    wanted = item_checked(b, ListOf(b.bools.stored(listed.item), listed.frozen))
    return coerce(b, value, wanted), wanted


def item_checked(b: Emitter, type_: ListOf) -> ListOf:
    refuse_clash(b, type_, "this list")
    refuse_foreign(b, type_)
    if contains(type_, BLOCK):
        b.refuse("a list cannot hold a Block", "Keep each Block in a variable.")
    return type_


def coerce(b: Emitter, value: TypedValue, target: Type) -> TypedValue:
    source = value.type
    if source == target:
        return value
    if isinstance(target, Clash):
        return TypedValue(target)
    if source is NEVER:
        return TypedValue(target, tuple(_stand_in(b, leaf) for leaf in leaves(target)))
    if isinstance(source, Maybe) or isinstance(target, Maybe):
        return _optional(b, value, target)
    if isinstance(source, Known):
        return _constant(b, value, target)
    if same_cells(source, target):
        b.bools.lost |= within(source).count(BOOL) > within(target).count(BOOL)
        return TypedValue(target, value.leaves)
    match source, target:
        case NumberType.INT, NumberType.WORD | NumberType.BIG:
            b.fault_if(Test.LESS, (value.only, Const(0)), f"a {target} went below zero", on=True)
            return b.op(Opcode.MOVE, target, value.only)
        case NumberType() | Either(), Either(inner):
            flag = value.leaves[0] if isinstance(source, Either) else Const(int(source is BOOL))
            digits = TypedValue(inner, value.leaves) if source is BOOL else number(b, value)
            return TypedValue(target, (flag, coerce(b, digits, inner).only))
        case Either(), NumberType():
            b.bools.lost = True
            return coerce(b, number(b, value), target)
        case NumberType() | Either(), Extended():
            return TypedValue(target, (Const(0), coerce(b, value, INT).only))
        case Extended(), NumberType():
            return coerce(b, number(b, value), target)
        case Character(), ListOf():
            return list_of(b, [value], target)
        case ListOf(), Record([items]) if holds_a_list(target):
            return TypedValue(target, coerce(b, value, items).leaves)
        case Product(), Product(wanted) if source.is_like(target):
            fitted = [coerce(b, *pair) for pair in zip(value.parts, wanted, strict=True)]
            return TypedValue(target, all_leaves(fitted))
        case TupleOf(), ListOf():
            return list_of(b, value.parts, target)
        case ListOf(), ListOf():
            return _converted(b, value, source, target)
    refuse_foreign(b, source)
    narrowing = contains(source, BIG) and contains(target, WORD)
    hint = "If it is short, write Word(...); if not, declare the other as Big."
    b.refuse(
        f"expected {described(target)}, not {described(source)}",
        hint if narrowing else "Change the value, or the annotation.",
    )


def list_of(b: Emitter, items: list[TypedValue], type_: ListOf) -> TypedValue:
    result = b.op(Opcode.EMPTY, item_checked(b, type_))
    for item in items:
        b.do(Opcode.APPEND, result.only, *coerce(b, item, type_.item).leaves)
    return result


def _constant(b: Emitter, value: TypedValue, target: Type) -> TypedValue:
    assert isinstance(value.type, Known)
    constant = value.type.value
    if isinstance(constant, int) and isinstance(target, Either):
        digits = _constant(b, known(int(constant)), target.inner).only
        return TypedValue(target, (Const(int(isinstance(constant, bool))), digits))
    if isinstance(constant, int) and isinstance(target, NumberType):
        if constant.bit_length() > LONGEST_CONSTANT:
            one = "1" if b.literal is INT else "Big(1)"  # A Big would forbid negative numbers.
            b.refuse("this constant is too long for the table", f"Compute it, as in {one} << k.")
        if constant < 0 and target is not INT:
            b.fault(f"a {target} went below zero")
        b.bools.lost |= isinstance(constant, bool) and target is not BOOL
        return TypedValue(target, (Const(int(constant)),))
    if type(constant) is tuple and isinstance(target, TupleOf):
        return coerce(b, opened(value), target)
    if isinstance(constant, int | float) and isinstance(target, Extended):
        if isinstance(constant, int):
            return coerce(b, _constant(b, value, INT), target)
        if math.isinf(constant):
            return TypedValue(target, (Const(1 if constant > 0 else -1), Const(0)))
    if type(constant) is str and len(constant) == 1 and target == CHAR:
        return TypedValue(target, (Const(ord(constant)),))
    if type(constant) is list and holds_a_list(target):
        return coerce(b, stored(b, value), target)
    if type(constant) in (tuple, list, str) and isinstance(target, ListOf):
        return _written(b, constant, lambda: _table(b, constant, target))
    spelling = value.type.spelling
    if isinstance(target, Record) and spelling and spelling.kind is target.kind:
        fields = known(spelling.fields)
        whole = _written(b, constant, lambda: coerce(b, fields, TupleOf(target.parts)))
        return TypedValue(target, whole.leaves)
    refuse_value(b, value, described(target))


def _written(b: Emitter, constant: object, write: Callable[[], TypedValue]) -> TypedValue:
    """Tells the borrow check which objects of the user's module the result is a copy of."""
    with b.outside.writing(constant) as numbers:
        result = write()
    for leaf, kind in zip(result.leaves, leaves(result.type), strict=True):
        if isinstance(kind, ListOf):
            for each in sorted(numbers):
                b.do(Opcode.CONSTANT, leaf, Const(each))
            if has_lists(kind.item) and repeats_a_list(constant):
                b.do(Opcode.REPEATS, leaf)
    return result


def _table(b: Emitter, constant: Sequence[object], target: ListOf) -> TypedValue:
    if len(constant) > LONGEST_TABLE:
        b.refuse("this list is too long for the table", "Compute it, or pass it as an input.")
    if len(constant) < _SHORTEST_TABLE or not same_cells(b.on_tape(Known(list(constant))), target):
        return list_of(b, list(map(known, constant)), target)
    table = b.temporary(item_checked(b, target))
    (items,) = taken_apart(target, constant)
    b.emit(Literal(b.place, Opcode.LITERAL, items, targets=(table,), optional=True))
    return TypedValue(target, (table,))


def _optional(b: Emitter, value: TypedValue, target: Type) -> TypedValue:
    source = value.type
    if not isinstance(target, Maybe):
        return coerce(b, present(b, value, described(target)), target)
    if source == target.absent:
        return TypedValue(
            target, (Const(0), *(_stand_in(b, leaf) for leaf in leaves(target.inner)))
        )
    if not (isinstance(source, Maybe) and source.absent == target.absent):
        return TypedValue(target, (Const(1), *coerce(b, value, target.inner).leaves))
    if same_cells(source, target):
        b.bools.lost |= within(source).count(BOOL) > within(target).count(BOOL)
        return TypedValue(target, value.leaves)
    results, there, absent, end = b.temporaries(target), b.label(), b.label(), b.label()
    b.branch(Test.TRUE, value.leaves[:1], there, absent)
    for label, side in ((there, value.parts[1]), (absent, TypedValue(target.absent))):
        with b.side(label):
            b.assign(results, coerce(b, side, target))
            b.jump(end)
    b.mark(end)
    return TypedValue(target, results)


def _stand_in(b: Emitter, leaf: Type) -> Operand:
    return Const(0) if isinstance(leaf, NumberType) else b.op(Opcode.EMPTY, leaf).only


def _converted(b: Emitter, value: TypedValue, source: ListOf, target: ListOf) -> TypedValue:
    """A copy with each item converted. To Python it is still the same list."""
    assert source.item is not NEVER
    rest, result = b.op(Opcode.REVERSED, source, value.only), b.op(Opcode.EMPTY, target)
    head, inside, done = b.label(), b.label(), b.label()
    b.emit(Loop(b.place, done))
    b.mark(head)
    b.branch(Test.TRUE, rest.leaves, inside, done)
    with b.side(inside):
        item = b.op(Opcode.POP, source.item, rest.only)
        b.do(Opcode.APPEND, result.only, *coerce(b, item, target.item).leaves)
        b.jump(head)
    b.mark(done)
    b.do(Opcode.SAME, result.only, value.only)
    return result
