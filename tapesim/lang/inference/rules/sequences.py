"""Lists and tuples: displays, items, slices, unpacking, `+`, `*` and the methods."""

import copy
import operator
from collections.abc import Callable, MappingView
from functools import partial
from typing import Any

from tapesim.lang.front import nodes
from tapesim.lang.front.nodes import Form, Node
from tapesim.lang.inference.branching import unless_none
from tapesim.lang.inference.builder import Builder
from tapesim.lang.inference.calling import arguments, call_function
from tapesim.lang.inference.coercion import (
    as_items,
    coerce,
    described,
    has_no_order,
    is_sequence,
    is_text,
    item_checked,
    list_of,
    number,
    opened,
    present,
    python_class,
    refuse_closure,
    refuse_value,
    short_type,
    stored,
)
from tapesim.lang.inference.dispatch import apply, rule, statement
from tapesim.lang.inference.folding import fold, is_known, python_value
from tapesim.lang.inference.places import borrowed, changing_list, is_own_place, mutable, part_of
from tapesim.lang.inference.values import TypedValue, known, tuple_of
from tapesim.lang.ir.instructions import Const, Operand
from tapesim.lang.ir.opcodes import OUT_OF_RANGE, Opcode, Test
from tapesim.lang.ir.types import (
    BLOCK,
    INT,
    NEVER,
    NONE,
    WORD,
    Clash,
    Known,
    ListOf,
    Maybe,
    Record,
    Suspended,
    TupleOf,
    Type,
    as_list,
    has_lists,
    leaves,
)
from tapesim.lang.prelude import lists, primitives, sorting
from tapesim.lang.prelude.sets import Unordered

_LAST = Known(-1)
_VIEWS = dict, MappingView
_IN_PRELUDE: dict[str, Callable[..., Any]] = {
    "insert": lists.insert,
    "remove": lists.remove,
    "clear": lists.clear,
    "sort": sorting.sort,
    "index": lists.index,
    "count": lists.count,
}


def _starts_with_sequence(first: Type, *_: Type) -> bool:
    return is_sequence(first)


@rule(Form.LIST)
def _list_display(b: Builder, *items: TypedValue) -> TypedValue:
    return list_of(b, list(items), ListOf(b.join(*(b.on_tape(each.type) for each in items))))


@rule(Form.OUTCOME)
def _outcome(b: Builder, *parts: TypedValue) -> TypedValue:
    return tuple_of(list(parts))


@rule(Form.TUPLE)
def _tuple_display(b: Builder, *parts: TypedValue) -> TypedValue:
    whole = tuple_of(list(parts))
    if all(isinstance(part.type, Known) for part in parts):
        return known(python_value(whole))
    refuse_closure(b, whole.type)
    return whole


@rule(Form.ITEMS)
def _items(b: Builder, source: TypedValue) -> TypedValue:
    return as_items(b, source)[0]


@rule(Form.ITEMS, when=lambda t: isinstance(t, Known) and isinstance(t.value, _VIEWS), first=True)
def _constant_items(b: Builder, source: TypedValue) -> TypedValue:
    return _items(b, known(tuple(python_value(source))))


def _iterated(b: Builder, source: TypedValue) -> tuple[TypedValue, ListOf]:
    return as_items(b, apply(b, Form.ITEMS, source))


@rule(len)
def _length(b: Builder, items: TypedValue, /) -> TypedValue:
    items = opened(present(b, items, "a list"))
    if isinstance(items.type, TupleOf):
        return known(len(items.parts))
    return b.op(Opcode.LENGTH, short_type(b, items), as_items(b, items)[0].only)


@rule(operator.getitem)
def _item(b: Builder, owner: TypedValue, index: TypedValue, /) -> TypedValue:
    if isinstance(owner.type, Known) and is_known(index):
        return fold(b, operator.getitem, [owner, index])
    # A row that is named only to be changed is taken again where that happens.
    for target in b.node.targets:
        b.optional |= target.is_temporary and b.web_for(target.name, b.line).changed_in_place
    owner = present(b, owner, "a list")
    if isinstance(owner.type, TupleOf) and isinstance(index.type, Known):
        place, count = number(b, index).only, len(owner.parts)
        assert isinstance(place, Const)
        if not -count <= place.value < count:
            b.fault("tuple index out of range")
        return part_of(b, owner, place.value % count)
    return _row(b, owner, index)


