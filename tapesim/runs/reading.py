"""Turns what a user gave into arguments: Python values, text, `@FILE` and `NAME=VALUE`."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, SupportsIndex

from tapesim.machine.errors import CompileError, InputError, warn
from tapesim.notation.number_files import read_naturals
from tapesim.notation.numbers import read_value
from tapesim.notation.values import are_numbers, checked_value
from tapesim.registry.algorithm import Algorithm
from tapesim.registry.signatures import flat_arity, takes_signs, usual_interface
from tapesim.runs.arguments import Arguments
from tapesim.runs.words import ShellWord, read_word, takes_text

if TYPE_CHECKING:
    from tapesim.lang.boundary.interface import Interface
    from tapesim.lang.ir.types import Type

Argument = SupportsIndex | float | str | Collection[Any] | None
"""A number, a bool, a container, or text such as `"-5"`, `"[1, 3]"` or `"base=2"`."""

_KEYWORD = re.compile(r"\s*([^\W\d]\w*)\s*=(.*)", re.DOTALL)
_TWO_READINGS = re.compile(r"""\s*(?:\{|[\[(].*['"{])""", re.DOTALL)


class Keyword(NamedTuple):
    name: str
    value: object


class _Given(NamedTuple):
    value: object
    declared: Type
    """What the annotation of its parameter says."""


def with_keywords(
    given: Sequence[Argument], keywords: Mapping[str, Argument] | None
) -> list[Argument]:
    if not isinstance(keywords := keywords or {}, Mapping):
        raise InputError('keywords must be a mapping, such as {"base": 2}')
    return [*given, *(Keyword(name, value) for name, value in keywords.items())]


def read_input(algorithm: Algorithm, given: Sequence[Argument]) -> Arguments:
    positional, named = _split(algorithm, given)
    read = partial(_arguments, algorithm, positional, named)
    texts = [each.value for each in (*positional, *named.values()) if isinstance(each.value, str)]
    return _likelier(algorithm, read) if any(map(_TWO_READINGS.match, texts)) else read(False)


def read_keyword(algorithm: Algorithm, name: str, value: object) -> Any:
    """The value for one parameter, which may be given as text."""
    word = ShellWord(value) if isinstance(value, str) else value
    given = _split(algorithm, [Keyword(name, word)])[1][name]
    if takes_text(given.declared) and isinstance(value, int):
        raise InputError(f"{name} is a string, so digits need quotes, as in \"{name}='01'\"")
    return _read(given)


def _arguments(
    algorithm: Algorithm, positional: list[_Given], named: dict[str, _Given], as_python: bool
) -> Arguments:
    from tapesim.lang.driver.shapes import interface_of

    expected = _expected(algorithm) if any(map(_is_file, [*positional, *named.values()])) else None
    types = {each.name: each.type for each in expected.parameters} if expected else {}
    values = _spread(positional, expected) if expected and not named else None
    if values is None:
        in_order = iter(types.values())
        values = [_read(argument, next(in_order, None), as_python) for argument in positional]
    keywords = {name: _read(each, types.get(name), as_python) for name, each in named.items()}
    interface = interface_of(algorithm.program, values, keywords)
    return Arguments.of(algorithm, interface, values, keywords)


def _likelier(algorithm: Algorithm, read: Callable[[bool], Arguments]) -> Arguments:
    """`{1, 2}` and `["1"]` are lists of numbers, as in a file, if the program can take those."""
    from tapesim.lang.programs import Procedure

    usual = read(False)
    try:
        in_python = read(True)
    except InputError:
        return usual
    if in_python.interface == usual.interface or not isinstance(algorithm.program, Procedure):
        return usual
    from tapesim.lang.driver.guessing import refusal_of

    if refusal_of(algorithm.program, usual.interface) is not None:
        return in_python
    if refusal_of(algorithm.program, in_python.interface) is None:
        warn(f"the input is read as {usual}; for {in_python}, annotate the parameter")
    return usual


def _split(
    algorithm: Algorithm, given: Sequence[Argument]
) -> tuple[list[_Given], dict[str, _Given]]:
    from tapesim.lang.driver.shapes import declared_types
    from tapesim.lang.ir.types import ANY, INT

    declared = declared_types(algorithm.program)
    types = {each.name: type_ for each, type_ in declared}
    undeclared = ANY if declared else INT  # A routine takes only numbers.
    has_text = any(map(takes_text, types.values()))
    positional: list[object] = []
    named: dict[str, _Given] = {}
    for argument in given:
        match = _KEYWORD.fullmatch(argument) if isinstance(argument, str) else None
        is_typed = isinstance(argument, ShellWord)
        if match and (is_typed or match[1] in types or not has_text):
            argument = Keyword(match[1], ShellWord(match[2]) if is_typed else match[2])
        if not isinstance(argument, Keyword):
            positional.append(argument)
        elif argument.name in named:
            raise InputError(f"{argument.name} is given twice")
        else:
            named[argument.name] = _Given(argument.value, types.get(argument.name, undeclared))
    in_order = itertools.chain.from_iterable(
        itertools.repeat(type_) if each.kind is each.VAR_POSITIONAL else [type_]
        for each, type_ in declared
        if each.name not in named
    )
    return [_Given(value, next(in_order, undeclared)) for value in positional], named


def _expected(algorithm: Algorithm) -> Interface | None:
    try:
        return usual_interface(algorithm)
    except CompileError:  # With the shapes of the arguments it may yet compile.
        return None


def _is_file(argument: _Given) -> bool:
    value, declared = argument
    return isinstance(value, str) and value.startswith("@") and not takes_text(declared)


def _spread(positional: list[_Given], expected: Interface) -> list[Any] | None:
    """For a flat input, each file stands for its numbers, one by one."""
    if not (counts := flat_arity(expected)):
        # A lone file can still hold all of an input such as (items, wanted).
        several = sum(not each.optional for each in expected.parameters) > 1
        return list(read_value(positional[0].value)) if several and len(positional) == 1 else None
    values: list[Any] = []
    for argument in positional:
        if not _is_file(argument):
            values.append(_read(argument))
        elif not takes_signs(expected):
            values += read_naturals(str(argument.value)[1:])
        else:
            items = read_value(argument.value)
            values += items if are_numbers(items) else [items]
    # Said outright, or one number in the file would pass for a number and not for a list.
    before = len(expected.parameters) - 1
    if counts[1] is None and len(values) > before and are_numbers(values[before:]):
        return [*values[:before], values[before:]]
    return values


def _read(argument: _Given, expected: Type | None = None, as_python: bool = False) -> Any:
    value, declared = argument
    if not isinstance(value, str):
        return checked_value(value)
    if not _is_file(argument):
        return read_word(value, declared, as_python)
    from tapesim.lang.ir.types import ListOf, NumberType, TupleOf

    item = expected.item if isinstance(expected, ListOf) else None
    items = read_value(value, rows=isinstance(item, ListOf | TupleOf))
    if isinstance(item, TupleOf):
        return [tuple(row) if isinstance(row, list) else row for row in items]
    if isinstance(expected, TupleOf):
        return tuple(items)
    return items[0] if isinstance(expected, NumberType) and len(items) == 1 else items
