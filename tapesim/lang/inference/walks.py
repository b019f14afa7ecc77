"""How a `for` goes through a list.

It takes the items off a reversed copy, which is cheapest. Where the loop may stop early, or the
list changes meanwhile, it goes by index with the list's cursor, as Python does.
"""

import attrs

from tapesim.lang.front.template import Walk
from tapesim.lang.inference.body import Body
from tapesim.lang.inference.changes import link_to
from tapesim.lang.inference.coercion import as_items, present
from tapesim.lang.inference.values import Link, PathEnds, TypedValue, Web
from tapesim.lang.ir.instructions import Const, Var
from tapesim.lang.ir.types import BLOCK, NEVER, SHORT, ListOf


@attrs.define
class WalkState:
    holder: Web | None
    backwards: bool
    item_type: ListOf
    state: Var
    """The rest of the copy, or the index."""
    witness: Var | None
    """With a copy: lets the ownership pass check that the list does not change."""
    done: str = ""


def begin(b: Body, name: str, source: TypedValue, walk: Walk) -> None:
    items, type_ = as_items(b, source)
    holder = items.web and items.web.original
    if holder and (name in b.instance.cursor_walks or (walk.stops_early and _reused(b, holder))):
        state, witness = Var(f"{name}.index", SHORT), None
        start = b.op("length", SHORT, items.only).only if walk.backwards else Const(0)
        b.do("move", start, targets=(state,))
    else:
        state, witness = Var(f"{name}.rest", type_), b.temporary(BLOCK)
        b.do("link", items.only, targets=(witness,), detail="unchanged", optional=True)
        b.do("copy" if walk.backwards else "reversed", items.only, targets=(state,))
    b.walks[name] = WalkState(holder, walk.backwards, type_, state, witness)


def _reused(b: Body, holder: Web) -> bool:
    """Whether the loop may run many times on one list, so that each copy would be an extra."""
    around = [loop for loop in b.instance.flow.loops if b.line in loop]
    in_outer_loop = bool(around) and holder.variable in b.live_before(around[-1].start)
    return holder.is_named and (holder.is_parameter or in_outer_loop)


def _state_of(b: Body, name: str) -> WalkState:
    if name not in b.walks:
        b.reachable = False
        raise PathEnds
    return b.walks[name]


def more(b: Body, name: str, source: TypedValue, yes: str, no: str) -> None:
    walk = _state_of(b, name)
    walk.done = no
    if walk.item_type.item is NEVER:
        b.jump(no)
    elif walk.witness:
        b.do("linked", walk.witness)
        b.branch("true", (walk.state,), yes, no)
    else:
        if walk.backwards:
            b.branch("true", (walk.state,), inside := b.label(), no)
            b.mark(inside)
            b.do("subtract", walk.state, Const(1), targets=(walk.state,))
        length = b.op("length", SHORT, present(b, source).only)
        b.branch("<", (walk.state, length.only), yes, no)


def take_next(b: Body, name: str, source: TypedValue) -> tuple[TypedValue, Link | None]:
    walk = _state_of(b, name)
    if walk.witness:
        item = b.op("pop", walk.item_type.item, walk.state)
        link = link_to(b, source, item, Const(0)) if walk.holder else None
    else:
        items, type_ = as_items(b, source)
        item = b.op("fetch", type_.item, items.only, walk.state)
        link = link_to(b, items, item, walk.state)
        if not walk.backwards:
            b.do("add", walk.state, Const(1), targets=(walk.state,))
    return item, link and link._replace(walk=name)
