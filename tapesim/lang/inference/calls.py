"""Calls of procedures, plain functions and options."""

import inspect
import sys
from collections.abc import Callable
from contextlib import ExitStack
from types import FunctionType
from typing import TYPE_CHECKING, Any

from tapesim.lang import advice
from tapesim.lang.front.annotations import conform, is_binding
from tapesim.lang.front.scopes import source_name
from tapesim.lang.front.template import Template
from tapesim.lang.host import purity
from tapesim.lang.inference import library, routine_calls, sequences
from tapesim.lang.inference.body import Body
from tapesim.lang.inference.changes import changing, table_of
from tapesim.lang.inference.coercion import coerce, described, opened, present
from tapesim.lang.inference.folding import fold, is_known
from tapesim.lang.inference.values import Refusal, TypedValue, all_leaves, known
from tapesim.lang.ir.instructions import Call
from tapesim.lang.ir.types import (
    ANY,
    INT,
    NEVER,
    Closure,
    Known,
    TupleOf,
    Type,
    contains,
    has_lists,
    leaves,
    on_tape,
)
from tapesim.lang.programs import Option, Procedure, Routine
from tapesim.lang.tapes import step
from tapesim.machine.errors import CompileError

if TYPE_CHECKING:
    from tapesim.lang.inference.instances import Instance

Keywords = dict[str, TypedValue]
_FIXED_IN_PRELUDE = ("step", "reverse")
_MOST_UNROLLED = 16


def arguments(
    b: Body, values: list[TypedValue], tags: tuple[str, ...]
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
    b: Body, function: Callable[..., Any], *given: TypedValue, **keywords: TypedValue
) -> TypedValue:
    return call_template(b, b.inference.template_of(function), list(given), keywords)


def call(b: Body, callee: TypedValue, given: list[TypedValue], keywords: Keywords) -> TypedValue:
    if isinstance(callee.type, Closure):
        return call_template(b, callee.type.template, given, keywords, callee.parts)
    if not isinstance(callee.type, Known):
        b.refuse(f"{described(callee.type)} cannot be called", "Has a variable taken its name?")
    function = callee.type.value
    if isinstance(function, Option):
        function = b.inference.chosen(b.place, function)
    if isinstance(function, Routine):
        return routine_calls.call_routine(b, function, given, keywords)
    if isinstance(function, Procedure):
        return call_template(b, b.inference.template_of(function), given, keywords)
    if function is step:
        b.refuse("only a routine can take a step", "Mark the function with @routine.")
    if (result := library.call_built_in(b, function, given, keywords)) is not None:
        return result
    is_constant = all(map(is_known, [*given, *keywords.values()]))
    if _is_users(function) and not (is_constant and b.template.natural):
        try:
            return call_template(b, b.inference.template_of(function), given, keywords)
        except (Refusal, CompileError) as refusal:
            if not is_constant and isinstance(refusal, CompileError):
                b.refuse(str(refusal))
            if not is_constant:
                raise
    if is_constant:
        return fold(b, function, given, keywords)
    if reason := purity.impurity(function):
        b.refuse(reason, purity.ADVICE)
    b.refuse(*advice.for_call(function))


def _is_users(function: object) -> bool:
    package = str(getattr(function, "__module__", "")).partition(".")[0]
    return isinstance(function, FunctionType) and package not in sys.stdlib_module_names


def _bound(
    b: Body, template: Template, given: list[TypedValue], keywords: Keywords
) -> list[TypedValue]:
    try:
        bound = template.signature.bind(*given, **keywords).arguments
    except TypeError as fault:
        parameters = ", ".join(template.signature.parameters)
        b.refuse(f"wrong arguments for {template.name}: {fault}", f"It takes ({parameters}).")
    values = []
    for name, parameter in template.signature.parameters.items():
        if parameter.kind is inspect.Parameter.VAR_KEYWORD:
            b.refuse(f"{template.name} takes `**{name}`, which is a dict", "Name each parameter.")
        if parameter.kind is inspect.Parameter.VAR_POSITIONAL:
            values.append(sequences.tuple_of(list(bound.get(name, ()))))
        else:
            values.append(bound[name] if name in bound else known(parameter.default))
    return values


