"""Calls a function of the language: binds its arguments, and finds its specialisation."""

import inspect
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import Any

from tapesim.lang import advice
from tapesim.lang.front import nodes
from tapesim.lang.front.annotations import conform, is_binding
from tapesim.lang.front.generic import Generic
from tapesim.lang.inference.builder import Builder
from tapesim.lang.inference.coercion import coerce, described, opened, present
from tapesim.lang.inference.folding import is_known
from tapesim.lang.inference.overlap import is_same_place, row_borrow
from tapesim.lang.inference.places import changing, note_change, table_of
from tapesim.lang.inference.specialisations import Specialisation
from tapesim.lang.inference.values import (
    PathEnds,
    Refusal,
    TypedValue,
    all_leaves,
    known,
    single,
    tuple_of,
)
from tapesim.lang.ir.instructions import Call, Var, source_name
from tapesim.lang.ir.opcodes import Opcode, Test
from tapesim.lang.ir.types import (
    ANY,
    INT,
    NEVER,
    NONE,
    UNSET,
    Closure,
    Known,
    Product,
    TupleOf,
    Type,
    contains,
    has_lists,
    lazily_on_tape,
    leaves,
    on_tape,
)

Keywords = dict[str, TypedValue]
_FIXED_IN_PRELUDE = ("step", "reverse", "view", "radix", "divisor", "strict")
_MOST_UNROLLED = 16
NO_KEYWORDS: dict[str, Any] = {}


def arguments(
    b: Builder, values: Sequence[TypedValue], tags: tuple[str, ...]
) -> tuple[list[TypedValue], Keywords]:
    given, keywords = [], {}
    for value, tag in zip(values, tags or [""] * len(values), strict=True):
        if tag == "**":
            b.refuse("`**` cannot spread keywords here", "Name each argument.")
        if tag == "*":
            value = opened(present(b, value, "a tuple"))
            if not isinstance(value.type, TupleOf):
                b.refuse(*advice.STARRED)
            given += value.parts
        elif tag:
            keywords[tag] = value
        else:
            given.append(value)
    return given, keywords


def call_function(
    b: Builder, function: Callable[..., Any], /, *given: TypedValue, **keywords: TypedValue
) -> TypedValue:
    return call_generic(b, b.specialiser.generic_of(function), list(given), keywords)


def bound_arguments(
    b: Builder, generic: Generic, given: list[TypedValue], keywords: Keywords
) -> list[TypedValue]:
    try:
        bound = generic.signature.bind(*given, **keywords).arguments
    except TypeError as fault:
        parameters = ", ".join(generic.signature.parameters)
        b.refuse(f"wrong arguments for {generic.name}: {fault}", f"It takes ({parameters}).")
    values = []
    for name, parameter in generic.signature.parameters.items():
        if parameter.kind is inspect.Parameter.VAR_KEYWORD:
            if bound.get(name):
                b.refuse(f"{generic.name} is given keywords for `**{name}`", "Name each parameter.")
            values.append(known(NO_KEYWORDS))
        elif parameter.kind is inspect.Parameter.VAR_POSITIONAL:
            values.append(tuple_of(list(bound.get(name, ()))))
        else:
            values.append(bound[name] if name in bound else known(parameter.default))
    return values


def _parameter_type(b: Builder, generic: Generic, name: str, value: TypedValue) -> Type:
    annotation, type_ = generic.annotations.get(name, ANY), value.type
    is_fixed = is_known(value) or isinstance(type_, Closure)
    if generic.dialect.checks_annotations and isinstance(annotation, Known) and not is_fixed:
        b.refuse(
            f"`{source_name(name)}` must be known when the machine is built",
            "To pass a value from a tape, annotate the parameter as int, Word or Big.",
        )
    if isinstance(type_, Known) and not is_binding(annotation):
        # Each value gets a copy of the code, unless a recursion keeps bringing new ones.
        unrolls = (
            generic.dialect.fixes_arguments and b.specialiser.depth_in(generic) < _MOST_UNROLLED
        )
        if (unrolls and type(type_.value) is not list) or (
            generic.prelude and name in _FIXED_IN_PRELUDE
        ):
            return type_
    literal = b.literal if generic.dialect.fixes_arguments or generic.prelude else INT
    lazily = lazily_on_tape(type_, literal)
    may_stay = lazily != on_tape(type_, literal) and not generic.prelude
    if may_stay and (
        generic.dialect.fixes_arguments or b.specialiser.may_fix(generic, name, lazily)
    ):
        return conform(b.bools.stored(lazily), annotation)
    return conform(b.bools.stored(on_tape(type_, literal)), annotation)


def callee_for(
    b: Builder, generic: Generic, given: list[TypedValue], keywords: Keywords
) -> Specialisation:
    """What a call of a global function would run."""
    named = zip(generic.parameters, bound_arguments(b, generic, given, keywords), strict=True)
    types = tuple(_parameter_type(b, generic, name, value) for name, value in named)
    return b.specialiser.specialise(b.place, generic, types)


def call_generic(
    b: Builder,
    generic: Generic,
    given: list[TypedValue],
    keywords: Keywords,
    captured: Sequence[TypedValue] = (),
    closure: TypedValue | None = None,
) -> TypedValue:
    values = bound_arguments(b, generic, given, keywords)
    named = zip(generic.parameters, values, strict=True)
    types = [_parameter_type(b, generic, name, value) for name, value in named]
    captured = closure.parts if closure else captured
    values += captured
    types += [value.type for value in captured]
    callee = _specialised(b, generic, tuple(types))
    if closure and closure.web and isinstance(closure.type, Product):
        own = enumerate(types[len(generic.parameters) :], len(generic.parameters))
        wider = closure.type.with_parts(callee.changes.get(k, type_) for k, type_ in own)
        if wider != closure.type:
            note_change(b, closure.web.root, wider)
    if rows := _two_rows(callee, values):
        return _call_on_rows(b, callee, values, *rows)
    for position in callee.changes:
        _refuse_overlap(b, generic, position, values)
    return _call(b, callee, values, callee.changes)


