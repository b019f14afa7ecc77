"""Moves, updates, jumps, returns and faults."""

import operator
from collections.abc import Callable
from typing import Any

from tapesim.lang import advice
from tapesim.lang.front import nodes
from tapesim.lang.front.annotations import conform, is_binding
from tapesim.lang.front.nodes import Form, Node
from tapesim.lang.inference.builder import Builder
from tapesim.lang.inference.calling import call_function
from tapesim.lang.inference.coercion import (
    coerce,
    described,
    present,
    python_class,
    refuse_closure,
    refuse_foreign,
)
from tapesim.lang.inference.dispatch import apply, rule, statement
from tapesim.lang.inference.places import mutable
from tapesim.lang.inference.values import TypedValue, known
from tapesim.lang.ir.instructions import (
    Announce,
    Fail,
    Jump,
    Loop,
    Return,
)
from tapesim.lang.ir.types import (
    NEVER,
    NONE,
    Known,
    ListOf,
    Maybe,
    Record,
    Suspended,
    Text,
)
from tapesim.lang.prelude import lists

statement(Jump)(lambda b, line: b.jump(line.to))
statement(Loop)(lambda b, line: b.emit(line))
rule(Form.MOVE)(lambda b, value: value)
rule(Form.PRESENT)(present)
rule(nodes.Message)(lambda b, node: TypedValue(Text(node.text)))


@statement(nodes.Refuse)
def _refuse(b: Builder, line: Node) -> None:
    assert isinstance(line.action, nodes.Refuse)
    b.refuse(line.action.problem, line.action.advice)


@statement(Fail)
def _fail(b: Builder, line: Fail) -> None:
    messages = [_message(b.read(each, raw=True)) for each in line.operands]
    b.fault(": ".join(part for part in (line.reason, *messages) if part) or "a fault")


def _message(value: TypedValue) -> str:
    if isinstance(value.type, Known):
        return str(value.type.value)
    return value.type.template if isinstance(value.type, Text) else ""


def _title(b: Builder, value: TypedValue) -> str:
    if not isinstance(value.type, Known):
        b.refuse("this name must be known when the machine is built", "Use a plain string.")
    return str(value.type.value)


@rule(nodes.Observe)
def _observe(b: Builder, node: nodes.Observe, title: TypedValue) -> TypedValue:
    b.emit(Announce(b.place, node.event._replace(name=_title(b, title))))
    return known(None)


@rule(nodes.Update)
def _update(b: Builder, node: nodes.Update, old: TypedValue, operand: TypedValue) -> TypedValue:
    return _updated(b, node.operator, old, operand) or b.read(b.node.operands[0])


@rule(nodes.UpdateItem)
def _update_item(b: Builder, node: nodes.UpdateItem, *values: TypedValue) -> TypedValue:
    owner, index, old, operand = values
    if not isinstance(b.on_tape((owner := present(b, owner)).type), Record):
        mutable(b, owner)
    if updated := _updated(b, node.operator, old, operand):
        apply(b, operator.setitem, owner, index, updated)
    return known(None)


def _updated(
    b: Builder, combine: Callable[..., Any], old: TypedValue, operand: TypedValue
) -> TypedValue | None:
    """The new value in `old += operand` and the like, or None if `old` changes in place."""
    old = present(b, old)
    is_list = python_class(old.type) is list
    kind, in_place = getattr(b.on_tape(old.type), "kind", None), combine.__name__.rstrip("_")
    if hasattr(kind, f"__i{in_place}__"):
        if isinstance(old.type, Known):
            b.refuse("this changes an object that is outside the machine", advice.OUTSIDE)
        apply(b, nodes.Method(f"__i{in_place}__"), old, operand)
    elif is_list and combine is operator.add:
        mutable(b, old)
        apply(b, nodes.Method("extend"), old, operand)
    elif is_list and combine is operator.mul:
        mutable(b, old)
        call_function(b, lists.repeat, old, operand)
    else:
        return apply(b, combine, old, operand)
    return None


@statement(Return)
def _leave(b: Builder, line: Return) -> None:
    value, *titles = (b.read(each) for each in line.operands)
    specialisation, generic = b.specialisation, b.generic
    events = tuple(
        event._replace(name=_title(b, title))
        for event, title in zip(line.leaving, titles, strict=True)
    )
    if not specialisation.wanted:
        value = known(None)
    promises_a_value = is_binding(generic.returns) and not isinstance(generic.returns, Maybe)
    if value.type == NONE and promises_a_value and specialisation.wanted:
        at_end = line is generic.code[-1]
        b.refuse(
            f"{generic.name} must return {described(generic.returns)}",
            "It can reach its end first." if at_end else "Or annotate it with `| None`.",
        )
    if b.dialect.checks_annotations and isinstance(generic.returns, Known) and value.leaves:
        b.refuse(
            f"{generic.name} is annotated to return {generic.returns}, but gives {value.type}",
            "Annotate it as int, bool, Word, Big or Block, or a list or tuple of these.",
        )
    refuse_closure(b, value.type)
    is_entry = generic is b.specialiser.entry_generic
    if is_entry and isinstance(value.type, Suspended):
        value = apply(b, Form.ITEMS, value)
    type_ = (b.on_tape if is_entry else b.lazily_on_tape)(value.type)
    if is_entry and specialisation.wanted:
        refuse_foreign(b, type_)
    type_ = conform(type_, generic.returns) if specialisation.wanted else type_
    source = value.web and value.web.original
    is_parameter = source and source.is_parameter and source.assignments == 1
    handed_back = None
    if source and is_parameter and isinstance(type_, ListOf) and source.type == type_:
        handed_back = (generic.parameters + generic.captured).index(source.variable)
    if specialisation.result not in (NEVER, type_):
        type_ = b.join(b.on_tape(specialisation.result), b.on_tape(type_))
    b.facts.give(result := b.join(type_), handed_back)
    leaves = () if specialisation.hands_back is not None else coerce(b, value, result).leaves
    b.emit(Return(b.place, events, operands=leaves))
    b.reachable = False
