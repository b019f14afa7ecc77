"""The decorators that make a function a program, and what a program can declare."""

import functools
import pkgutil
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from contextvars import ContextVar
from types import CodeType, FunctionType
from typing import Any, TypeVar, overload

import attrs

from tapesim.lang.host import generations
from tapesim.lang.host.anatomy import module_of, note_program_in
from tapesim.lang.host.source_text import summary_of
from tapesim.lang.source import Source
from tapesim.lang.tapes import current_heads
from tapesim.machine.errors import CompileError

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Result = TypeVar("_Result")

building: ContextVar[bool] = ContextVar("building", default=False)
"""True while the compiler runs a user's code."""


class Program:
    """A function that can be compiled to rules. When it is called, it runs as Python."""

    def __init__(self, function: Callable[..., Any]) -> None:
        if not isinstance(function, FunctionType):
            raise CompileError(
                f"@{type(self).__name__.lower()} must stand just above a `def`, "
                f"not above a {type(function).__name__}"
            )
        self.__doc__, self.__module__ = function.__doc__, function.__module__
        self.function: Callable[..., Any] = function
        self.name = self.__name__ = function.__name__
        self._source: Source | None = None
        self._generation = 0
        if not str(function.__module__).startswith("tapesim"):
            summary_of(function)  # now, in case the file is edited later

    @property
    def source(self) -> Source:
        if self._source is None or self._generation != generations.latest():
            self._source, self._generation = Source(self.function), generations.latest()
            compiled().append(self)
        return self._source

    def __repr__(self) -> str:
        return f"<{type(self).__name__.lower()} {self.name}>"


compiled = generations.once_a_generation(list[Program])
"""The programs whose source this build has read."""


class Routine(Program):
    def __call__(self, /, *arguments: Any, **keywords: Any) -> Any:
        if heads := current_heads.get():
            return heads.call(self, arguments, keywords)
        _require_python(f"the routine {self.name}")
        return _above("lang.python.calls:call_directly")(self, arguments, keywords)


class Procedure(Program):
    def __init__(
        self, function: Callable[..., Any], tally: str | None, square: Callable[..., Any] | None
    ) -> None:
        super().__init__(function)
        self.tally, self.square = tally, square
        # Private, since a program's digest is taken of its other attributes.
        self._as_python: tuple[CodeType, Callable[..., Any]] | None = None
        """The code that it had when it was last called, and that made fit to run as Python."""

    def __call__(self, /, *arguments: Any, **keywords: Any) -> Any:
        _require_python(f"the procedure {self.name}")
        return _above("lang.python.rewriting:call_procedure")(self, None, arguments, keywords)


@functools.cache
def _above(name: str) -> Any:
    """Running a program, and finding one by name, are jobs of layers that import this one."""
    return pkgutil.resolve_name(f"tapesim.{name}")


def chosen_by_default(option: "Option") -> object:
    return _above("registry.building:chooser")()(option)


def _require_python(callee: str) -> None:
    if current_heads.get():
        raise CompileError(f"a routine cannot call {callee}: call both from a @procedure")
    if building.get():
        raise CompileError(
            f"{callee} is called by code that runs while the machine is built: "
            "mark that code with @procedure"
        )


def routine(function: Callable[..., _Result]) -> Callable[..., _Result]:
    """Marks a function that works on symbols, and whose variables take finitely many values."""
    note_program_in(module_of(function))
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
        return functools.partial(procedure, tally=tally, square=square)
    note_program_in(module_of(function))
    return Procedure(function, tally, square)


def _words(choices: Iterable[str | int]) -> tuple[str | int, ...]:
    return (choices,) if isinstance(choices, str) and choices else tuple(choices or ())


@attrs.frozen
class Option:
    """A choice that is made when the machine is built.

    With `choices`, which are words or numbers, a procedure tests `option.value`. Without, the
    choice is an algorithm, and a procedure calls the option as it would call that algorithm.
    """

    name: str
    default: str | int = attrs.field(kw_only=True)
    choices: tuple[str | int, ...] = attrs.field(default=(), kw_only=True, converter=_words)

    @property
    def value(self) -> Any:
        if current_heads.get():
            raise CompileError(
                f"a routine cannot read the option {self.name!r}: pass it the value from a "
                "@procedure"
            )
        choose = current_choices.get(None)
        return choose(self) if choose else self.default

    def __call__(self, /, *arguments: Any, **keywords: Any) -> Any:
        _require_python(f"the option {self.name!r}")
        chosen: Any = current_choices.get(chosen_by_default)(self)
        return chosen(*arguments, **keywords)


current_choices: ContextVar[Callable[[Option], object]] = ContextVar("current_choices")

MULTIPLIER = Option("multiplier", default="multiply")
MULTIPLICATIONS = "multiplications"


def phase(name: str) -> AbstractContextManager[None]:
    """In `with phase(name):`, steps count towards `name`, unless a phase is open already."""
    return _scope()


def tally(name: str) -> AbstractContextManager[None]:
    """`with tally(name):` adds one to `name`, unless a tally of that name is open already."""
    return _scope()


def _scope() -> AbstractContextManager[None]:
    """The compiler reads `with` itself, so it would miss a scope that a plain function opens."""
    if building.get():
        raise CompileError("phase() and tally() work only in a routine's or a procedure's `with`")
    return nullcontext()
