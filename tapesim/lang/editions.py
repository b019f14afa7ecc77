"""Notices when a name that a program reads is bound anew, as in a notebook.

What was compiled from the old value is then forgotten, so that no count belongs to old code.
"""

from collections.abc import Callable, Iterator
from types import CodeType, FunctionType
from typing import Any

_Reading = tuple[dict[str, Any], str, object]
"""A module's globals, a name, and its value when last seen."""

_functions: list[Callable[..., Any]] = []
_readings: dict[tuple[int, str], _Reading] = {}
_watched = 0
_edition = 0


def watch(function: Callable[..., Any]) -> None:
    _functions.append(function)


def latest() -> int:
    """The edition as of the last look."""
    return _edition


def edition() -> int:
    """A number that changes whenever anything that a program reads has changed."""
    global _edition, _watched
    if any(names.get(name) is not value for names, name, value in _readings.values()):
        _readings.clear()
        _edition, _watched = _edition + 1, 0
    for function in _functions[_watched:]:
        _read_by(function)
    _watched = len(_functions)
    return _edition


def constants_in(packages: tuple[str, ...]) -> str:
    """What the programs of these packages read now, as text that is alike in every process."""
    edition()
    return repr(
        sorted(
            (names["__name__"], name, _describe(value))
            for names, name, value in _readings.values()
            if names.get("__name__", "").startswith(packages)
        )
    )


def _read_by(function: Callable[..., Any]) -> None:
    names = function.__globals__
    for name in _names_in(function.__code__):
        if (id(names), name) not in _readings:
            value = names.get(name)
            _readings[id(names), name] = names, name, value
            if isinstance(value, FunctionType):
                _read_by(value)


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def _describe(value: object) -> object:
    if isinstance(value, tuple):
        return tuple(map(_describe, value))
    if callable(value) and hasattr(value, "__name__"):
        return getattr(value, "__module__", ""), value.__name__
    return repr(value) if type(value).__repr__ is not object.__repr__ else type(value).__name__
