"""Gives types to each untyped instruction, by handing it to the rule that covers it."""

from collections import deque

from tapesim.lang import advice
from tapesim.lang.front.annotations import conform, is_binding
from tapesim.lang.front.calls import LIST_CHANGES
from tapesim.lang.inference import arithmetic, calls, conditions, library, sequences, walks
from tapesim.lang.inference.body import Body
from tapesim.lang.inference.changes import mutable
from tapesim.lang.inference.coercion import coerce, described, is_sequence, present, refuse_closure
from tapesim.lang.inference.folding import attribute, evaluated, is_known
from tapesim.lang.inference.values import TypedValue, all_leaves, known
from tapesim.lang.ir.instructions import (
    Announce,
    Branch,
    Fail,
    Instruction,
    Jump,
    Loop,
    Op,
    Return,
    Var,
)
from tapesim.lang.ir.types import (
    BLOCK,
    NONE,
    UNSET,
    Closure,
    Known,
    ListOf,
    Maybe,
    NumberType,
    Text,
    join,
    on_tape,
)
from tapesim.lang.prelude import lists
from tapesim.machine.table import Event


def infer(b: Body, line: Instruction) -> None:
    match line:
        case Op():
            _operation(b, line)
        case Branch():
            _branch(b, line)
        case Jump(_, to):
            b.jump(to)
        case Loop():
            b.emit(line)
        case Return():
            _leave(b, line)
        case Fail(_, kind):
            messages = [_message(b.read(each, raw=True)) for each in line.operands]
            b.fault(": ".join(part for part in (kind, *messages) if part) or "a fault")


def _message(value: TypedValue) -> str:
    if isinstance(value.type, Known):
        return str(value.type.value)
    return value.type.template if isinstance(value.type, Text) else ""


def _title(b: Body, value: TypedValue) -> str:
    if not isinstance(value.type, Known):
        b.refuse("this name must be known when the machine is built", "Use a plain string.")
    return str(value.type.value)


def _branch(b: Body, line: Branch) -> None:
    yes, no = line.yes, line.no
    if line.test == "more":
        state, items = line.operands
        assert isinstance(state, Var)
        walks.more(b, state.name, b.read(items), yes, no)
        return
    values = [b.read(each, raw=line.test in ("set", "known")) for each in line.operands]
    match line.test, values:
        case "known", _:
            b.jump(yes if all(is_known(v) and v.type != UNSET for v in values) else no)
        case "set", [value] if isinstance(value.type, Maybe) and value.type.absent == UNSET:
            b.branch("true", value.leaves[:1], yes, no)
        case "set", [value]:
            b.jump(no if value.type == UNSET else yes)
        case "true", [value]:
            conditions.truth(b, value, yes, no)
        case "in", [value, container]:
            conditions.member(b, value, container, yes, no)
        case test, [x, y]:
            conditions.compare(b, test, x, y, yes, no)


def _operation(b: Body, line: Op) -> None:
    target, detail = line.targets[0] if line.targets else None, line.detail
    if line.name == "next":
        state, items = line.operands
        assert target and isinstance(state, Var)
        b.define(target, *walks.take_next(b, state.name, b.read(items)))
        return
    raw = {"closure": len(line.operands), "outcome": len(line.operands) - 1}.get(line.name, 0)
    raw = len(detail[0].captured) if line.name == "call_nested" else raw
    values = [b.read(each, k >= len(line.operands) - raw) for k, each in enumerate(line.operands)]
    match line.name, values:
        case "refuse", _:
            b.refuse(*detail)
        case "announce", [title]:
            b.emit(Announce(b.place, Event(detail, _title(b, title))))
        case "size", _:
            b.do(
                "size", *all_leaves([each for each in values if isinstance(each.type, NumberType)])
            )
        case "iterate", [source] if target:
            walks.begin(b, target.name, source, detail)
        case "item", [owner, index] if target:
            # A row that is named only to be changed is taken again where that happens.
            b.optional |= target.is_temporary and b.web_for(target.name, b.line).changed_in_place
            b.define(target, *sequences.item(b, owner, index, moved=detail == "moved"))
        case "store", [owner, index, new]:
            sequences.store(b, owner, index, new)
        case "unpack", [whole]:
            parts = sequences.unpack(b, whole, len(line.targets), detail or ())
            for variable, part in zip(line.targets, parts, strict=True):
                b.define(variable, part)
        case "update_item", [owner, index, old, operand]:
            mutable(b, owner)
            if (updated := _update(b, detail, old, operand)) is not None:
                sequences.store(b, owner, index, updated)
        case "update", [old, operand] if target:
            updated = _update(b, detail, old, operand)
            b.define(target, b.read(line.operands[0]) if updated is None else updated)
        case _:
            result = _value(b, line, values)
            # A call whose result is never read may have been spared the making of it.
            if target and (target.name in b.live_after or result.type != NONE):
                b.define(target, result)


