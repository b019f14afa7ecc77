"""Finds what a program takes, from its annotations and from the arguments that it is given."""

import inspect
import math
import typing
from collections import Counter, defaultdict, deque
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from tapesim.lang import advice
from tapesim.lang.boundary.interface import Interface, Parameter
from tapesim.lang.front.annotations import is_binding, read_annotation
from tapesim.lang.host import generations
from tapesim.lang.ir.types import (
    ANY,
    BIG,
    BLOCK,
    BOOL,
    EXTENDED,
    INT,
    MAX_LEVEL,
    NEVER,
    NONE,
    STRING,
    Clash,
    Either,
    Known,
    ListOf,
    Maybe,
    NumberType,
    Record,
    TupleOf,
    Type,
    contains,
    join_all,
    leaves,
    level,
    mapped,
    parts_of,
    replaced,
    within,
)
from tapesim.lang.prelude.marks import CLASSES, spelling_of
from tapesim.lang.programs import Procedure, Program
from tapesim.lang.source import Source
from tapesim.machine.errors import InputError

_LONGEST_TUPLE = 3
_CONTAINERS = set, frozenset, dict, defaultdict, Counter, deque, bytes, bytearray
_EMPTY = inspect.Parameter.empty


def interface_of(
    program: Program,
    arguments: Sequence[Any] | None = None,
    keywords: Mapping[str, Any] | None = None,
) -> Interface:
    """Inputs of one shape get one interface, and so one machine, whatever their values."""
    if not isinstance(program, Procedure):
        return Interface((Parameter("numbers", ListOf(BIG)),))
    generations.begin()
    source = program.source
    given = _by_name(source, arguments or (), keywords or {})
    usual = _declared(source, ())
    if given is None or all(
        type(v) is int for v in (*(arguments or ()), *(keywords or {}).values())
    ):
        # Numbers may also be the items of a list, so the usual shapes come first.
        usual = _completed(program, usual)
        if given is None or _takes(usual, arguments or (), keywords or {}):
            return usual
    parameters = [
        each if each.name not in given else _as_given(source, each, given[each.name])
        for each in _declared(source, given).parameters
    ]
    if not all(isinstance(each.type, NumberType) for each in parameters):
        parameters = [
            Parameter(each.name, each.type)
            for each in parameters
            if each.name in given or not each.optional
        ]
    return _completed(program, Interface(tuple(parameters)))


def declared_types(program: Program) -> list[tuple[inspect.Parameter, Type]]:
    """What each parameter's annotation says, or else a default that is a number."""
    if not isinstance(program, Procedure):
        return []
    found = [(p, _read(p.annotation)) for p in program.source.signature.parameters.values()]
    return [(p, INT if type_ is ANY and type(p.default) is int else type_) for p, type_ in found]


def _by_name(
    source: Source, arguments: Sequence[Any], keywords: Mapping[str, Any]
) -> dict[str, Any] | None:
    try:
        return dict(source.signature.bind(*arguments, **keywords).arguments)
    except TypeError:
        return None


def _takes(interface: Interface, arguments: Sequence[Any], keywords: Mapping[str, Any]) -> bool:
    try:
        interface.bind(arguments, keywords)
    except InputError:
        return False
    return True


def _declared(source: Source, given: Sequence[str] | Mapping[str, Any]) -> Interface:
    """The parameters that must be given or are, and numbers that may be. ANY marks open parts."""
    parameters, signature = [], source.signature
    annotations = {name: _read(each.annotation) for name, each in signature.parameters.items()}
    natural = any(map(is_binding, [*annotations.values(), _read(signature.return_annotation)]))
    for name, each in signature.parameters.items():
        type_ = annotations[name]
        if each.kind is each.VAR_KEYWORD:
            continue
        if each.kind is each.VAR_POSITIONAL:
            type_ = ListOf(type_, frozen=True)
        is_number = isinstance(type_, NumberType) or type_ is ANY
        # With Words and Bigs, a default that is not one of those is fixed at build time.
        may_vary = is_binding(type_) or not natural
        if type(each.default) is int and is_number and may_vary:
            parameters.append(Parameter(name, INT if type_ is ANY else type_, each.default))
        elif each.default is _EMPTY or name in given:
            _require_input(source, name, type_)
            parameters.append(Parameter(name, type_))
    if not all(isinstance(each.type, NumberType) or each.type is ANY for each in parameters):
        parameters = [each for each in parameters if each.name in given or not each.optional]
    return Interface(tuple(parameters))


def _read(annotation: object) -> Type:
    """A float must be given as an integer. What a container leaves open are integers."""
    if _names_a_container(annotation):
        with suppress(TypeError, ValueError):  # No input could be of that type.
            return shape_of(_example(annotation))
    return mapped(ANY if annotation is _EMPTY else read_annotation(annotation), _as_input)


def _as_input(type_: Type) -> Type:
    kind = type_.value if isinstance(type_, Known) and isinstance(type_.value, type) else None
    if kind is float or kind is str:
        return INT if kind is float else STRING
    return _exact_shape(_example(kind)) if kind in _CONTAINERS else type_


def _names_a_container(annotation: object) -> bool:
    kind = typing.get_origin(annotation) or annotation
    return kind in _CONTAINERS or any(map(_names_a_container, typing.get_args(annotation)))


