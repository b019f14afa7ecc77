"""A function with no decorator is a procedure all the same."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from tapesim.lang.host.anatomy import CACHE_WRAPPER
from tapesim.lang.programs import Procedure, Program


class PlainFunction(Procedure):
    """Python runs it as it is, so no routine can change one of its numbers."""


def uncached(function: Any) -> Any:
    """The function that `functools.cache` or `lru_cache` was given, or else this one."""
    return function.__wrapped__ if isinstance(function, CACHE_WRAPPER) else function


def as_program(function: Callable[..., Any] | Program) -> Program:
    return function if isinstance(function, Program) else _wrapped(function)


def as_procedure(function: Callable[..., Any]) -> Procedure:
    return function if isinstance(function, Procedure) else _wrapped(function)


@lru_cache(maxsize=4096)
def _wrapped(function: Callable[..., Any]) -> Procedure:
    return PlainFunction(uncached(function), None, None)
