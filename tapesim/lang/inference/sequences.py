"""Lists and tuples: displays, items, slices, unpacking, `+`, `*` and the methods."""

import operator
from collections.abc import Callable
from typing import Any

from tapesim.lang.inference import calls
from tapesim.lang.inference.body import Body
from tapesim.lang.inference.changes import changing_list, is_own_place, link_to, mutable
from tapesim.lang.inference.coercion import (
    as_items,
    coerce,
    is_sequence,
    item_checked,
    list_of,
    number,
    opened,
    present,
    refuse_closure,
)
from tapesim.lang.inference.folding import fold, is_known, python_value
from tapesim.lang.inference.values import Link, TypedValue, all_leaves, known
from tapesim.lang.ir.instructions import Const
from tapesim.lang.ir.types import (
    INT,
    NEVER,
    NONE,
    WORD,
    Clash,
    Known,
    ListOf,
    TupleOf,
    as_list,
    has_lists,
    join,
    join_all,
    on_tape,
)
from tapesim.lang.prelude import lists, sorting
from tapesim.lang.runtime.items import OUT_OF_RANGE

_LAST = Known(-1)
_IN_PRELUDE: dict[str, Callable[..., Any]] = {
    "insert": lists.insert,
    "remove": lists.remove,
    "clear": lists.clear,
    "sort": sorting.sort,
    "index": lists.index,
    "count": lists.count,
}


def list_display(b: Body, items: list[TypedValue]) -> TypedValue:
    item = join_all(tuple(on_tape(each.type, b.literal) for each in items))
    return list_of(b, items, ListOf(item))


def tuple_of(parts: list[TypedValue]) -> TypedValue:
    return TypedValue(TupleOf(tuple(part.type for part in parts)), all_leaves(parts))


def tuple_display(b: Body, parts: list[TypedValue]) -> TypedValue:
    whole = tuple_of(parts)
    if all(isinstance(part.type, Known) for part in parts):
        return known(python_value(whole))
    refuse_closure(b, whole.type)
    return whole


def item(
    b: Body, owner: TypedValue, index: TypedValue, moved: bool
) -> tuple[TypedValue, Link | None]:
    """With `moved`, the item is about to be stored elsewhere in the list, and replaced here."""
    if isinstance(owner.type, Known) and is_known(index):
        return fold(b, operator.getitem, [owner, index]), None
    owner = present(b, owner, "a list")
    if isinstance(owner.type, TupleOf) and isinstance(index.type, Known):
        place, parts = number(b, index).only, owner.parts
        assert isinstance(place, Const)
        if not -len(parts) <= place.value < len(parts):
            b.fault("tuple index out of range")
        part = parts[place.value]
        return part, link_to(b, owner, part, place.value % len(parts))
    items, type_ = as_items(b, owner)
    at = number(b, index).only
    if type_.item is NEVER:
        b.fault(OUT_OF_RANGE)
    if moved:
        return b.op("take", type_.item, items.only, at), None
    link = link_to(b, items, TypedValue(type_.item), at)
    if index.type == _LAST:
        return b.op("last", type_.item, items.only), link
    return b.op("fetch", type_.item, items.only, at), link


def store(b: Body, owner: TypedValue, index: TypedValue, new: TypedValue) -> None:
    mutable(b, owner)
    at = number(b, index).only
    if index.type in (WORD, INT) and is_own_place(b, owner, at, new):
        return
    with changing_list(b, owner, new.type) as (items, item_type):
        leaves = coerce(b, new, item_type).leaves
        if index.type == _LAST and not has_lists(item_type):
            b.op("pop", item_type, items)
            b.do("append", items, *leaves)
        else:
            b.do("store", items, at, *leaves)


