"""Arguments and answers as Python has them: numbers, None, strings, and containers of these."""

import math
import operator
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from typing import Any

from tapesim.machine.errors import InputError
from tapesim.notation.digits import abbreviate_number, to_decimal
from tapesim.notation.integers import quoted
from tapesim.notation.lists import MAX_DEPTH
from tapesim.notation.messages import counted

TEXTS = str, bytes, bytearray
SEQUENCES = list, deque, *TEXTS
"""Those whose items can be put in any order. A tuple counts as a record, with fixed parts."""
COLLECTIONS = *SEQUENCES, set, frozenset, dict, defaultdict, Counter
CONTAINERS = *COLLECTIONS, tuple

EXACT_IN_JSON = 2**53
"""From here on, most readers of JSON round a number, and Python refuses a long one."""
_LONGEST_RANGE = 2**24


def are_numbers(items: Iterable[object]) -> bool:
    return set(map(type, items)) <= {int, bool}


def is_only_numbers(value: Any) -> bool:
    """Whether it is a number or None, or lists and tuples of these."""
    if isinstance(value, list | tuple):
        return are_numbers(value) or all(map(is_only_numbers, value))
    return value is None or isinstance(value, int)


def items_of(value: Any) -> Sequence[Any]:
    """A set's in ascending order, and a dict's as pairs. A huge range gives its three numbers."""
    if isinstance(value, Set) and not hasattr(value, "mapping"):  # A dict's keys have an order.
        return _ascending(value)
    if isinstance(value, range) and value[_LONGEST_RANGE:]:
        return value.start, value.stop, value.step
    if isinstance(value, Mapping):
        return list(value.items())
    return value if isinstance(value, list | tuple) else list(value)


def _ascending(items: Iterable[Any]) -> list[Any]:
    try:
        return sorted(items, key=as_lists)
    except TypeError:
        return sorted(items, key=spelled)


def with_items(like: Any, items: Iterable[Any]) -> Any:
    """A new container of the same kind. Bytes keep the low eight bits of a number."""
    match like:
        case str():
            return "".join(items)
        case bytes() | bytearray():
            return type(like)(item % 256 for item in items)
        case deque():
            return deque(items, like.maxlen)
        case defaultdict():
            return defaultdict(like.default_factory, items)
    return type(like)(dict(items) if isinstance(like, dict) else items)


def checked_value(value: Any, depth: int = 0) -> Any:
    """A copy in Python's own types. A range or an array becomes a list, and 1e6 an int."""
    if value is None or type(value) in (int, bool, str):
        return value
    if isinstance(value, float) and math.isinf(value):
        return float(value)
    if isinstance(value, float) and value.is_integer() and abs(value) <= 2**53:
        return int(value)
    if hasattr(value, "tolist"):
        return checked_value(value.tolist(), depth)
    if hasattr(value, "__index__"):
        return operator.index(value)
    if isinstance(value, str):
        return "".join(value)
    if type(value) not in CONTAINERS and not isinstance(value, Sequence):
        advice = "; give a list, a set or a dict" if isinstance(value, Iterable) else ""
        raise InputError(f"{quoted(str(value))} is not a whole number{advice}")
    if depth == MAX_DEPTH:
        raise InputError(f"lists are nested more than {MAX_DEPTH} deep")
    items = value.items() if isinstance(value, dict) else value
    if not are_numbers(items):
        items = [checked_value(item, depth + 1) for item in items]
    if type(value) in CONTAINERS:
        return with_items(value, items)
    return tuple(items) if isinstance(value, tuple) else list(items)


def as_lists(value: Any) -> Any:
    """So that answers compare by their items: a set is a sorted list, and a dict is sorted too."""
    if not isinstance(value, Iterable) or isinstance(value, str):
        return value
    if isinstance(value, Mapping):
        return {key: as_lists(value[key]) for key in _ascending(value)}
    items = list(items_of(value))
    return items if are_numbers(items) else list(map(as_lists, items))


