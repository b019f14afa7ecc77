"""Arguments and answers as Python has them: numbers, bools, None, and lists and tuples of these."""

import operator
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from tapesim.machine.errors import InputError
from tapesim.notation.digits import abbreviate_number, to_decimal
from tapesim.notation.integers import quoted
from tapesim.notation.lists import MAX_DEPTH
from tapesim.notation.messages import counted

_EXACT_IN_JSON = 2**53
"""From here on, most readers of JSON round a number, and Python refuses a long one."""


def are_numbers(items: Iterable[object]) -> bool:
    return set(map(type, items)) <= {int, bool}


def checked_value(value: Any, depth: int = 0) -> Any:
    """A copy in Python's own types. A range or an array becomes a list, and 1e6 an int."""
    if value is None or type(value) in (int, bool):
        return value
    if isinstance(value, float) and value.is_integer() and abs(value) <= 2**53:
        return int(value)
    if hasattr(value, "tolist"):
        return checked_value(value.tolist(), depth)
    if hasattr(value, "__index__"):
        return operator.index(value)
    if not isinstance(value, Sequence) or isinstance(value, str | bytes):
        advice = "; give a list" if isinstance(value, Iterable) and type(value) is not str else ""
        raise InputError(f"{quoted(str(value))} is not a whole number{advice}")
    if depth == MAX_DEPTH:
        raise InputError(f"lists are nested more than {MAX_DEPTH} deep")
    items = value if are_numbers(value) else [checked_value(item, depth + 1) for item in value]
    return tuple(items) if isinstance(value, tuple) else list(items)


def as_lists(value: Any) -> Any:
    """With a list for each tuple, range or generator, so that answers compare by their items."""
    if not isinstance(value, Iterable) or isinstance(value, str | bytes | Mapping):
        return value
    items = list(value)
    return items if are_numbers(items) else list(map(as_lists, items))


def numbers_in(value: Any) -> tuple[int, ...]:
    """All of them in order, with 1 and 0 for True and False."""
    if not isinstance(value, list | tuple):
        return () if value is None else (int(value),)
    if set(map(type, value)) <= {int}:
        return tuple(value)
    return tuple(number for item in value for number in numbers_in(item))


def spelled(value: Any, in_hexadecimal: bool = False) -> str:
    """Its `repr`, which Python itself refuses for a long number."""
    if isinstance(value, list | tuple):
        return _bracketed(value, [spelled(item, in_hexadecimal) for item in value])
    if type(value) is not int:
        return repr(value)
    return hex(value) if in_hexadecimal else to_decimal(value)


def abbreviate_value(value: Any, room: int = 30) -> str:
    """As `spelled`, with the middle of a long list or number left out."""
    if not isinstance(value, list | tuple):
        return abbreviate_number(value) if type(value) is int else f"{value!r:.80}"
    if len(value) <= room:
        share = max(2 * room // max(len(value), 1), 6)
        return _bracketed(value, [abbreviate_value(item, min(share, room)) for item in value])
    ends = [*value[: max(room * 8 // 30, 2)], *value[-max(room // 10, 1) :]]
    texts = [abbreviate_value(item, 6) for item in ends]
    texts.insert(max(room * 8 // 30, 2), "...")
    return f"{_bracketed(value, texts)} ({counted(len(value), 'item')})"


def _bracketed(value: Sequence[Any], texts: list[str]) -> str:
    text = ", ".join(texts)
    return f"[{text}]" if isinstance(value, list) else f"({text}{',' * (len(value) == 1)})"


def json_value(value: Any) -> Any:
    """A number that JSON could not carry exactly is given as its decimal digits."""
    if isinstance(value, list | tuple):
        if are_numbers(value) and max(map(abs, value), default=0) < _EXACT_IN_JSON:
            return list(value)
        return list(map(json_value, value))
    return value if value is None or abs(value) < _EXACT_IN_JSON else to_decimal(value)