def _parameter_type(b: Body, template: Template, name: str, value: TypedValue) -> Type:
    annotation, type_ = template.annotations.get(name, ANY), value.type
    is_fixed = is_known(value) or isinstance(type_, Closure)
    if template.natural and isinstance(annotation, Known) and not is_fixed:
        b.refuse(
            f"`{source_name(name)}` must be known when the machine is built",
            "To pass a value from a tape, annotate the parameter as int, Word or Big.",
        )
    if isinstance(type_, Known) and not is_binding(annotation):
        # Each value gets a copy of the code, unless a recursion keeps bringing new ones.
        unrolls = template.natural and b.inference.depth_in(template) < _MOST_UNROLLED
        if (unrolls and type(type_.value) is not list) or (
            template.prelude and name in _FIXED_IN_PRELUDE
        ):
            return type_
    return conform(
        on_tape(type_, b.literal if template.natural or template.prelude else INT), annotation
    )


def call_template(
    b: Body,
    template: Template,
    given: list[TypedValue],
    keywords: Keywords,
    captured: list[TypedValue] | None = None,
) -> TypedValue:
    values = _bound(b, template, given, keywords)
    named = zip(template.parameters, values, strict=True)
    types = [_parameter_type(b, template, name, value) for name, value in named]
    values += captured or []
    types += [value.type for value in captured or []]
    callee = _instance(b, template, tuple(types))
    with ExitStack() as stack:
        passed = list(values)
        for position, wanted in callee.changes.items():
            _refuse_overlap(b, template, position, values)
            passed[position] = stack.enter_context(changing(b, values[position], wanted))
            kind = passed[position].type
            if contains(wanted, INT) and not contains(kind, INT) and values[position].web:
                problem = f"{template.name} may put an int into {described(kind)}"
                b.refuse(problem, "Annotate the list as list[int].")
        passed = [_fitted(b, *pair) for pair in zip(passed, types, strict=True)]
        targets = b.temporaries(callee.result) if callee.hands_back is None else ()
        operands = all_leaves(passed)
        optional = b.optional and not callee.changes
        b.emit(
            Call(
                b.place,
                callee.name,
                template.tally,
                targets=targets,
                operands=operands,
                optional=optional,
            )
        )
        if callee.result is NEVER:
            b.fault(f"{template.name} never returns")
    if callee.hands_back is None:
        return TypedValue(callee.result, targets)
    original = values[callee.hands_back]
    if original.web and leaves(original.type) == (original.type,):
        return present(b, original.web.value)
    return passed[callee.hands_back]


def _fitted(b: Body, value: TypedValue, type_: Type) -> TypedValue:
    """A variable that has just been widened no longer fits, until the next pass."""
    if not b.settled and has_lists(type_):
        return TypedValue(type_, b.temporaries(type_))
    return coerce(b, value, type_)


def _instance(b: Body, template: Template, types: tuple[Type, ...]) -> "Instance":
    callee = b.inference.instance(b, template, types, wanted=True)
    unread = b.live_after.isdisjoint(each.name for each in b.template.code[b.line].targets)
    if unread and b.calls_for_effect and has_lists(callee.result) and callee.hands_back is None:
        callee = b.inference.instance(b, template, types, wanted=False)
    if refusal := callee.refusal:
        place = b.place if template.prelude and not b.template.prelude else refusal.place
        raise Refusal(place, refusal.problem, refusal.advice)
    return callee


def _refuse_overlap(b: Body, template: Template, position: int, values: list[TypedValue]) -> None:
    """A row is changed apart from its table, so the callee must not see the table as well."""
    row = values[position].web
    if isinstance(values[position].type, Known):
        b.refuse(f"{template.name} changes a list that is outside the machine", advice.OUTSIDE)
    if row and row.root.link and row.root.link.witness:
        table = table_of(values[position])
        if table and any(
            k != position and has_lists(other.type) and table_of(other) is table
            for k, other in enumerate(values)
        ):
            b.refuse(
                f"{template.name} changes a row of `{source_name(table.variable)}`, "
                "and is given more of the same list",
                "Pass the list once, with the indices of its rows.",
            )
