"""A function with no decorator is a procedure all the same."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from tapesim.lang.programs import Procedure, Program


class PlainFunction(Procedure):
    """Python runs it as it is, so no routine can change one of its numbers."""


def as_program(function: Callable[..., Any] | Program) -> Program:
    return function if isinstance(function, Program) else _wrapped(function)


def as_procedure(function: Callable[..., Any]) -> Procedure:
    return function if isinstance(function, Procedure) else _wrapped(function)


@lru_cache(maxsize=4096)
def _wrapped(function: Callable[..., Any]) -> Procedure:
    return PlainFunction(function, None, None)
