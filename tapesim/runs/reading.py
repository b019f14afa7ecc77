"""Turns what a user gave into arguments: Python values, text, `@FILE` and `NAME=VALUE`."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, SupportsIndex

from tapesim.machine.errors import CompileError, InputError
from tapesim.notation.number_files import read_naturals
from tapesim.notation.numbers import read_value
from tapesim.notation.values import are_numbers, checked_value
from tapesim.registry.algorithm import Algorithm
from tapesim.registry.signatures import flat_arity, takes_signs, usual_interface
from tapesim.runs.arguments import Arguments

if TYPE_CHECKING:
    from tapesim.lang.boundary.interface import Interface
    from tapesim.lang.ir.types import Type

Argument = SupportsIndex | str | Sequence[Any] | None
"""A number, a bool, a list or a tuple, or text such as `"-5"`, `"[1, 3]"` or `"base=2"`."""

_KEYWORD = re.compile(r"\s*([^\W\d]\w*)\s*=(.*)", re.DOTALL)


class Keyword(NamedTuple):
    name: str
    value: object


def with_keywords(
    given: Sequence[Argument], keywords: Mapping[str, Argument] | None
) -> list[Argument]:
    if not isinstance(keywords := keywords or {}, Mapping):
        raise InputError('keywords must be a mapping, such as {"base": 2}')
    return [*given, *(Keyword(name, value) for name, value in keywords.items())]


def read_input(algorithm: Algorithm, given: Sequence[Argument]) -> Arguments:
    from tapesim.lang.driver.shapes import interface_of

    positional, named = _split(given)
    expected = _expected(algorithm) if any(map(_is_file, [*positional, *named.values()])) else None
    types = {each.name: each.type for each in expected.parameters} if expected else {}
    values = _spread(positional, expected) if expected and not named else None
    if values is None:
        in_order = iter(types.values())
        values = [_read(argument, next(in_order, None)) for argument in positional]
    keywords = {name: _read(argument, types.get(name)) for name, argument in named.items()}
    interface = interface_of(algorithm.program, values, keywords)
    return Arguments.of(algorithm, interface, values, keywords)


def _split(given: Sequence[Argument]) -> tuple[list[object], dict[str, object]]:
    positional: list[object] = []
    named: dict[str, object] = {}
    for argument in given:
        if isinstance(argument, str) and (match := _KEYWORD.fullmatch(argument)):
            argument = Keyword(match[1], match[2])
        if not isinstance(argument, Keyword):
            positional.append(argument)
        elif argument.name in named:
            raise InputError(f"{argument.name} is given twice")
        else:
            named[argument.name] = argument.value
    return positional, named


def _expected(algorithm: Algorithm) -> Interface | None:
    try:
        return usual_interface(algorithm)
    except CompileError:  # With the shapes of the arguments it may yet compile.
        return None


def _is_file(argument: object) -> bool:
    return isinstance(argument, str) and argument.startswith("@")


def _spread(positional: list[object], expected: Interface) -> list[Any] | None:
    """For a flat input, each file stands for its numbers, one by one."""
    if not (counts := flat_arity(expected)):
        # A lone file can still hold all of an input such as (items, wanted).
        several = sum(not each.optional for each in expected.parameters) > 1
        return list(read_value(positional[0])) if several and len(positional) == 1 else None
    values: list[Any] = []
    for argument in positional:
        if not _is_file(argument):
            values.append(_read(argument, None))
        elif not takes_signs(expected):
            values += read_naturals(str(argument)[1:])
        else:
            items = read_value(argument)
            values += items if are_numbers(items) else [items]
    # Said outright, or one number in the file would pass for a number and not for a list.
    before = len(expected.parameters) - 1
    if counts[1] is None and len(values) > before and are_numbers(values[before:]):
        return [*values[:before], values[before:]]
    return values


def _read(argument: object, expected: Type | None) -> Any:
    if isinstance(argument, str) and argument.strip() == "None":
        return None
    if not _is_file(argument):
        return checked_value(read_value(argument))
    from tapesim.lang.ir.types import ListOf, NumberType, TupleOf

    item = expected.item if isinstance(expected, ListOf) else None
    items = read_value(argument, rows=isinstance(item, ListOf | TupleOf))
    if isinstance(item, TupleOf):
        return [tuple(row) if isinstance(row, list) else row for row in items]
    if isinstance(expected, TupleOf):
        return tuple(items)
    return items[0] if isinstance(expected, NumberType) and len(items) == 1 else items
