"""What a machine takes and gives, and how that lies on tape 0.

Numbers, with at most one list of numbers among them, are one row with commas between them.
Otherwise each leaf is spelt as `tapesim.lang.boundary.cells` says, and followed by a semicolon.
"""

import inspect
import math
from collections import deque
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import attrs

from tapesim.lang.boundary.cells import is_flat, parsed, put_together, spelt, taken_apart
from tapesim.lang.ir.types import (
    BOOL,
    CHAR,
    INT,
    NONE,
    STRING,
    Character,
    Closure,
    Extended,
    Known,
    ListOf,
    Maybe,
    NumberType,
    Record,
    TupleOf,
    Type,
    leaves,
    mapped,
)
from tapesim.lang.prelude.marks import spelling_of
from tapesim.machine.errors import InputError, WrongAnswerError
from tapesim.machine.symbols import ALPHABET, decode_numbers, encode_numbers

_CHARACTERS, _CELLS = "".join(ALPHABET).encode(), bytes(range(len(ALPHABET)))
_TO_CELLS, _TO_TEXT = bytes.maketrans(_CHARACTERS, _CELLS), bytes.maketrans(_CELLS, _CHARACTERS)
_INTEGERS = NumberType.WORD, NumberType.BIG, INT
_SIGN = ALPHABET.index("#")


@attrs.frozen
class Parameter:
    name: str
    type: Type
    default: int | None = None
    """What the machine takes if the input ends before this number."""

    @property
    def optional(self) -> bool:
        return self.default is not None


@attrs.frozen
class Interface:
    """The parameters that come from the input. Any others keep their defaults, at build time."""

    parameters: tuple[Parameter, ...]

    @property
    def defaults(self) -> list[int | None]:
        found = [each.default for each in self.parameters]
        return found if any(each.optional for each in self.parameters) else []

    @property
    def takes_any_long_row(self) -> bool:
        """Whether it takes integers and then a list of them, which any natural numbers fit."""
        match [each.type for each in self.parameters]:
            case [*numbers, ListOf(item)]:
                return all(each in _INTEGERS for each in (*numbers, item))
        return False

    def bind(self, arguments: Sequence[Any], keywords: Mapping[str, Any]) -> tuple[Any, ...]:
        """A value for each parameter, less optional ones at the end that are not given."""
        names = [each.name for each in self.parameters]
        if unknown := [name for name in keywords if name not in names]:
            raise InputError(f"there is no parameter `{unknown[0]}`")
        positional = [each for each in self.parameters if each.name not in keywords]
        values = _regrouped(positional, arguments)
        if len(values) > len(positional):
            raise InputError(f"the inputs are ({', '.join(names)}), and {len(values)} are given")
        given = {each.name: value for each, value in zip(positional, values, strict=False)}
        given |= keywords
        if missing := [p.name for p in self.parameters if p.name not in given and not p.optional]:
            raise InputError(f"`{missing[0]}` is not given")
        count = max((names.index(name) + 1 for name in given), default=0)
        return tuple(
            _checked(each, given.get(each.name, each.default)) for each in self.parameters[:count]
        )

    def leaves_of(self, values: Sequence[Any]) -> list[Any]:
        given = [*values, *(each.default for each in self.parameters[len(values) :])]
        pairs = zip(self.parameters, given, strict=True)
        return [leaf for each, value in pairs for leaf in taken_apart(each.type, value)]

    def encode(self, values: Sequence[Any]) -> bytes:
        types = [each.type for each in self.parameters[: len(values)]]
        if all(_is_row(each) for each in types) and is_flat(types):
            row = [n for value in values for n in (value if _is_list(value) else [value])]
            if min(row, default=0) >= 0:
                return encode_numbers(row)
        kinds = leaves(TupleOf(tuple(types)))
        parts = taken_apart(TupleOf(tuple(types)), values)
        texts = [spelt(*pair) for pair in zip(kinds, parts, strict=True)]
        if is_flat(kinds):
            text = ",".join(each.removeprefix(",") for each in texts if each)
        else:
            text = "".join(f"{each};" for each in texts)
        return text.encode().translate(_TO_CELLS)