def _row(b: Builder, owner: TypedValue, index: TypedValue) -> TypedValue:
    items, item, at = _indexed(b, owner, index)
    borrow = borrowed(b, items, item, at)
    if index.type == _LAST:
        return b.op(Opcode.LAST, item, items.only)._replace(borrow=borrow)
    return b.op(Opcode.FETCH, item, items.only, at)._replace(borrow=borrow)


def _indexed(b: Builder, owner: TypedValue, index: TypedValue) -> tuple[TypedValue, Type, Operand]:
    items, type_ = as_items(b, owner)
    at = number(b, index).only
    if type_.item is NEVER:
        b.fault(OUT_OF_RANGE)
    return items, type_.item, at


@rule(Form.TAKE)
def _take(b: Builder, owner: TypedValue, index: TypedValue) -> TypedValue:
    if not isinstance((owner := present(b, owner, "a list")).type, ListOf):
        return apply(b, operator.getitem, owner, index)
    items, item, at = _indexed(b, owner, index)
    return b.op(Opcode.TAKE, item, items.only, at)


@rule(operator.setitem, folds=False)
def _store(b: Builder, owner: TypedValue, index: TypedValue, new: TypedValue, /) -> TypedValue:
    mutable(b, owner)
    at = number(b, index).only
    if index.type in (WORD, INT) and is_own_place(b, owner, at, new):
        return known(None)
    with changing_list(b, owner, new.type) as (items, item_type):
        cells = coerce(b, new, item_type).leaves
        if index.type == _LAST and not has_lists(item_type):
            b.op(Opcode.POP, item_type, items)
            b.do(Opcode.APPEND, items, *cells)
        else:
            b.do(Opcode.STORE, items, at, *cells)
    return known(None)


@rule(Form.SLICE)
def _slice(
    b: Builder, owner: TypedValue, start: TypedValue, stop: TypedValue, step: TypedValue
) -> TypedValue:
    bounds = [start, stop, step]
    owner = present(b, owner, "a list")
    if all(map(is_known, bounds)):
        part = known(slice(*map(python_value, bounds)))
        if isinstance(owner.type, Known) and not isinstance(owner.type.value, list):
            return fold(b, operator.getitem, [owner, part])
        if isinstance(owner.type, TupleOf):
            kept = fold(b, operator.getitem, [known(range(len(owner.parts))), part])
            return tuple_of([owner.parts[k] for k in python_value(kept)])
    items, type_ = as_items(b, owner)
    if b.facts.walks_slices_in_place and items.web and has_lists(type_.item) and _is_walked(b):
        return _places_of_rows(b, items, start, stop, step)
    if start.type == stop.type == NONE and step.type in (NONE, _LAST):
        return b.op(Opcode.COPY if step.type == NONE else Opcode.REVERSED, type_, items.only)
    if step.type == NONE and not any(isinstance(each.type, Maybe) for each in (start, stop)):
        first = Const(0) if start.type == NONE else number(b, start).only
        if stop.type == NONE:
            return b.op(Opcode.SUFFIX, type_, items.only, first)
        return b.op(Opcode.SLICE, type_, items.only, first, number(b, stop).only)
    return _as(call_function(b, lists.sliced, items, *bounds), type_.frozen)


def _is_walked(b: Builder) -> bool:
    """Whether the node in hand makes what a `for` goes through, and nothing else sees."""
    after = b.generic.code[b.line + 1]
    begins_walk = isinstance(after, Node) and isinstance(after.action, nodes.Iterate)
    return begins_walk and after.operands == b.node.targets and after.reads[0].is_temporary


def _places_of_rows(
    b: Builder, table: TypedValue, start: TypedValue, stop: TypedValue, step: TypedValue
) -> TypedValue:
    """`for row in m[1:]` goes through the indices, so that a change to `row` is made in `m`."""
    assert table.web
    b.do(Opcode.BORROW, table.only, targets=(token := b.temporary(BLOCK),), optional=True)
    b.sliced[b.node.targets[0].name] = table.web, token
    step = known(1) if step.type == NONE else step
    return call_function(b, lists._places, table, start, stop, step)


def _as(items: TypedValue, frozen: int) -> TypedValue:
    """A new list, as a list or as a tuple."""
    assert isinstance(items.type, ListOf)
    return TypedValue(ListOf(items.type.item, frozen), items.leaves)


def _copied(b: Builder, source: TypedValue, frozen: bool) -> TypedValue:
    items, type_ = _iterated(b, source)
    return b.op(Opcode.COPY, ListOf(type_.item, frozen), items.only)


