"""How a `for` goes through a list.

It takes the items off a reversed copy, which is cheapest. Where the loop may stop early, or the
list changes meanwhile, it goes by index with the list's cursor, as Python does.
"""

import operator

from tapesim.lang.front import nodes
from tapesim.lang.front.nodes import Form, Node, Question
from tapesim.lang.inference.builder import Builder, Walk
from tapesim.lang.inference.coercion import as_items, present
from tapesim.lang.inference.dispatch import apply, statement
from tapesim.lang.inference.places import borrowed
from tapesim.lang.inference.values import PathEnds, TypedValue, Web
from tapesim.lang.ir.instructions import Const, Instruction, Role, Var
from tapesim.lang.ir.opcodes import Opcode, Test
from tapesim.lang.ir.types import BLOCK, NEVER, SHORT


@statement(nodes.Iterate)
def _begin(b: Builder, line: Node) -> None:
    how, name = line.action, line.targets[0].name
    assert isinstance(how, nodes.Iterate)
    items, type_ = as_items(b, apply(b, Form.ITEMS, b.read(line.operands[0])))
    holder = items.web and items.web.original
    changes = name in b.facts.cursor_walks or (holder and holder.is_view)
    if holder and (changes or (how.stops_early and _reused(b, holder))):
        state, token = Var(f"{name}.index", SHORT, Role.LEAF), None
        start = b.op(Opcode.LENGTH, SHORT, items.only).only if how.backwards else Const(0)
        b.do(Opcode.MOVE, start, targets=(state,))
    else:
        state, token = Var(f"{name}.rest", type_, Role.LEAF), b.temporary(BLOCK)
        b.do(Opcode.BORROW_OBJECT, items.only, targets=(token,), optional=True)
        b.do(Opcode.WALK_BACK if how.backwards else Opcode.WALK, items.only, targets=(state,))
    b.walks[name] = Walk(holder, how.backwards, type_, state, token)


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
    (name, source), yes, no = _walk_of(b, line), line.yes, line.no
    b.walks[name] = walk = b.walks[name]._replace(done=no)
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
    name, source = _walk_of(b, line)
    walk = b.walks[name]
    if walk.token:
        item = b.op(Opcode.POP, walk.items.item, walk.state)
        borrow = borrowed(b, source, item.type, Const(0)) if walk.holder else None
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
