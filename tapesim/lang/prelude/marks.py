"""What the prelude can tell the compiler about its classes and functions."""

import dataclasses
import functools
import importlib
import pkgutil
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, dataclass_transform

_Class = TypeVar("_Class", bound=type)
_Function = TypeVar("_Function", bound=Callable[..., Any])

_RECORDS: dict[type, type] = {}
CLASSES: dict[type, type] = {}
"""For each record, its class as a program sees it."""
_REPEATING: set[Callable[..., Any]] = set()
LOOK_UPS: set[Callable[..., Any]] = set()
PLACES: dict[Callable[..., Any], int] = {}
STANDARD: dict[Callable[..., Any], tuple[Callable[..., Any], bool]] = {}
"""For a function of Python's, the prelude's, and whether Python works out a call on constants."""


@dataclass_transform()
def record(
    stands_for: type | None = None, behaves_as: type | None = None
) -> Callable[[_Class], _Class]:
    """Makes a class a type of the language, as the machine's form of one of Python's.

    Its methods may change the fields that are lists, in place. `new` is called in place of Python's
    class, and `__iter__` gives the items as a list. The host calls `_fields` to spell out an object
    of Python's, and `_python` to read an answer. With no `_python`, it cannot be an item or an
    answer, and `REFUSAL` says why.
    """

    def register(kind: _Class) -> _Class:
        dataclasses.dataclass(eq=False, repr=False)(kind)
        _RECORDS[stands_for or kind] = kind
        CLASSES[kind] = stands_for or behaves_as or kind
        return kind

    return register


@functools.cache
def records() -> dict[type, Any]:
    """By the class of Python's that each stands for."""
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        importlib.import_module(f"{__package__}.{module.name}")
    return _RECORDS


def repeats_items(function: _Function) -> _Function:
    """It may put one item into a list twice. The others of its module are trusted not to."""
    _REPEATING.add(function)
    return function


def keeps_items_apart(function: Callable[..., Any]) -> bool:
    """The analysis cannot see this of a sort, say, which takes each item by its index."""
    is_trusted = function.__module__ in (
        f"{__package__}.{m}" for m in ("lists", "sorting", "heaps")
    )
    return is_trusted and function not in _REPEATING


class Spelling(NamedTuple):
    """An object of Python's as a record: the class that stands for its own, and the fields."""

    kind: Any
    fields: tuple[Any, ...]


def spelling_of(value: object) -> Spelling | None:
    """It sorts a set or a dict, so keep the result. None if no record can hold the value."""
    is_container = isinstance(value, Collection) and type(value) not in (list, tuple, str)
    kind = records().get(type(value)) if is_container else None
    try:
        return Spelling(kind, kind._fields(value)) if kind else None
    except TypeError:  # Its keys cannot be sorted.
        return None


def stands_for(
    *functions: Callable[..., Any], folds: bool = False
) -> Callable[[_Function], _Function]:
    """It is called in place of these. With `folds`, Python still works out a call on constants."""

    def register(function: _Function) -> _Function:
        STANDARD.update(dict.fromkeys(functions, (function, folds)))
        return function

    return register


def look_up(function: _Function) -> _Function:
    """A RAM would hash, so it counts a call as one operation."""
    LOOK_UPS.add(function)
    return function


def gives_place(part: int) -> Callable[[_Function], _Function]:
    """The method returns an index. Its caller gets that part of that item of the first field, and
    can change it where it lies."""

    def register(function: _Function) -> _Function:
        PLACES[function] = part
        return function

    return register
