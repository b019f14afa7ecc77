"""The decorators that make a function a program, and what a program can declare."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from contextvars import ContextVar
from typing import Any, TypeVar, overload

import attrs

from tapesim.lang import editions
from tapesim.lang.source import Source
from tapesim.lang.tapes import request
from tapesim.machine.errors import CompileError

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Result = TypeVar("_Result")


class Program:
    """A function that is compiled to rules, never run by Python."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.__doc__, self.__module__ = function.__doc__, function.__module__
        self.function = function
        self.name = self.__name__ = function.__name__
        self._source: Source | None = None
        self._edition = 0
        editions.watch(function)

    @property
    def source(self) -> Source:
        if self._source is None or self._edition != editions.latest():
            self._source, self._edition = Source(self.function), editions.latest()
        return self._source

    def __repr__(self) -> str:
        return f"<{type(self).__name__.lower()} {self.name}>"


@attrs.frozen
class Invocation:
    routine: "Routine"
    arguments: tuple[Any, ...]
    keywords: dict[str, Any]


class Routine(Program):
    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return request(Invocation(self, arguments, keywords))


class Procedure(Program):
    def __init__(
        self, function: Callable[..., Any], tally: str | None, square: Callable[..., Any] | None
    ) -> None:
        super().__init__(function)
        self.tally, self.square = tally, square

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        raise CompileError(
            f"{self.name} is a procedure: call it from a @procedure, or run it with tapesim.run"
        )


def routine(function: Callable[..., _Result]) -> Callable[..., _Result]:
    """Marks a function that works on symbols, and whose variables take finitely many values."""
    return Routine(function)


@overload
def procedure(function: _Function, /) -> _Function: ...
@overload
def procedure(
    *, tally: str | None = None, square: Callable[[int], int] | None = None
) -> Callable[[_Function], _Function]: ...
def procedure(
    function: Any = None, /, *, tally: str | None = None, square: Callable[[int], int] | None = None
) -> Any:
    """Marks a function that works on numbers and lists, which live on the tapes.

    Each call adds one to the tally named `tally`. A multiplier may give as `square` the
    procedure that `x ** 2` is to call.
    """
    if function is None:
        return lambda function: Procedure(function, tally, square)
    return Procedure(function, tally, square)


@attrs.frozen
class Option:
    """A choice that is made when the machine is built.

    With `choices`, a procedure tests `option.value`. Without, the choice is an algorithm,
    and a procedure calls the option as it would call that algorithm.
    """

    name: str
    default: str = attrs.field(kw_only=True)
    choices: tuple[str, ...] = attrs.field(default=(), kw_only=True)

    @property
    def value(self) -> str:
        choose = current_choices.get(None)
        if choose is None:
            raise CompileError(f"only a @procedure can read the option {self.name!r}")
        return str(choose(self))

    def __call__(self, *arguments: Any) -> Any:
        raise CompileError(f"only a @procedure can call the option {self.name!r}")


current_choices: ContextVar[Callable[[Option], object]] = ContextVar("current_choices")

MULTIPLIER = Option("multiplier", default="multiply")
MULTIPLICATIONS = "multiplications"


def phase(name: str) -> AbstractContextManager[None]:
    """In `with phase(name):`, steps count towards `name`, unless a phase is open already."""
    return nullcontext()


def tally(name: str) -> AbstractContextManager[None]:
    """`with tally(name):` adds one to `name`, unless a tally of that name is open already."""
    return nullcontext()
