"""Changes a list in place: widens its type, and finds it if it is a row of another list."""

from collections.abc import Iterator
from contextlib import contextmanager

from tapesim.lang import advice
from tapesim.lang.inference.body import Body
from tapesim.lang.inference.coercion import coerce, item_checked, present
from tapesim.lang.inference.values import Link, TypedValue, Web, variables_for
from tapesim.lang.ir.instructions import Operand, Var
from tapesim.lang.ir.types import (
    BLOCK,
    INT,
    Known,
    ListOf,
    Maybe,
    TupleOf,
    Type,
    has_lists,
    join,
    leaves,
    on_tape,
)


def link_to(b: Body, owner: TypedValue, item: TypedValue, index: Operand | int) -> Link | None:
    """Notes that `item` was taken from `owner`: at an index of a list, or a part of a tuple."""
    if owner.web is None or not has_lists(item.type):
        return None
    witness = b.temporary(BLOCK)
    if isinstance(index, int):
        for leaf, kind in zip(item.leaves, leaves(item.type), strict=True):
            if has_lists(kind):
                b.do("link", leaf, targets=(witness,), detail="kept", optional=True)
                break
        return Link(owner.web, part=index, witness=witness)
    place = b.temporary(index.type if isinstance(index, Var) else INT)
    b.do("move", index, targets=(place,), optional=True)
    b.do("link", owner.only, targets=(witness,), optional=True)
    return Link(owner.web, at=place, witness=witness, taken=(index, b.line))


def is_own_place(b: Body, owner: TypedValue, index: Operand, row: TypedValue) -> bool:
    """Whether this stores a row where it came from, as `m[i] = sort_in_place(m[i])` does."""
    link = row.web.root.link if row.web and not row.web.is_named else None
    if not (link and link.taken and link.witness and owner.web):
        return False
    given, line = link.taken
    assigned = {each.name for other in b.template.code[line : b.line] for each in other.targets}
    if not isinstance(index, Var) or index != given or index.name.partition("#")[0] in assigned:
        return False
    if link.parent.root is owner.web.root:
        b.do("linked", link.witness)
    return link.parent.root is owner.web.root


def table_of(value: TypedValue) -> Web | None:
    """The outermost list or tuple that a value was taken from."""
    web = value.web and value.web.root
    while web and web.link:
        web = web.link.parent.root
    return web


def mutable(b: Body, value: TypedValue) -> ListOf:
    """The type of a list that is about to be changed."""
    type_ = value.type
    while isinstance(type_, Maybe):
        type_ = type_.inner
    if isinstance(type_, Known) and isinstance(type_.value, list):
        b.refuse("this changes a list that is outside the machine", advice.OUTSIDE)
    is_tuple = isinstance(type_, Known) and isinstance(type_.value, tuple)
    if is_tuple or isinstance(type_, TupleOf) or (isinstance(type_, ListOf) and type_.frozen):
        b.refuse("a tuple cannot be changed", "Use a list.")
    if not isinstance(type_, ListOf):
        b.refuse_value(value._replace(type=type_), "a list")
    return type_


@contextmanager
def changing_list(b: Body, items: TypedValue, new_item: Type) -> Iterator[tuple[Operand, Type]]:
    """Gives the variable to change, and the type that its items have from now on."""
    wanted = ListOf(join(mutable(b, items).item, on_tape(new_item, b.literal)))
    with changing(b, items, item_checked(b, wanted)) as target:
        target = present(b, target, "a list")
        assert isinstance(target.type, ListOf)
        yield target.only, target.type.item


@contextmanager
def changing(b: Body, value: TypedValue, wanted: Type) -> Iterator[TypedValue]:
    """Gives the variables to change in place. They are wide enough for `wanted`."""
    if value.web is None:
        yield value
        return
    web = value.web.root
    _note_change(b, web, wanted)
    link = web.link
    if link is None or link.witness is None:
        if link:
            _note_change(b, web.original, wanted)
        yield _set(web.value)
        return
    if link.walk:
        use_cursor(b, link.walk)
    b.do("linked", link.witness)
    parent = link.parent.value
    with changing(b, parent, _with_part(parent.type, link, web.type)) as owner:
        owner = present(b, owner)
        if link.at is None:
            assert link.part is not None and isinstance(owner.type, TupleOf)
            yield (part := owner.parts[link.part])
        else:
            assert isinstance(owner.type, ListOf)
            part = b.op("take", owner.type.item, owner.only, link.at)
            yield part
            b.do("put", owner.only, link.at, *part.leaves)
            part = TypedValue(part.type, targets := b.temporaries(part.type))
            b.do("fetch", owner.only, link.at, targets=targets, optional=True)
        # The variable is a copy of the row, so it is renewed, in case it is read again.
        renewed = coerce(b, part, web.type).leaves
        for target, leaf in zip(variables_for(web.name, web.type), renewed, strict=True):
            b.do("move", leaf, targets=(target,), detail="renewed", optional=True)


def _set(value: TypedValue) -> TypedValue:
    """Without the flag that says if a variable is set, which reading it has checked."""
    if isinstance(value.type, Maybe) and value.type.absent.value is not None:
        return value.parts[1]
    return value


def _note_change(b: Body, web: Web, wanted: Type) -> None:
    b.widen(web, wanted)
    b.settled &= web.changed_in_place
    web.changed_in_place = True
    for name, walk in b.walks.items():
        if walk.holder is web.original and name in b.live_after:
            use_cursor(b, name)


def use_cursor(b: Body, walk: str) -> None:
    b.settled &= walk in b.instance.cursor_walks
    b.instance.cursor_walks.add(walk)


def _with_part(type_: Type, link: Link, part: Type) -> Type:
    if isinstance(type_, Maybe):
        return _with_part(type_.inner, link, part)
    if isinstance(type_, TupleOf):
        return TupleOf(tuple(part if k == link.part else old for k, old in enumerate(type_.parts)))
    assert isinstance(type_, ListOf)
    return ListOf(part, type_.frozen)