def sliced(
    b: Body, owner: TypedValue, start: TypedValue, stop: TypedValue, step: TypedValue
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
    if start.type == stop.type == NONE and step.type in (NONE, _LAST):
        return b.op("copy" if step.type == NONE else "reversed", type_, items.only)
    return _as(calls.call_function(b, lists.sliced, items, *bounds), type_.frozen)


def _as(items: TypedValue, frozen: bool) -> TypedValue:
    """A new list, as a list or as a tuple."""
    assert isinstance(items.type, ListOf)
    return TypedValue(ListOf(items.type.item, frozen), items.leaves)


def copied(b: Body, source: TypedValue, frozen: bool) -> TypedValue:
    items, type_ = as_items(b, source)
    return b.op("copy", ListOf(type_.item, frozen), items.only)


def joined(b: Body, first: TypedValue, second: TypedValue) -> TypedValue:
    if not is_sequence(second.type):
        b.refuse_value(second, "a list")
    first, second = opened(first), opened(second)
    if isinstance(first.type, TupleOf) and isinstance(second.type, TupleOf):
        whole = tuple_of(first.parts + second.parts)
        stored = on_tape(whole.type, b.literal)
        # Tuples of one type become a list, so that a loop may go on adding to one.
        if isinstance(stored, TupleOf) and isinstance(as_list(stored).item, Clash):
            return whole
    (first, one), (second, other) = as_items(b, first), as_items(b, second)
    if one.frozen != other.frozen:
        b.refuse("`+` cannot join a list and a tuple", "Convert one with list(...).")
    type_ = item_checked(b, ListOf(join(one.item, other.item), one.frozen))
    second = coerce(b, second, type_)
    result = b.op("copy", type_, coerce(b, first, type_).only)
    b.do("extend", result.only, second.only)
    return result


def repeated(b: Body, source: TypedValue, times: TypedValue) -> TypedValue:
    items, type_ = as_items(b, source)
    return _as(calls.call_function(b, lists.repeated, items, number(b, times)), type_.frozen)


def unpack(b: Body, whole: TypedValue, count: int, stars: tuple[int, ...]) -> list[TypedValue]:
    whole = opened(present(b, whole, "a tuple"))
    mismatch = f"expected {'at least ' if stars else ''}{count - len(stars)} values to unpack"
    if isinstance(whole.type, TupleOf):
        parts = whole.parts
        if stars and len(parts) >= count - 1:
            star, end = stars[0], len(parts) - (count - 1 - stars[0])
            return [*parts[:star], list_display(b, parts[star:end]), *parts[end:]]
        if len(parts) != count:
            b.fault(f"{mismatch}, not {len(parts)}")
        return parts
    if not is_sequence(whole.type):
        b.refuse_value(whole, f"{count} values")
    rest = copied(b, whole, frozen=False)
    assert isinstance(rest.type, ListOf)
    item_type = rest.type.item

    def pop() -> TypedValue:
        if item_type is NEVER:
            b.fault(mismatch)
        b.fault_if("true", rest.leaves, mismatch, on=False)
        return b.op("pop", item_type, rest.only)

    last = [pop() for _ in range(count - 1 - stars[0] if stars else count)][::-1]
    if not stars:
        b.fault_if("true", rest.leaves, mismatch, on=True)
        return last
    b.do("reverse", rest.only)
    first = [pop() for _ in range(stars[0])]
    b.do("reverse", rest.only)
    return [*first, rest, *last]


def extend(b: Body, owner: TypedValue, source: TypedValue) -> None:
    mutable(b, owner)
    more, type_ = as_items(b, source)
    with changing_list(b, owner, type_.item) as (items, item_type):
        b.do("extend", items, coerce(b, more, ListOf(item_type, type_.frozen)).only)


def method(
    b: Body, owner: TypedValue, name: str, given: list[TypedValue], keywords: dict[str, TypedValue]
) -> TypedValue:
    match name, given if not keywords else None:
        case "append", [new]:
            with changing_list(b, owner, new.type) as (items, item_type):
                b.do("append", items, *coerce(b, new, item_type).leaves)
        case "extend", [more]:
            extend(b, owner, more)
        case "reverse", []:
            with changing_list(b, owner, NEVER) as (items, _):
                b.do("reverse", items)
        case "pop", [] | [_]:
            return _pop(b, owner, given[0] if given else known(-1))
        case "copy", [] if not as_items(b, owner)[1].frozen:
            return copied(b, owner, frozen=False)
        case _ if name in _IN_PRELUDE:
            if name in ("index", "count"):
                owner = as_items(b, owner)[0]
            else:
                mutable(b, owner)
            return calls.call_function(b, _IN_PRELUDE[name], owner, *given, **keywords)
        case _:
            b.refuse(
                f".{name}() with these arguments is not in the language",
                "A list has append, extend, insert, pop, remove, reverse, sort, clear, copy, "
                "index and count.",
            )
    return known(None)


def _pop(b: Body, owner: TypedValue, index: TypedValue) -> TypedValue:
    if mutable(b, owner).item is NEVER:
        b.fault("the list is empty")
    at = number(b, index).only
    with changing_list(b, owner, NEVER) as (items, item_type):
        if index.type == _LAST:
            return b.op("pop", item_type, items)
        return b.op("remove", item_type, items, at)


def insert_at(b: Body, owner: TypedValue, index: TypedValue, new: TypedValue) -> TypedValue:
    with changing_list(b, owner, new.type) as (items, item_type):
        b.do("insert", items, number(b, index).only, *coerce(b, new, item_type).leaves)
    return known(None)


def section(b: Body, owner: TypedValue, stop: TypedValue, count: TypedValue) -> TypedValue:
    items, type_ = as_items(b, owner)
    bounds = number(b, stop).only, number(b, count).only
    return b.op("section", ListOf(type_.item), items.only, *bounds)