def _update(b: Body, sign: str, old: TypedValue, operand: TypedValue) -> TypedValue | None:
    """The new value in `old += operand` and the like, or None if `old` is a list that changes."""
    old = present(b, old)
    if conditions.python_class(old.type) is not list or sign not in ("+", "*"):
        return arithmetic.binary(b, sign, old, operand)
    if sign == "+":
        sequences.extend(b, old, operand)
    else:
        mutable(b, old)
        calls.call_function(b, lists.repeat, old, operand)
    return None


def _value(b: Body, line: Op, values: list[TypedValue]) -> TypedValue:
    detail = line.detail
    match line.name, values:
        case "move", [value]:
            return value
        case "present", [value]:
            return present(b, value)
        case "binary", [x, y]:
            return arithmetic.binary(b, detail, x, y)
        case "unary", [x]:
            return arithmetic.unary(b, detail, x)
        case "low_bits", [x, count]:
            return arithmetic.low_bits(b, x, count)
        case "split", [x, count]:
            return arithmetic.split(b, x, count)
        case "counter", _:
            return arithmetic.counter(b, *values)
        case "list", _:
            return sequences.list_display(b, values)
        case "tuple", _:
            return sequences.tuple_display(b, values)
        case "outcome", _:
            return sequences.tuple_of(values)
        case "slice", _:
            return sequences.sliced(b, *values)
        case "attribute", [owner]:
            return attribute(b, owner, detail)
        case "text", _:
            return TypedValue(Text(detail))
        case "evaluate", _:
            return evaluated(b, detail.node, detail.names, values)
        case "closure", _:
            return TypedValue(
                Closure(detail, tuple(each.type for each in values)), all_leaves(values)
            )
        case "call", [callee, *given]:
            return calls.call(b, callee, *calls.arguments(b, given, detail))
        case "call_nested", _:
            template, tags = detail
            own = len(values) - len(template.captured)
            given, keywords = calls.arguments(b, values[:own], tags)
            return calls.call_template(b, template, given, keywords, values[own:])
        case "method", [owner, *given]:
            return _method(b, present(b, owner), detail[0], *calls.arguments(b, given, detail[1]))
    raise AssertionError(line.name)


def _method(
    b: Body, owner: TypedValue, name: str, given: list[TypedValue], keywords: calls.Keywords
) -> TypedValue:
    if isinstance(owner.type, NumberType):
        return library.number_method(b, owner, name, [*given, *keywords.values()])
    if owner.type is BLOCK and name == "copy" and not (given or keywords):
        return b.op("copy", BLOCK, owner.only)
    if owner.type == NONE or not (isinstance(owner.type, Known) or is_sequence(owner.type)):
        b.refuse_value(owner, "a list")
    if isinstance(owner.type, Known):
        constant, is_constant = owner.type.value, all(map(is_known, [*given, *keywords.values()]))
        is_built = name == "copy" or name in LIST_CHANGES or not is_constant
        if isinstance(constant, dict | set | str | bytearray | deque) and is_built:
            b.refuse(*advice.for_value(constant))
        if not (isinstance(constant, list | tuple) and is_built):
            return calls.call(b, attribute(b, owner, name), given, keywords)
    return sequences.method(b, owner, name, given, keywords)


def _leave(b: Body, line: Return) -> None:
    value, *titles = (b.read(each) for each in line.operands)
    instance, template = b.instance, b.template
    events = tuple(
        event._replace(name=_title(b, title))
        for event, title in zip(line.leaving, titles, strict=True)
    )
    if not instance.wanted:
        value = known(None)
    promises_a_value = is_binding(template.returns) and not isinstance(template.returns, Maybe)
    if value.type == NONE and promises_a_value and instance.wanted:
        at_end = line is template.code[-1]
        b.refuse(
            f"{template.name} must return {described(template.returns)}",
            "It can reach its end first." if at_end else "Or annotate it with `| None`.",
        )
    if template.natural and isinstance(template.returns, Known) and value.leaves:
        b.refuse(
            f"{template.name} is annotated to return {template.returns}, but gives {value.type}",
            "Annotate it as int, bool, Word, Big or Block, or a list or tuple of these.",
        )
    refuse_closure(b, value.type)
    type_ = on_tape(value.type, b.literal)
    type_ = conform(type_, template.returns) if instance.wanted else type_
    source = value.web and value.web.original
    is_parameter = source and source.is_parameter and source.assignments == 1
    handed_back = None
    if source and is_parameter and isinstance(type_, ListOf) and source.type == type_:
        handed_back = (template.parameters + template.captured).index(source.variable)
    result = join(instance.result, type_)
    b.settled &= result == instance.result and handed_back in instance.returned
    instance.result = result
    instance.returned.add(handed_back)
    leaves = () if instance.hands_back is not None else coerce(b, value, result).leaves
    b.emit(Return(b.place, events, operands=leaves))
    b.reachable = False
