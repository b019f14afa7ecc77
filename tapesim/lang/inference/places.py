"""Places that can be changed: a list in a variable, or a row or a part of another place."""

from collections.abc import Iterator
from contextlib import contextmanager

from tapesim.lang import advice
from tapesim.lang.inference.builder import Builder
from tapesim.lang.inference.coercion import is_text, item_checked, present, refuse_value
from tapesim.lang.inference.values import Borrow, TypedValue, Web
from tapesim.lang.inference.walked_values import apart_from_walks
from tapesim.lang.ir.instructions import Operand, Var
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.ir.types import (
    BLOCK,
    INT,
    Known,
    ListOf,
    Maybe,
    Product,
    TupleOf,
    Type,
    has_lists,
    leaves,
    parts_of,
)


def borrowed(b: Builder, owner: TypedValue, item: Type, index: Operand) -> Borrow | None:
    """Notes that an item is about to be taken from a list."""
    if owner.web is None or not has_lists(item):
        return None
    token, place = b.temporary(BLOCK), b.temporary(index.type if isinstance(index, Var) else INT)
    b.do(Opcode.MOVE, index, targets=(place,), optional=True)
    b.do(Opcode.BORROW, owner.only, targets=(token,), optional=True)
    return Borrow(owner.web, at=place, token=token, taken=(index, b.line))


def part_of(b: Builder, owner: TypedValue, position: int) -> TypedValue:
    """Of a tuple or a record."""
    part = owner.parts[position]
    if owner.web is None or not has_lists(part.type):
        return part
    token = b.temporary(BLOCK)
    leaf = next(
        each for each, kind in zip(part.leaves, leaves(part.type), strict=True) if has_lists(kind)
    )
    b.do(Opcode.BORROW_VARIABLE, leaf, targets=(token,), optional=True)
    return part._replace(borrow=Borrow(owner.web, part=position, token=token))


def is_own_place(b: Builder, owner: TypedValue, index: Operand, row: TypedValue) -> bool:
    """Whether this stores a row where it came from, as `m[i] = sort_in_place(m[i])` does."""
    borrow = row.web.root.borrow if row.web and not row.web.is_named else None
    if not (borrow and borrow.taken and borrow.token and owner.web):
        return False
    given, line = borrow.taken
    assigned = {each.name for other in b.generic.code[line : b.line] for each in other.targets}
    if not isinstance(index, Var) or index != given or index.stem in assigned:
        return False
    if borrow.parent.root is owner.web.root:
        b.do(Opcode.CHECK_BORROW, borrow.token)
    return borrow.parent.root is owner.web.root


def table_of(value: TypedValue) -> Web | None:
    """The outermost list or tuple that a value was taken from."""
    return value.web and (value.web.root, *value.web.lenders)[-1]


def mutable(b: Builder, value: TypedValue) -> ListOf:
    """The type of a list that is about to be changed."""
    type_ = value.type
    while isinstance(type_, Maybe):
        type_ = type_.inner
    if isinstance(type_, Known) and isinstance(type_.value, list):
        b.refuse("this changes a list that is outside the machine", advice.OUTSIDE)
    if is_text(type_):
        b.refuse("a string cannot be changed", "Use a list of its characters, and join them.")
    is_tuple = isinstance(type_, Known) and isinstance(type_.value, tuple)
    if is_tuple or isinstance(type_, TupleOf) or (isinstance(type_, ListOf) and type_.frozen):
        b.refuse("a tuple cannot be changed", "Use a list.")
    if not isinstance(type_, ListOf):
        refuse_value(b, value._replace(type=type_), "a list")
    return type_


@contextmanager
def changing_list(b: Builder, items: TypedValue, new_item: Type) -> Iterator[tuple[Operand, Type]]:
    """Gives the variable to change, and the type that its items have from now on."""
    wanted = ListOf(b.join(mutable(b, items).item, b.on_tape(new_item)))
    with changing(b, items, item_checked(b, wanted)) as target:
        target = present(b, target, "a list")
        assert isinstance(target.type, ListOf)
        yield target.only, target.type.item


@contextmanager
def changing(b: Builder, value: TypedValue, wanted: Type) -> Iterator[TypedValue]:
    """Gives the variables to change in place. They are wide enough for `wanted`."""
    if value.web is None:
        yield value
        return
    web = value.web.root
    note_change(b, web, wanted)
    borrow = web.borrow
    if borrow is None or borrow.token is None:
        if borrow:
            note_change(b, web.original, wanted)
        yield _set(web.value)
        return
    if borrow.walk:
        b.facts.walk_by_cursor(borrow.walk)
    b.do(Opcode.CHECK_BORROW, borrow.token)
    parent = borrow.parent.value
    with changing(b, parent, _with_part(parent.type, borrow, web.type)) as owner:
        owner = present(b, owner)
        if borrow.at is None:
            assert borrow.part is not None and isinstance(owner.type, Product)
            yield (part := owner.parts[borrow.part])
        else:
            assert isinstance(owner.type, ListOf)
            part = b.op(Opcode.TAKE, owner.type.item, owner.only, borrow.at)
            with apart_from_walks(b, borrow.parent, part) as afterwards:
                yield part
                b.do(Opcode.PUT, owner.only, borrow.at, *part.leaves)
                afterwards.append(
                    part := TypedValue(part.type, targets := b.temporaries(part.type))
                )
                b.do(Opcode.FETCH, owner.only, borrow.at, targets=targets, optional=True)
        b.renew(web, part)


def _set(value: TypedValue) -> TypedValue:
    """Without the flag that says if a variable is set, which reading it has checked."""
    if isinstance(value.type, Maybe) and value.type.absent.value is not None:
        return value.parts[1]
    return value


def note_change(b: Builder, web: Web, wanted: Type) -> None:
    b.widen(web, wanted)
    b.facts.change_in_place(web)
    refuse_in_set_order(b, web)
    for source, part in zip(web.made_of, parts_of(web.type), strict=False):
        if source and has_lists(part) and b.join(source.root.type, part) != source.root.type:
            note_change(b, source.root, part)
    for name, walk in b.walks.items():
        if walk.holder is web.original and name in b.live_after:
            b.facts.walk_by_cursor(name)


def refuse_in_set_order(b: Builder, web: Web) -> None:
    """Something changes. In a loop over a set, the next round could tell."""
    for lines, harmless in b.unordered.items():
        lasts = b.line in lines and web.variable in b.live_before(lines.start)
        if lasts and (b.line not in harmless or web.borrow):
            b.refuse(*advice.SET_ORDER)


def _with_part(type_: Type, borrow: Borrow, part: Type) -> Type:
    if isinstance(type_, Maybe):
        return _with_part(type_.inner, borrow, part)
    if isinstance(type_, Product):
        return type_.with_parts(
            part if k == borrow.part else old for k, old in enumerate(type_.parts)
        )
    assert isinstance(type_, ListOf)
    return ListOf(part, type_.frozen)