def _example(annotation: Any) -> Any:
    """A value of this type."""
    kind = typing.get_origin(annotation) or annotation
    arguments = typing.get_args(annotation)
    parts = [_example(each) for each in arguments if each not in (..., type(None))]
    first, second, *_ = *parts, 0, 0
    if kind is defaultdict:
        return defaultdict(type(second), {first: second})
    if kind is tuple:
        return (first,) * (_LONGEST_TUPLE + 1) if ... in arguments or not parts else tuple(parts)
    if kind is list or kind in _CONTAINERS:
        return kind({first: second} if issubclass(kind, dict) else [first])
    if parts:
        return [first] if isinstance(read_annotation(annotation), ListOf) else first
    return kind() if kind in (str, bool) else 0


def _completed(procedure: Procedure, interface: Interface) -> Interface:
    if not any(contains(each.type, ANY) for each in interface.parameters):
        return interface
    from tapesim.lang.driver.guessing import (
        guessed,  # It loads the compiler, which a cached table spares.
    )

    return guessed(procedure, interface)


def _require_input(source: Source, name: str, type_: Type) -> None:
    if type_ is BLOCK:
        problem = f"`{name}` cannot come from the input"
        raise source.error(source.tree, problem, "An algorithm takes numbers, tuples and lists.")
    if isinstance(type_, Record):
        return
    if isinstance(type_, Known) and type_ != NONE:
        problem, instead = advice.for_class(type_.value)
        raise source.error(source.tree, f"`{name}` cannot come from the input: {problem}", instead)
    for part in parts_of(type_):
        _require_input(source, name, part)


def _as_given(source: Source, parameter: Parameter, value: Any) -> Parameter:
    """Python ignores an annotation that an argument does not fit, and so does this."""
    if is_binding(parameter.type) or _fits_exactly(parameter.type, value):
        return parameter
    try:
        type_ = shape_of(value)
    except ValueError as fault:
        raise InputError(f"{source.name} cannot take `{parameter.name}`: {fault}") from None
    if max(map(level, leaves(type_)), default=0) > MAX_LEVEL:
        raise InputError(f"`{parameter.name}` is nested more than {MAX_LEVEL} deep")
    return Parameter(parameter.name, type_)


def _fits_exactly(type_: Type, value: Any) -> bool:
    match type_:
        case ListOf() if type_ == STRING:
            return type(value) is str
        case ListOf(NumberType.INT, frozen):
            return type(value) is (tuple if frozen else list) and set(map(type, value)) <= {int}
        case ListOf(item, frozen):
            is_right = type(value) is (tuple if frozen else list)
            return is_right and all(_fits_exactly(item, each) for each in value)
        case TupleOf(parts):
            is_right = type(value) is tuple and len(value) == len(parts)
            return is_right and all(map(_fits_exactly, parts, value))
        case Record(parts, kind) if (spelling := spelling_of(value)) and spelling.kind is kind:
            return all(map(_fits_exactly, parts, spelling.fields))
        case Known(constant):
            return value is constant
        case Maybe(inner):
            return value is None or _fits_exactly(inner, value)
    # 0 and 1 stand for bools where only numbers can be given, as in a file.
    return (type_ is INT and type(value) is int) or (type_ is BOOL and value in (0, 1))


def shape_of(value: Any) -> Type:
    """The items of an empty list are left open."""
    return replaced(mapped(_exact_shape(value), _with_entries), NEVER, ANY)


def _with_entries(type_: Type) -> Type:
    """An empty set or dict is taken to be one of integers."""
    if isinstance(type_, Record) and type_.parts[0] == ListOf(NEVER):
        own = CLASSES[type_.kind]
        model = _exact_shape(_example(dict if issubclass(own, dict) else own))
        factory = type_.parts[-1]
        if isinstance(factory, Known) and factory.value in (list, set):
            model = _exact_shape({0: _example(factory.value)})
        return type_.with_parts((parts_of(model)[0], *type_.parts[1:]))
    return type_


def _exact_shape(value: Any) -> Type:
    if value is None or type(value) in (int, bool):
        return NONE if value is None else BOOL if type(value) is bool else INT
    if type(value) is str or (type(value) is float and math.isinf(value)):
        return STRING if type(value) is str else EXTENDED
    factory = getattr(value, "default_factory", None)
    if factory not in (None, int, bool, str, list, tuple, *_CONTAINERS):
        raise ValueError("the factory of a defaultdict must be a class such as int or list")
    if spelling := spelling_of(value):
        fields = [Known(each) if callable(each) else _exact_shape(each) for each in spelling.fields]
        return Record(
            tuple(
                ListOf(INT) if each == ListOf(NEVER) and k else each
                for k, each in enumerate(fields)
            ),
            spelling.kind,
        )
    if type(value) not in (list, tuple):
        raise ValueError(". ".join(advice.for_value(value)))
    parts = (INT,) if set(map(type, value)) == {int} else tuple(map(_exact_shape, value))
    item = join_all(parts)
    if type(value) is tuple and (
        0 < len(value) <= _LONGEST_TUPLE or isinstance(item, Clash | Either)
    ):
        return TupleOf(tuple(map(_exact_shape, value)))
    if any(isinstance(each, Clash | Either) for each in within(item)):
        raise ValueError("the items of a list must all have one type")
    return ListOf(item, frozen=type(value) is tuple)