def _is_row(type_: Type) -> bool:
    return isinstance(type_.item if isinstance(type_, ListOf) else type_, NumberType)


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple)


def _has_list(values: Sequence[object]) -> bool:
    return any(issubclass(kind, Collection) for kind in set(map(type, values)))


def _regrouped(parameters: list[Parameter], arguments: Sequence[Any]) -> list[Any]:
    """A lone list of numbers may be given number by number."""
    types = [each.type for each in parameters]
    lists = [k for k, each in enumerate(types) if isinstance(each, ListOf)]
    if len(lists) != 1 or not all(map(_is_row, types)) or _has_list(arguments):
        return list(arguments)
    start, stop = lists[0], len(arguments) - (len(types) - 1 - lists[0])
    if stop < start:
        return list(arguments)
    return [*arguments[:start], list(arguments[start:stop]), *arguments[stop:]]


def _checked(parameter: Parameter, value: Any) -> Any:
    try:
        return fitted(parameter.type, value)
    except ValueError as fault:
        raise InputError(f"`{parameter.name}` is {parameter.type}, and {fault}") from None


def fitted(type_: Type, value: Any) -> Any:
    """The value as this type has it, in lists of its own. Raises ValueError if it cannot be."""
    match type_:
        case NumberType.BOOL if isinstance(value, int) and value in (0, 1):
            return bool(value)
        case NumberType() if isinstance(value, int) and type_ is not BOOL:
            if value < 0 and type_ is not INT:
                raise ValueError("cannot be negative: annotate it as int")
            return int(value)
        case ListOf() | Character() if type_ in (STRING, CHAR):
            if isinstance(value, str) and (type_ == STRING or len(value) == 1):
                return value
        case Extended() if isinstance(value, int | float):
            return value if math.inf in (value, -value) else fitted(INT, value)
        case Record(parts, kind) if (spelling := spelling_of(value)) and spelling.kind is kind:
            return kind(*map(fitted, parts, spelling.fields))._python()
        case ListOf(item, frozen) if isinstance(value, list | tuple | deque | bytearray):
            is_plain = item in _INTEGERS and set(map(type, value)) <= {int}
            is_plain = is_plain and (item is INT or min(value, default=0) >= 0)
            items = value if is_plain else (fitted(item, each) for each in value)
            return tuple(items) if frozen else list(items)
        case TupleOf(parts) if _is_list(value) and len(value) == len(parts):
            return tuple(map(fitted, parts, value))
        case Maybe(inner):
            return None if value is None else fitted(inner, value)
        case Known(constant) if value is constant:
            return value
    raise ValueError(f"cannot hold {'a list' if _is_list(value) else f'{value!r:.40}'} there")


def without_functions(result: Type) -> Type:
    """A function cannot leave the machine, so a defaultdict comes back without such a factory."""

    def without(type_: Type) -> Type:
        if isinstance(type_, Closure):
            return TupleOf(type_.parts)
        return NONE if isinstance(type_, Known) and inspect.isroutine(type_.value) else type_

    return mapped(result, without)


def decode(result: Type, cells: bytes) -> Any:
    """The answer as Python has it. `cells` run from tape 0's head to the first blank."""
    if isinstance(result, ListOf) and result.item in _INTEGERS and _SIGN not in cells:
        numbers = decode_numbers(cells)
        return tuple(numbers) if result.frozen else numbers
    text, kinds = cells.translate(_TO_TEXT).decode(), leaves(result)
    try:
        texts = _cut_row(kinds, text) if is_flat(kinds) else text.split(";")[:-1]
        return put_together(
            result, iter([parsed(*pair) for pair in zip(kinds, texts, strict=True)])
        )
    except ValueError:
        raise WrongAnswerError(f"tape 0 does not hold {result}: {text[:60]!r}") from None


def _cut_row(kinds: Sequence[Type], text: str) -> list[str]:
    row = text.removesuffix(",").split(",") if text else []
    for start, kind in enumerate(kinds):
        if isinstance(kind, ListOf):
            stop = len(row) - (len(kinds) - 1 - start)
            return [*row[:start], "".join(f",{each}" for each in row[start:stop]), *row[stop:]]
    return row
