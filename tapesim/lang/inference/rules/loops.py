"""How a `for` goes through a list.

It takes the items off a reversed copy, which is cheapest. Where the loop may stop early, or the
list changes meanwhile, it goes by index with the list's cursor, as Python does. An iterator, or a
loop that may pause, has its progress in a variable like any other.
"""

import operator

from tapesim.lang.front import nodes
from tapesim.lang.front.nodes import Form, Node, Question
from tapesim.lang.inference.builder import Builder, Walk
from tapesim.lang.inference.calling import call_function
from tapesim.lang.inference.coercion import (
    LONGEST_TABLE,
    as_items,
    has_no_order,
    present,
    python_class,
    refuse_value,
    stored,
)
from tapesim.lang.inference.dispatch import apply, decide, statement
from tapesim.lang.inference.folding import is_known, python_value
from tapesim.lang.inference.iterators import advance
from tapesim.lang.inference.order import require_any_order
from tapesim.lang.inference.places import borrowed
from tapesim.lang.inference.values import PathEnds, TypedValue, Web, known
from tapesim.lang.inference.walked_values import key_of
from tapesim.lang.ir.instructions import Const, Instruction, Role, Var
from tapesim.lang.ir.opcodes import Opcode, Test
from tapesim.lang.ir.types import BLOCK, NEVER, NONE, SHORT, UNSET, Maybe, Record, Suspended
from tapesim.lang.prelude import primitives, walks


@statement(nodes.Iterate)
def _begin(b: Builder, line: Node) -> None:
    how, name = line.action, line.targets[0].name
    assert isinstance(how, nodes.Iterate)
    source = present(b, b.read(line.operands[0]), "a list")
    if progress := _progress(b, how, name, source):
        b.define(line.targets[0], progress)
        return
    key = key_of(b, name, source)
    whole = source.web.original if source.web and isinstance(source.type, Record) else None
    source = apply(b, nodes.Method(how.view), source) if how.view else source
    if is_unordered := has_no_order(b.on_tape(source.type)):
        source = apply(b, primitives.members, source)
    items, type_ = as_items(b, apply(b, Form.ITEMS, source))
    holder = None if whole else items.web and items.web.original
    changes = name in b.facts.cursor_walks or (holder and holder.is_view)
    if holder and (changes or (how.stops_early and _reused(b, holder))):
        state, token = Var(f"{name}.index", SHORT, Role.LEAF), None
        start = b.op(Opcode.LENGTH, SHORT, items.only).only if how.backwards else Const(0)
        b.do(Opcode.MOVE, start, targets=(state,))
    else:
        state, token = Var(f"{name}.rest", type_, Role.LEAF), b.temporary(BLOCK)
        b.do(Opcode.BORROW_OBJECT, items.only, targets=(token,), optional=True)
        b.do(Opcode.WALK_BACK if how.backwards else Opcode.WALK, items.only, targets=(state,))
    b.walks[name] = Walk(
        whole or holder, how.backwards, type_, state, token, "", bool(whole), is_unordered, key
    )


def _progress(b: Builder, how: nodes.Iterate, name: str, source: TypedValue) -> TypedValue | None:
    """How the loop begins, if it needs a variable for that. An iterator is its own progress."""
    type_ = b.on_tape(source.type)
    if isinstance(type_, Suspended):
        if how.backwards or how.view:
            refuse_value(b, source, "a list")
        return known(None)
    can_walk = isinstance(type_, Record) and hasattr(type_.kind, "_walk") and not how.backwards
    is_range = python_class(type_) is range and not (
        is_known(source) and not python_value(source)[LONGEST_TABLE:]
    )
    if can_walk and (how.pauses or is_range or name in b.facts.cursor_walks):
        return apply(
            b, nodes.Method("_walk"), stored(b, source), *[known(how.view)] * bool(how.view)
        )
    if not how.pauses:
        return None
    source = apply(b, nodes.Method(how.view), source) if how.view else source
    if not isinstance(type_, Record):
        as_items(b, source)
    return call_function(b, walks.begin, source, known(how.backwards))


def _stepped(b: Builder, line: Instruction, method: str) -> TypedValue:
    return apply(b, nodes.Method(method), *(b.read(each) for each in line.operands))


def _reused(b: Builder, holder: Web) -> bool:
    """Whether the loop may run many times on one list, so that each copy would be an extra."""
    around = [loop for loop in b.flow.loops if b.line in loop]
    in_outer_loop = bool(around) and holder.variable in b.live_before(around[-1].start)
    return holder.is_named and (holder.is_parameter or in_outer_loop)


def _walk_of(b: Builder, line: Instruction) -> tuple[str, TypedValue]:
    source, name = b.read(line.operands[1]), line.reads[0].name
    if name not in b.walks:
        b.reachable = False
        raise PathEnds
    return name, source


@statement(Form.HAS_NEXT)
def _has_next(b: Builder, line: Question) -> None:
    if line.reads[0].name in b.webs:
        if b.read(line.operands[0]).type != NONE:
            decide(b, bool, [_stepped(b, line, "has_next")], line.yes, line.no)
            return
        b.taken = item = advance(b, line.reads[1])
        if isinstance(item.type, Maybe) and item.type.absent == UNSET:
            b.taken = item.parts[1]
            b.branch(Test.TRUE, item.leaves[:1], line.yes, line.no)
        else:
            b.jump(line.no if item.type == UNSET else line.yes)
        return
    (name, source), yes, no = _walk_of(b, line), line.yes, line.no
    b.walks[name] = walk = b.walks[name]._replace(done=no)
    if walk.is_unordered:
        require_any_order(b)
    if walk.items.item is NEVER:
        b.jump(no)
    elif walk.token:
        b.do(Opcode.CHECK_BORROW, walk.token)
        b.branch(Test.TRUE, (walk.state,), yes, no)
    else:
        if walk.backwards:
            b.branch(Test.TRUE, (walk.state,), inside := b.label(), no)
            b.mark(inside)
            b.do(Opcode.SUBTRACT, walk.state, Const(1), targets=(walk.state,))
        length = b.op(Opcode.LENGTH, SHORT, present(b, source).only)
        b.branch(Test.LESS, (walk.state, length.only), yes, no)


@statement(Form.NEXT)
def _next(b: Builder, line: Node) -> None:
    if (state := line.reads[0]).name in b.webs:
        is_iterator = b.read(state).type == NONE
        b.define(line.targets[0], b.taken if b.taken and is_iterator else _stepped(b, line, "item"))
        if not is_iterator:
            b.define(state, _stepped(b, line, "moved"))
        return
    name, source = _walk_of(b, line)
    walk = b.walks[name]
    if walk.token:
        item = b.op(Opcode.POP, walk.items.item, walk.state)
        borrow = (
            borrowed(b, source, item.type, Const(0)) if walk.holder and not walk.is_record else None
        )
    else:
        items, type_ = as_items(b, source)
        item = b.op(Opcode.FETCH, type_.item, items.only, walk.state)
        borrow = borrowed(b, items, item.type, walk.state)
        if not walk.backwards:
            b.do(Opcode.ADD, walk.state, Const(1), targets=(walk.state,))
    item = item._replace(borrow=borrow and borrow._replace(walk=name))
    if source.web and source.web.variable in b.sliced:
        table, token = b.sliced[source.web.variable]
        b.do(Opcode.CHECK_BORROW, token)
        item = apply(b, operator.getitem, b.current(table), item)
    b.define(line.targets[0], item)