@rule(list, folds=False)
def _list(b: Builder, items: TypedValue | None = None, /) -> TypedValue:
    if items and has_no_order(b.on_tape((items := present(b, items, "a list")).type)):
        listed = _copied(b, apply(b, primitives.members, items), frozen=False)
        return TypedValue(Record((listed.type,), Unordered), listed.leaves)
    return _copied(b, items, frozen=False) if items else _list_display(b)


@rule(tuple)
def _tuple(b: Builder, items: TypedValue, /) -> TypedValue:
    return items if isinstance(items.type, TupleOf) else _copied(b, items, frozen=True)


@rule(copy.copy, folds=False)
def _shallow_copy(b: Builder, value: TypedValue, /) -> TypedValue:
    if isinstance(value.type, Maybe):
        return unless_none(b, value, partial(_shallow_copy, b))
    if isinstance(b.on_tape(value.type), Record):
        return _each_list(b, Opcode.COPY, stored(b, value))
    return _copied(b, value, frozen=False) if python_class(value.type) is list else value


@rule(copy.deepcopy, folds=False)
def _deep_copy(b: Builder, value: TypedValue, /) -> TypedValue:
    if isinstance(value.type, Maybe):
        return unless_none(b, value, partial(_deep_copy, b))
    if is_text(value.type) or not (has_lists(b.on_tape(value.type)) or is_sequence(value.type)):
        return value
    # Several lists in a tuple are copied as one list of lists, since they may share rows.
    whole = b.on_tape(value.type)
    has_one_list = isinstance(whole, TupleOf) and sum(map(has_lists, leaves(whole))) <= 1
    if has_one_list or isinstance(whole, Record):
        return _each_list(b, Opcode.DEEP_COPY, stored(b, value))
    items, type_ = as_items(b, value)
    return b.op(Opcode.DEEP_COPY, type_, items.only)


def _each_list(b: Builder, opcode: Opcode, whole: TypedValue) -> TypedValue:
    pairs = zip(whole.leaves, leaves(whole.type), strict=True)
    made = [b.op(opcode, kind, leaf).only if has_lists(kind) else leaf for leaf, kind in pairs]
    return TypedValue(whole.type, tuple(made))


@rule(operator.add, when=_starts_with_sequence)
def _joined(b: Builder, first: TypedValue, second: TypedValue, /) -> TypedValue:
    first, second = present(b, first, "a number"), present(b, second, "a number")
    if not is_sequence(second.type):
        refuse_value(b, second, "a list")
    first, second = opened(first), opened(second)
    if isinstance(first.type, TupleOf) and isinstance(second.type, TupleOf):
        whole = tuple_of(first.parts + second.parts)
        kept = b.on_tape(whole.type)
        # Tuples of one type become a list, so that a loop may go on adding to one.
        if isinstance(kept, TupleOf) and isinstance(as_list(kept).item, Clash):
            return whole
    (first, one), (second, other) = as_items(b, first), as_items(b, second)
    if one.frozen != other.frozen:
        b.refuse(
            f"`+` cannot join {described(one)} and {described(other)}",
            "Convert one with list(...).",
        )
    type_ = item_checked(b, ListOf(b.join(one.item, other.item), one.frozen))
    second = coerce(b, second, type_)
    result = b.op(Opcode.COPY, type_, coerce(b, first, type_).only)
    b.do(Opcode.EXTEND, result.only, second.only)
    return result


@rule(operator.mul, when=lambda *types: any(map(is_sequence, types)))
def _repeated(b: Builder, x: TypedValue, y: TypedValue, /) -> TypedValue:
    x, y = present(b, x, "a number"), present(b, y, "a number")
    source, times = (x, y) if is_sequence(x.type) else (y, x)
    items, type_ = as_items(b, source)
    result = b.op(Opcode.REPEAT, type_, items.only, number(b, times).only)
    if has_lists(type_.item):
        b.do(Opcode.REPEATS, result.only)
    return result


@statement(nodes.Unpack)
def _unpack(b: Builder, line: Node) -> None:
    assert isinstance(line.action, nodes.Unpack)
    stars = () if line.action.star is None else (line.action.star,)
    parts = _unpacked(b, b.operands(line)[0], len(line.targets), stars)
    for variable, part in zip(line.targets, parts, strict=True):
        b.define(variable, part)


