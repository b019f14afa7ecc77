"""Calls: of procedures, plain functions, options, closures, built-ins and methods of constants."""

import inspect
import math
import sys
from collections import deque
from functools import cache
from types import FunctionType
from typing import Any

from tapesim.lang import advice
from tapesim.lang.front import nodes
from tapesim.lang.front.calls import LIST_CHANGES
from tapesim.lang.front.dialects import LONGEST_CONSTANT
from tapesim.lang.host import purity
from tapesim.lang.inference.builder import Builder
from tapesim.lang.inference.calling import Keywords, arguments, call_function, call_generic
from tapesim.lang.inference.coercion import as_items, described, is_sequence
from tapesim.lang.inference.dispatch import Rule, apply, rule
from tapesim.lang.inference.folding import attribute, fold, generic_of, is_known, python_value
from tapesim.lang.inference.values import Refusal, TypedValue, known, tuple_of
from tapesim.lang.ir.types import NONE, Closure, Known
from tapesim.lang.programs import Option, Procedure
from tapesim.lang.tapes import step
from tapesim.machine.errors import CompileError


@rule(nodes.Capture)
def _closure(b: Builder, node: nodes.Capture, *captured: TypedValue) -> TypedValue:
    whole = tuple_of(list(captured))
    return whole._replace(type=Closure(tuple(each.type for each in captured), node.function))


@rule(nodes.InvokeNested)
def _nested(b: Builder, node: nodes.InvokeNested, *values: TypedValue) -> TypedValue:
    own = len(values) - len(node.function.captured)
    return call_generic(b, node.function, *arguments(b, values[:own], node.tags), values[own:])


@rule(
    nodes.Invoke,
    when=lambda callee, *_: isinstance(callee, Known) and isinstance(callee.value, Option),
)
def _option(b: Builder, node: nodes.Invoke, option: TypedValue, *values: TypedValue) -> TypedValue:
    return apply(b, node, known(b.specialiser.chosen(b.place, python_value(option))), *values)


@rule(nodes.Invoke)
def _call(b: Builder, node: nodes.Invoke, callee: TypedValue, *values: TypedValue) -> TypedValue:
    given, keywords = arguments(b, values, node.tags)
    if isinstance(callee.type, Closure):
        # A change to a captured list is a change to the closure, and so to where that came from.
        return call_generic(b, generic_of(callee.type), given, keywords, closure=callee)
    if not isinstance(callee.type, Known):
        b.refuse(f"{described(callee.type)} cannot be called", "Has a variable taken its name?")
    function = callee.type.value
    if isinstance(function, Procedure):
        return call_function(b, function, *given, **keywords)
    if function is step:
        b.refuse("only a routine can take a step", "Mark the function with @routine.")
    if found := rule.find(function, given):
        return _built_in(b, function, found, given, keywords)
    is_constant = all(map(is_known, [*given, *keywords.values()]))
    if _is_users(function) and not (is_constant and b.dialect.folds_calls):
        try:
            return call_function(b, function, *given, **keywords)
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


_signature = cache(inspect.signature)


def _built_in(
    b: Builder, function: Any, found: Rule, given: list[TypedValue], keywords: Keywords
) -> TypedValue:
    values = [*given, *keywords.values()]
    if found.folds and all(map(is_known, values)) and not _may_be_huge(b, function, values):
        return fold(b, function, given, keywords)
    try:
        _signature(found.function).bind(b, *given, **keywords)
    except TypeError:
        b.refuse(
            f"{function.__name__}() with these arguments is not in the language", advice.UNLISTED[1]
        )
    result: TypedValue = found.function(b, *given, **keywords)
    return result


def _may_be_huge(b: Builder, function: object, values: list[TypedValue]) -> bool:
    """The machine computes such a number itself, since its table could not hold it."""
    grows = function in (math.factorial, math.comb, math.perm) or (
        function is pow and len(values) == 2
    )
    sizes = [each for each in map(python_value, values) if isinstance(each, int)]
    estimate = max(sizes, default=0) * max((each.bit_length() for each in sizes), default=0)
    return grows and not b.dialect.folds_calls and estimate > LONGEST_CONSTANT


@rule(nodes.Method, when=lambda owner, *_: isinstance(owner, Known) and owner != NONE)
def _method(b: Builder, node: nodes.Method, owner: TypedValue, *values: TypedValue) -> TypedValue:
    """Of a constant."""
    constant = python_value(owner)
    if node.name == "copy" or node.name in LIST_CHANGES or not all(map(is_known, values)):
        if isinstance(constant, dict | set | str | bytearray | deque):
            b.refuse(*advice.for_value(constant))
        if isinstance(constant, list) and node.name in LIST_CHANGES:
            b.refuse("this changes a list that is outside the machine", advice.OUTSIDE)
        if is_sequence(owner.type) and not isinstance(constant, range):
            return apply(b, node, as_items(b, owner)[0], *values)
    return apply(b, nodes.Invoke(node.tags), attribute(b, owner, node.name), *values)
