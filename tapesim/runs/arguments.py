"""The arguments of one run, bound to the program's parameters."""

from __future__ import annotations

import hashlib
import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import attrs

from tapesim.lang.host.anatomy import signature_of
from tapesim.machine.errors import InputError
from tapesim.machine.symbols import cells_of
from tapesim.notation.digits import abbreviate
from tapesim.notation.long_lists import LongList, packed
from tapesim.notation.messages import counted
from tapesim.notation.values import (
    abbreviate_value,
    are_numbers,
    as_one_word,
    checked_value,
    numbers_in,
    spelled,
)
from tapesim.registry.algorithm import Algorithm
from tapesim.registry.signatures import arity
from tapesim.runs.record import describe_input

if TYPE_CHECKING:
    from tapesim.lang.boundary.interface import Interface


_NO_INPUT = "; give the input, or --size N"


@attrs.frozen
class Arguments:
    interface: Interface
    _given: tuple[Any, ...] | LongList
    """The values, or all their numbers in an array, which most runs never need to unpack."""
    is_flat: bool
    """They are numbers, and then at most one list of numbers."""
    is_plain: bool
    """They are for a function without a decorator."""
    keyword_only: int = 0
    """How many of the last values the function takes by name alone."""
    posed: Arguments | None = None
    """The input as the problem sees it, if some keywords only tune the program."""

    @classmethod
    def of(
        cls,
        algorithm: Algorithm,
        interface: Interface,
        given: Sequence[Any],
        keywords: Mapping[str, Any] | None = None,
    ) -> Arguments:
        counts = None if keywords else arity(algorithm, interface)
        if isinstance(given, LongList):
            if not (counts and interface.takes_any_long_row):
                return cls.of(algorithm, interface, given.unpacked(), keywords)
            check_count(algorithm, interface, len(given))
            keyword_only = count_keyword_only(algorithm, interface, len(interface.parameters))
            return cls(interface, given, True, algorithm.is_plain, keyword_only)
        if counts and are_numbers(given):
            check_count(algorithm, interface, len(given))
        try:
            values = interface.bind(given, keywords or {})
        except InputError as error:
            raise error if given or keywords else InputError(f"{error}{_NO_INPUT}") from None
        is_flat = counts is not None and None not in values
        keyword_only = count_keyword_only(algorithm, interface, len(values))
        arguments = cls(interface, values, is_flat, algorithm.is_plain, keyword_only)
        if is_flat and not are_numbers(given):
            check_count(algorithm, interface, len(arguments.numbers))
        return arguments

    @cached_property
    def values(self) -> tuple[Any, ...]:
        """In the order of the parameters."""
        if isinstance(self._given, LongList):
            return self.interface.bind(self.numbers, {})
        return self._given

    @cached_property
    def numbers(self) -> tuple[int, ...]:
        if isinstance(self._given, LongList):
            return tuple(self._given.unpacked())
        return sum(map(numbers_in, self._given), ())

    @cached_property
    def row(self) -> Sequence[int]:
        """The same numbers, in an array if they are many."""
        return self._given if isinstance(self._given, LongList) else packed(self.numbers)

    def cells_for(self, interface: Interface) -> bytes:
        """Tape 0 at the start of a run."""
        if interface.takes_any_long_row and isinstance(self.row, LongList):
            return cells_of(self.row.in_binary)
        return interface.encode(self.values)

    @property
    def by_name(self) -> dict[str, Any]:
        names = [parameter.name for parameter in self.interface.parameters]
        return dict(zip(names, self.values, strict=False))

    @property
    def scalars(self) -> dict[str, Any]:
        """As `by_name`, but without a list that would have to be unpacked."""
        if not isinstance(self._given, LongList):
            return self.by_name
        return {each.name: self._given[k] for k, each in enumerate(self.interface.parameters[:-1])}

    def spread_for(self, function: Callable[..., object]) -> bool:
        """Whether a problem's function gets the numbers one by one, as in `lambda *numbers`."""
        if not self.is_flat or self.keyword_only:
            return False
        if not self.is_plain or are_numbers(self.values):
            return True
        try:
            parameters = signature_of(function).parameters.values()
        except (TypeError, ValueError):  # A built-in, such as max, that takes a list too.
            return False
        return any(each.kind is each.VAR_POSITIONAL for each in parameters)

    def pass_to(self, function: Callable[..., Any]) -> Any:
        """Calls a problem's oracle, check or size. It gets copies, which it may change."""
        if self.posed:
            return self.posed.pass_to(function)
        if self.spread_for(function):
            return function(*self.numbers)
        named = [(name, checked_value(value)) for name, value in self.by_name.items()]
        cut = len(named) - self.keyword_only
        return function(*(value for _, value in named[:cut]), **dict(named[cut:]))

    def describe(self) -> str:
        """Text for a record, which tells this input from any other."""
        if self.posed:
            return self.posed.describe()
        if self.is_flat:
            return describe_input(self.row)
        if len(text := spelled(self.values, _in_hexadecimal)) <= 300:
            return ",".join(map(as_one_word, self.values))
        digest = hashlib.sha256(text.encode()).hexdigest()
        return f"{counted(len(self.numbers), 'number')}, sha256:{digest}"

    def __str__(self) -> str:
        if self.is_flat and (not self.is_plain or set(map(type, self.values)) <= {int}):
            return abbreviate(self.row)
        return ", ".join(f"{name}={abbreviate_value(v)}" for name, v in self.by_name.items())


def _in_hexadecimal(number: int) -> str:
    return repr(number) if isinstance(number, bool) else hex(number)


def count_keyword_only(algorithm: Algorithm, interface: Interface, first: int) -> int:
    """Of the first so many parameters, those at the end that only a keyword can reach."""
    declared = signature_of(algorithm.program.function).parameters
    places = {name: place for place, name in enumerate(declared)}

    def needs_keyword(place: int, name: str) -> bool:
        follows_a_gap = algorithm.is_plain and places[name] != place  # left to its default
        return follows_a_gap or declared[name].kind is inspect.Parameter.KEYWORD_ONLY

    names = [each.name for each in interface.parameters[:first] if each.name in declared]
    return sum(needs_keyword(place, name) for place, name in enumerate(names))


def check_count(algorithm: Algorithm, interface: Interface, count: int) -> None:
    least, most = arity(algorithm, interface) or (0, None)
    if count < least or (most is not None and count > most):
        if most is None:
            wanted = f"at least {counted(least, 'number')}"
        else:
            wanted = ("" if least == most else f"{least} to ") + counted(most, "number")
        hint = "" if count else _NO_INPUT
        raise InputError(f"{algorithm.name} takes {wanted}, not {count}{hint}")