def _unpacked(
    b: Builder, whole: TypedValue, count: int, stars: tuple[int, ...]
) -> list[TypedValue]:
    whole = opened(present(b, whole, "a tuple"))
    mismatch = f"expected {'at least ' if stars else ''}{count - len(stars)} values to unpack"
    if isinstance(whole.type, TupleOf):
        parts = whole.parts
        if b.facts.borrows_all_rows:
            parts = [part_of(b, whole, k) for k in range(len(parts))]
        if stars and len(parts) >= count - 1:
            star, end = stars[0], len(parts) - (count - 1 - stars[0])
            return [*parts[:star], _list_display(b, *parts[star:end]), *parts[end:]]
        if len(parts) != count:
            b.fault(f"{mismatch}, not {len(parts)}")
        return parts
    if not (is_sequence(whole.type) or isinstance(b.on_tape(whole.type), Record | Suspended)):
        refuse_value(b, whole, f"{count} values")
    if b.facts.borrows_all_rows and isinstance(whole.type, ListOf) and not stars:
        b.fault_if(Test.EQUAL, (_length(b, whole).only, Const(count)), mismatch, on=False)
        return [_row(b, whole, known(k)) for k in range(count)]
    rest = _copied(b, whole, frozen=False)
    assert isinstance(rest.type, ListOf)
    item_type = rest.type.item

    def pop() -> TypedValue:
        if item_type is NEVER:
            b.fault(mismatch)
        b.fault_if(Test.TRUE, rest.leaves, mismatch, on=False)
        return b.op(Opcode.POP, item_type, rest.only)

    last = [pop() for _ in range(count - 1 - stars[0] if stars else count)][::-1]
    if not stars:
        b.fault_if(Test.TRUE, rest.leaves, mismatch, on=True)
        return last
    b.do(Opcode.REVERSE, rest.only)
    first = [pop() for _ in range(stars[0])]
    b.do(Opcode.REVERSE, rest.only)
    return [*first, rest, *last]


def _extend(b: Builder, owner: TypedValue, source: TypedValue) -> None:
    mutable(b, owner)
    more, type_ = _iterated(b, source)
    with changing_list(b, owner, type_.item) as (items, item_type):
        b.do(Opcode.EXTEND, items, coerce(b, more, ListOf(item_type, type_.frozen)).only)


@rule(nodes.Method)
def _method(b: Builder, node: nodes.Method, owner: TypedValue, *values: TypedValue) -> TypedValue:
    owner, name = present(b, owner), node.name
    given, keywords = arguments(b, values, node.tags)
    if owner.type is BLOCK and name == "copy" and not values:
        return b.op(Opcode.COPY, BLOCK, owner.only)
    if not is_sequence(owner.type):
        refuse_value(b, owner, "a list")
    match name, given if not keywords else None:
        case "append", [new]:
            with changing_list(b, owner, new.type) as (items, item_type):
                b.do(Opcode.APPEND, items, *coerce(b, new, item_type).leaves)
        case "extend", [more]:
            _extend(b, owner, more)
        case "reverse", []:
            with changing_list(b, owner, NEVER) as (items, _):
                b.do(Opcode.REVERSE, items)
        case "pop", [] | [_]:
            return _pop(b, owner, given[0] if given else known(-1))
        case "copy", [] if not as_items(b, owner)[1].frozen:
            return _copied(b, owner, frozen=False)
        case _ if name in _IN_PRELUDE:
            if name in ("index", "count"):
                owner = as_items(b, owner)[0]
            else:
                mutable(b, owner)
            return call_function(b, _IN_PRELUDE[name], owner, *given, **keywords)
        case _:
            b.refuse(
                f".{name}() with these arguments is not in the language",
                "A list has append, extend, insert, pop, remove, reverse, sort, clear, copy, "
                "index and count.",
            )
    return known(None)


def _pop(b: Builder, owner: TypedValue, index: TypedValue, /) -> TypedValue:
    if mutable(b, owner).item is NEVER:
        b.fault("the list is empty")
    at = number(b, index).only
    with changing_list(b, owner, NEVER) as (items, item_type):
        if index.type == _LAST:
            return b.op(Opcode.POP, item_type, items)
        return b.op(Opcode.REMOVE, item_type, items, at)


@rule(operator.delitem, folds=False)
def _delete(b: Builder, owner: TypedValue, index: TypedValue, /) -> TypedValue:
    _pop(b, present(b, owner), index)
    return known(None)


@rule(lists.insert_at, folds=False)
def _insert_at(b: Builder, owner: TypedValue, index: TypedValue, new: TypedValue) -> TypedValue:
    with changing_list(b, owner, new.type) as (items, item_type):
        b.do(Opcode.INSERT, items, number(b, index).only, *coerce(b, new, item_type).leaves)
    return known(None)
