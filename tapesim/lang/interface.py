"""What a machine takes and gives, and how that lies on tape 0."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from tapesim.lang.procedures.kinds import Kind, parameter_kinds, promised_kinds
from tapesim.lang.programs import Procedure, Program
from tapesim.lang.types import BIG, WORD, ListOf, Type
from tapesim.machine.errors import InputError
from tapesim.machine.symbols import decode_numbers, encode_numbers


@attrs.frozen
class Parameter:
    name: str
    type: Type
    optional: bool = False


@attrs.frozen
class Interface:
    parameters: tuple[Parameter, ...]

    def bind(self, arguments: Sequence[Any], keywords: Mapping[str, Any]) -> tuple[Any, ...]:
        """A value for each parameter. A last list may be given number by number."""
        values, count = list(arguments), len(self.parameters)
        names = [parameter.name for parameter in self.parameters][len(values) :]
        if set(keywords) != set(names[: len(keywords)]):
            raise InputError(f"cannot take the keywords {', '.join(keywords)}")
        values += [keywords[name] for name in names[: len(keywords)]]
        numbers = _flat(values)
        if not set(map(type, numbers)) <= {int, bool}:
            raise InputError("the machines take numbers, and at most one list of them")
        if min(numbers, default=0) < 0:
            raise InputError("a number is negative; the machines take whole numbers from 0 up")
        if count and isinstance(self.parameters[-1].type, ListOf) and len(numbers) >= count - 1:
            return (*numbers[: count - 1], numbers[count - 1 :])
        return tuple(numbers)

    def encode(self, values: Sequence[Any]) -> bytes:
        return encode_numbers(_flat(values))


def _flat(values: Sequence[Any]) -> list[Any]:
    return [n for value in values for n in (value if isinstance(value, list) else [value])]


def _type_of(kind: Kind) -> Type:
    return ListOf(_type_of(kind.item)) if kind.is_list else WORD if kind is Kind.WORD else BIG


def interface_of(
    program: Program,
    arguments: Sequence[Any] | None = None,
    keywords: Mapping[str, Any] | None = None,
) -> Interface:
    if not isinstance(program, Procedure):
        return Interface((Parameter("numbers", ListOf(BIG)),))
    declared = program.source.signature.parameters
    return Interface(
        tuple(
            Parameter(name, _type_of(kind), declared[name].default is not declared[name].empty)
            for name, kind in parameter_kinds(program).items()
            if kind
        )
    )


def result_of(program: Program) -> Type:
    kinds = promised_kinds(program) if isinstance(program, Procedure) else ()
    return _type_of(kinds[0]) if len(kinds) == 1 else ListOf(BIG, frozen=bool(kinds))


def decode(result: Type, cells: bytes) -> Any:
    numbers = decode_numbers(cells)
    if not isinstance(result, ListOf):
        return numbers[0]
    return tuple(numbers) if result.frozen else numbers