def _two_rows(callee: Specialisation, values: list[TypedValue]) -> tuple[int, int] | None:
    """The positions of a row that the callee changes, and of the one other row of its table."""
    if callee.generic.prelude or callee.hands_back is not None:
        return None
    rows = [row_borrow(value) for value in values[: len(callee.generic.parameters)]]
    for first in callee.changes:
        table = table_of(values[first])
        both = [
            k for k, each in enumerate(values) if has_lists(each.type) and table_of(each) is table
        ]
        parents = [row.parent.root for k, row in enumerate(rows) if row and k in both]
        if len(both) == len(parents) == 2 and parents[0] is parents[1]:
            return (first, sum(both) - first) if set(callee.changes) <= set(both) else None
    return None


def _call_on_rows(
    b: Builder, callee: Specialisation, values: list[TypedValue], first: int, second: int
) -> TypedValue:
    """Takes both rows out of their table for the call, or just one if they are the same."""
    one, other = row_borrow(values[first]), row_borrow(values[second])
    assert one and other and other.token and isinstance(one.at, Var) and isinstance(other.at, Var)
    once = [known(None) if k == second else value for k, value in enumerate(values)]
    types = tuple(NONE if k == second else type_ for k, type_ in enumerate(callee.types))
    twin = _specialised(b, b.specialiser.with_second_name(callee.generic, first, second), types)
    type_ = b.join(callee.result, twin.result)
    results, same, apart, end = b.temporaries(type_), b.label(), b.label(), b.label()
    b.do(Opcode.CHECK_BORROW, other.token)
    asked = b.current(one.parent), single(one.at), single(other.at)
    b.branch(Test.TRUE, call_function(b, is_same_place, *asked).leaves, same, apart)
    for label, function, given, lent in (
        (same, twin, once, twin.changes),
        (apart, callee, values, {second: values[second].type} | callee.changes),
    ):
        with b.side(label):
            b.assign(results, coerce(b, _call(b, function, given, lent), type_))
            b.jump(end)
    b.mark(end)
    if not b.reachable:
        raise PathEnds
    return TypedValue(type_, results)


def _call(
    b: Builder, callee: Specialisation, values: list[TypedValue], lent: dict[int, Type]
) -> TypedValue:
    """The arguments at the positions in `lent` are passed where they lie."""
    generic, types = callee.generic, callee.types
    with ExitStack() as stack:
        passed = list(values)
        for position, wanted in lent.items():
            passed[position] = stack.enter_context(changing(b, values[position], wanted))
            kind = passed[position].type
            if contains(wanted, INT) and not contains(kind, INT) and values[position].web:
                problem = f"{generic.name} may put an int into {described(kind)}"
                b.refuse(problem, "Annotate the list as list[int].")
        passed = [_fitted(b, *pair) for pair in zip(passed, types, strict=True)]
        targets = b.temporaries(callee.result) if callee.hands_back is None else ()
        operands = all_leaves(passed)
        b.emit(
            Call(
                b.place,
                callee.name,
                generic.tally,
                targets=targets,
                operands=operands,
                optional=b.optional,
            )
        )
        if callee.result is NEVER:
            b.fault(f"{generic.name} never returns")
    if callee.hands_back is None:
        return TypedValue(callee.result, targets)
    original = values[callee.hands_back]
    if original.web and leaves(original.type) == (original.type,):
        return present(b, original.web.value)
    return passed[callee.hands_back]


def _fitted(b: Builder, value: TypedValue, type_: Type) -> TypedValue:
    """A variable that has just been widened no longer fits, until the next pass."""
    if not b.facts.settled and has_lists(type_):
        return TypedValue(type_, b.temporaries(type_))
    return coerce(b, value, type_)


def _specialised(b: Builder, generic: Generic, types: tuple[Type, ...]) -> Specialisation:
    callee = b.specialiser.specialise(b.place, generic, types)
    action = b.node.action if isinstance(b.node, nodes.Node) else None
    is_statement = b.is_unread and isinstance(action, nodes.Invoke | nodes.InvokeNested)
    # A rule may call the prelude for a part of its work, and need that result.
    if (
        is_statement
        and not generic.prelude
        and has_lists(callee.result)
        and callee.hands_back is None
    ):
        callee = b.specialiser.specialise(b.place, generic, types, wanted=False)
    b.note_call(callee)
    if refusal := callee.refusal:
        place = b.place if generic.prelude and not b.generic.prelude else refusal.place
        raise Refusal(place, refusal.problem, refusal.advice)
    return callee


def _refuse_overlap(b: Builder, generic: Generic, position: int, values: list[TypedValue]) -> None:
    """A row is changed apart from its table, so the callee must not see the table as well."""
    row = values[position].web
    if isinstance(values[position].type, Known) and values[position].type != UNSET:
        b.refuse(
            "this changes an object that is outside the machine"
            if generic.prelude
            else f"{generic.name} changes a list that is outside the machine",
            advice.OUTSIDE,
        )
    if row and row.root.borrow and row.root.borrow.token:
        table = table_of(values[position])
        if table and any(
            k != position and has_lists(other.type) and table_of(other) is table
            for k, other in enumerate(values)
        ):
            b.refuse(
                f"{generic.name} changes a row of `{source_name(table.variable)}`, "
                "and is given more of the same list",
                "Pass the list once, with the indices of its rows.",
            )