def are_same(answer: Any, expected: Any) -> bool:
    """Equal, of one class, and for a dict in one order. Only a list or a tuple may stand for the
    other, or for a range, as annotations allow."""
    if isinstance(answer, list | tuple):
        if not isinstance(expected, list | tuple | range):
            return False
    elif type(answer) is not type(expected) and isinstance(expected, Iterable):
        return False
    elif type(answer) not in CONTAINERS or isinstance(answer, TEXTS):
        return bool(answer == expected)
    ours, theirs = items_of(answer), items_of(expected)
    if are_numbers(ours):
        return list(ours) == list(theirs)
    return len(ours) == len(theirs) and all(map(are_same, ours, theirs))


def numbers_in(value: Any) -> tuple[int, ...]:
    """All of them in order, with 1 and 0 for True and False, and a character's code for it."""
    if not isinstance(value, Iterable):
        return () if value is None or isinstance(value, float) else (int(value),)
    if isinstance(value, str):
        return tuple(map(ord, value))
    if set(map(type, items := items_of(value))) <= {int}:
        return tuple(items)
    return tuple(number for item in items for number in numbers_in(item))


def spelled(value: Any, number: Callable[[int], str] | None = None) -> str:
    """Its `repr`, which Python itself refuses for a long number. A set is in ascending order."""
    if _has_parts(value):
        return _bracketed(value, items_of(value), lambda item: spelled(item, number))
    if number and isinstance(value, int):
        return number(value)
    return to_decimal(value) if type(value) is int else repr(value)


def as_one_word(value: Any) -> str:
    """As `spelled`, with no spaces, so that a command takes it as one argument."""
    if _has_parts(value):
        return _bracketed(value, items_of(value), as_one_word).replace(" ", "")
    return spelled(value).replace(" ", r"\x20" if isinstance(value, TEXTS) else "")


def abbreviate_value(value: Any, room: int = 30) -> str:
    """As `spelled`, with the middle of a long container or number left out."""
    if isinstance(value, TEXTS) and len(value) > 2 * room:
        unit = "character" if isinstance(value, str) else "byte"
        return f"{value[:room]!r}...{value[-room // 3 :]!r} ({counted(len(value), unit)})"
    if not _has_parts(value):
        if isinstance(value, TEXTS):
            return repr(value)
        return abbreviate_number(value) if type(value) is int else f"{value!r:.80}"
    if len(items := items_of(value)) <= room:
        share = max(2 * room // max(len(items), 1), 6)
        return _bracketed(value, items, lambda item: abbreviate_value(item, min(share, room)))
    ends = [*items[: max(room * 8 // 30, 2)], ..., *items[-max(room // 10, 1) :]]
    text = _bracketed(value, ends, lambda item: abbreviate_value(item, 6))
    return f"{text} ({counted(len(items), 'item')})"


def _has_parts(value: Any) -> bool:
    return isinstance(value, CONTAINERS) and not isinstance(value, TEXTS)


def _bracketed(value: Any, items: Sequence[Any], show: Callable[[Any], str]) -> str:
    def shown(item: Any) -> str:
        if item is ...:
            return "..."
        return ": ".join(map(show, item)) if isinstance(value, dict) else show(item)

    text = ", ".join(map(shown, items))
    match value:
        case list():
            return f"[{text}]"
        case tuple():
            return f"({text}{',' * (len(value) == 1)})"
        case deque():
            return f"deque([{text}]{'' if value.maxlen is None else f', maxlen={value.maxlen}'})"
        case defaultdict():
            return f"defaultdict({getattr(value.default_factory, '__name__', None)}, {{{text}}})"
    if type(value) is dict or (type(value) is set and value):
        return f"{{{text}}}"
    return f"{type(value).__name__}({text and f'{{{text}}}'})"


def json_value(value: Any) -> Any:
    """What JSON could not carry exactly is given as text: a long number, infinity, a dict's key."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, dict):
        return {k if isinstance(k, str) else spelled(k): json_value(v) for k, v in value.items()}
    if isinstance(value, Iterable):
        items = items_of(value)
        if are_numbers(items) and max(map(abs, items), default=0) < EXACT_IN_JSON:
            return list(items)
        return list(map(json_value, items))
    return value if abs(value) < EXACT_IN_JSON else spelled(value)
