"""What the prelude can tell the compiler about its classes and functions."""

import dataclasses
import importlib
import pkgutil
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, dataclass_transform

_Class = TypeVar("_Class", bound=type)
_Function = TypeVar("_Function", bound=Callable[..., Any])

_RECORDS: dict[type, type] = {}
REPEATING: set[Callable[..., Any]] = set()


@dataclass_transform()
def record(stands_for: type) -> Callable[[_Class], _Class]:
    """Makes a class the machine's form of one of Python's.

    Its fields are lists, which its methods change in place. `new` is called in place of Python's
    class, `__iter__` gives a list of the items, and `_python` gives the answer as Python has it.
    """

    def register(kind: _Class) -> _Class:
        _RECORDS[stands_for] = dataclasses.dataclass(eq=False, repr=False)(kind)
        return kind

    return register


def records() -> dict[type, type]:
    """By the class of Python's that each stands for."""
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        importlib.import_module(f"{__package__}.{module.name}")
    return _RECORDS


def repeats_items(function: _Function) -> _Function:
    """It may put one item into a list twice. The prelude's other functions are trusted not to."""
    REPEATING.add(function)
    return function
