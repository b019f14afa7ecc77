"""Calls: of procedures, plain functions, options, closures, built-ins and methods of constants."""

import inspect
import itertools
import math
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from types import FunctionType
from typing import Any

from tapesim.lang import advice
from tapesim.lang.front import nodes
from tapesim.lang.front.calls import LIST_CHANGES
from tapesim.lang.front.dialects import LONGEST_CONSTANT
from tapesim.lang.host import purity
from tapesim.lang.host.plain import uncached
from tapesim.lang.inference.builder import Builder
from tapesim.lang.inference.calling import (
    Keywords,
    arguments,
    bound_arguments,
    call_function,
    call_generic,
    callee_for,
)
from tapesim.lang.inference.coercion import (
    as_items,
    described,
    is_sequence,
    is_text,
    opened,
    stored,
)
from tapesim.lang.inference.dispatch import Rule, apply, rule
from tapesim.lang.inference.folding import attribute, fold, generic_of, is_known, python_value
from tapesim.lang.inference.specialisations import Specialisation
from tapesim.lang.inference.values import Refusal, TypedValue, known, tuple_of
from tapesim.lang.ir.types import NONE, Closure, Known, Maybe, Record, TupleOf, has_lists, within
from tapesim.lang.prelude import caches, floats, iterators, lists, numbers
from tapesim.lang.prelude.marks import records
from tapesim.lang.prelude.sets import Unordered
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
    if node.tags == ("*",) and not isinstance(opened(values[0]).type, TupleOf | Maybe):
        return _spread(b, callee, values[0])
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
    if _is_users(plain := uncached(function)) and plain is not function and not is_constant:
        generic = b.specialiser.generic_of(plain)
        key = tuple_of(bound_arguments(b, generic, given, keywords))
        return call_function(b, caches.cached, known(plain), key)
    if _is_users(function) and not (is_constant and b.dialect.folds_calls):
        try:
            if is_constant and _needs_python(b, function, given, keywords):
                with suppress(Refusal):
                    return fold(b, function, given, keywords)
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


def _needs_python(b: Builder, function: Any, given: list[TypedValue], keywords: Keywords) -> bool:
    """Whether a call on constants gives a set's order, or rounds floats, which may be a fault."""
    generic = b.specialiser.generic_of(function)
    if b.generic.prelude or b.specialiser.depth_in(generic):
        return False
    reached = [callee := callee_for(b, generic, given, keywords)]
    if has_lists(callee.result):  # The caller may change it, and could not change a constant.
        return any(isinstance(p, Record) and p.kind is Unordered for p in within(callee.result))
    for each in reached:
        reached += {c for _, c in each.calls if isinstance(c, Specialisation)}.difference(reached)
    return any(each.generic.source.function.__module__ == floats.__name__ for each in reached)


_ON_A_LIST: list[tuple[object, Callable[..., Any]]] = [
    *((math.gcd, numbers.gcd_of), (math.lcm, numbers.lcm_of)),
    *((min, lists.least_argument), (max, lists.greatest_argument)),
    *((itertools.chain, iterators.flattened), (itertools.product, iterators.product)),
]


def _spread(b: Builder, callee: TypedValue, items: TypedValue) -> TypedValue:
    """`f(*xs)`, where the length of xs is not known."""
    function = python_value(callee) if isinstance(callee.type, Known) else None
    for each, written in _ON_A_LIST:
        if function is each:
            return call_function(b, written, items)
    b.refuse(*advice.STARRED)


def _is_users(function: object) -> bool:
    package = str(getattr(function, "__module__", "")).partition(".")[0]
    return isinstance(function, FunctionType) and package not in sys.stdlib_module_names


_signature = cache(inspect.signature)


def _built_in(
    b: Builder, function: Any, found: Rule, given: list[TypedValue], keywords: Keywords
) -> TypedValue:
    values = [*given, *keywords.values()]
    is_constant = all(map(is_known, values))
    is_table = b.dialect.folds_calls and bool(values) and (function is set or function is dict)
    if (found.folds or is_table) and is_constant and not _may_be_huge(b, function, values):
        return fold(b, function, given, keywords)
    try:
        _signature(found.function).bind(b, *given, **keywords)
    except TypeError:
        b.refuse(
            f"{function.__name__}() with these arguments is not in the language", advice.UNLISTED[1]
        )
    try:
        result: TypedValue = found.function(b, *given, **keywords)
    except Refusal:
        # A container that no tape can hold may still serve while the machine is built.
        if not (is_constant and function in records() and not b.generic.prelude):
            raise
        return fold(b, function, given, keywords)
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
        is_record = isinstance(b.on_tape(owner.type), Record)
        if is_text(owner.type) or (is_record and not isinstance(constant, range)):
            return apply(b, node, stored(b, owner), *values)
        if isinstance(constant, list) and node.name in LIST_CHANGES:
            b.refuse("this changes a list that is outside the machine", advice.OUTSIDE)
        if is_sequence(owner.type) and not isinstance(constant, range):
            return apply(b, node, as_items(b, owner)[0], *values)
    return apply(b, nodes.Invoke(node.tags), attribute(b, owner, node.name), *values)
