"""Works out, while the machine is built, what depends on constants alone."""

import ast
import collections.abc
from collections.abc import Callable, Sequence
from enum import Enum, EnumMeta
from typing import Any

from tapesim.lang import advice
from tapesim.lang.front.generic import Generic
from tapesim.lang.host import purity
from tapesim.lang.inference.builder import Builder
from tapesim.lang.inference.coercion import python_class
from tapesim.lang.inference.values import TypedValue, known
from tapesim.lang.ir.instructions import source_name
from tapesim.lang.ir.types import Closure, Known, TupleOf
from tapesim.lang.programs import Option, current_choices
from tapesim.machine.errors import InputError

_FAULTS = (ArithmeticError, LookupError, ValueError, AssertionError)
"""What a program may meet on one path and never on another, so that it is no refusal."""


def generic_of(closure: Closure) -> Generic:
    assert isinstance(closure.function, Generic)
    return closure.function


def is_known(value: TypedValue) -> bool:
    if isinstance(value.type, Closure):
        is_lambda = isinstance(generic_of(value.type).tree, ast.Lambda)
        return is_lambda and all(
            isinstance(part, Known) and not isinstance(part.value, Generic)
            for part in value.type.parts
        )
    if isinstance(value.type, TupleOf):
        return all(map(is_known, value.parts))
    return isinstance(value.type, Known)


def python_value(value: TypedValue) -> Any:
    """The object that a value stands for, if `is_known` says so."""
    if isinstance(value.type, Known):
        return value.type.value
    parts = tuple(map(python_value, value.parts))
    if isinstance(value.type, Closure):
        generic = generic_of(value.type)
        names = [source_name(name) for name in generic.captured]
        assert isinstance(generic.tree, ast.Lambda)
        return generic.source.function_of(generic.tree, names)(*parts)
    return parts


def fold(
    b: Builder,
    function: Callable[..., Any],
    values: Sequence[TypedValue],
    keywords: dict[str, TypedValue] | None = None,
) -> TypedValue:
    """Calls the function, once, unless it has side effects or depends on chance."""
    keywords = keywords or {}
    types = tuple(each.type for each in (*values, *keywords.values()))
    key = b.line, Known(function), types, tuple(keywords)
    if key not in b.specialisation.folded:
        given = {name: python_value(each) for name, each in keywords.items()}
        b.specialisation.folded[key] = _outcome(b, function, list(map(python_value, values)), given)
    result, error = b.specialisation.folded[key]
    if isinstance(error, purity.ImpureError):
        b.refuse(str(error), purity.ADVICE)
    if isinstance(error, _FAULTS) and not isinstance(error, InputError):
        b.fault(f"{type(error).__name__}: {error}")
    if error:
        b.refuse(f"{type(error).__name__}: {error}")
    if isinstance(result, collections.abc.Iterator):
        b.refuse(*advice.ITERATORS)
    return known(result)


def _outcome(
    b: Builder, function: Callable[..., Any], given: list[Any], keywords: dict[str, Any]
) -> tuple[Any, Exception | None]:
    token = current_choices.set(b.specialiser.choose)
    try:
        if keywords:
            return purity.evaluate(_with_keywords, function, given, keywords), None
        return purity.evaluate(function, *given), None
    except Exception as error:
        if type(error) is InputError:  # from choosing an option, so not this line's fault
            raise
        return None, error
    finally:
        current_choices.reset(token)


def _with_keywords(function: Callable[..., Any], given: list[Any], keywords: dict[str, Any]) -> Any:
    return function(*given, **keywords)


def attribute(b: Builder, owner: TypedValue, name: str) -> TypedValue:
    if not isinstance(owner.type, Known):
        if callable(getattr(python_class(owner.type), name, None)):
            b.refuse(f"`.{name}` can only be called here", "Write a lambda that calls it.")
        b.refuse(f"a value on the tapes has no attribute `{name}`", advice.CLASSES[1])
    value = owner.type.value
    if isinstance(value, Option) and name == "value" and value.choices:
        return known(b.specialiser.choose(value))
    if isinstance(value, EnumMeta) and isinstance(member := getattr(value, name, None), Enum):
        return known(member)
    node = ast.Attribute(ast.Name("owner", ast.Load()), name, ast.Load())
    ast.copy_location(node, b.generic.tree)
    return evaluated(b, node, ["owner"], [owner])


def evaluated(
    b: Builder, node: ast.expr, names: Sequence[str], values: Sequence[TypedValue]
) -> TypedValue:
    """The expression of the instruction in hand, with these values for its variables."""
    snippets = b.specialisation.snippets
    if b.line not in snippets:
        snippets[b.line] = b.generic.source.function_of(node, list(names))
    return fold(b, snippets[b.line], values)
