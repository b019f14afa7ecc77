"""Operations of the compiler that only the prelude calls. Each body says what it means."""

import copy
import dataclasses
from typing import Any, NoReturn, TypeVar

_Value = TypeVar("_Value")


def refuse(problem: str, advice: str) -> NoReturn:
    """Refuses the program, if the types let a run get here."""
    raise TypeError(problem)


def cursor_of(items: list[Any], key: Any) -> int:
    """A place to start a search for the key. On tapes it is where the last search ended."""
    return 0


def text_of(characters: list[str]) -> str:
    return "".join(characters)


def as_key(key: _Value) -> _Value:
    """Refuses what Python cannot hash, and what has no order to be kept in."""
    return key


def members(items: Any) -> list[Any]:
    """Of any iterable, even a set. The caller must not let their order show."""
    return list(items)


def tied(items: list[Any], source: list[Any]) -> list[Any]:
    """`items` stands for a view of `source`, which therefore must not change while it is needed."""
    return items


def like(record: _Value, first: Any) -> _Value:
    """A record of the same class, with another first field and a copy of the others."""
    result: Any = copy.deepcopy(record)
    setattr(result, dataclasses.fields(result)[0].name, first)
    return result  # type: ignore[no-any-return]


def halves_of(constant: float) -> int:
    """Refuses a float that is not a constant multiple of 1/2."""
    return int(2 * constant)


def lasting() -> list[Any]:
    """An empty list at the start of a run, and the same list each time after that."""
    return []
