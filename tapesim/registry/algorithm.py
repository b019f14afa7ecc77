"""An algorithm is a program together with its name, problem, source and bound."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from types import FunctionType
from typing import TypeVar

import attrs

from tapesim.lang.host.anatomy import signature_of
from tapesim.lang.host.plain import as_program, uncached
from tapesim.lang.programs import Program
from tapesim.machine.errors import InputError
from tapesim.notation.formula import Formula, with_values
from tapesim.notation.numbers import Number, Sizes, parse_sizes, whole_number
from tapesim.problems.problem import Problem

_Decorated = TypeVar("_Decorated")
_DECLARATION = "tapesim_algorithm"

UNDECLARED = Problem("undeclared", None)
"""The problem of a program without `@algorithm`. Nothing can check its answers."""


@attrs.frozen
class Algorithm:
    """An entry of the catalogue."""

    name: str
    program: Program = attrs.field(repr=False)
    problem: Problem = attrs.field(repr=lambda problem: str(problem.name))
    source: str = ""
    bound: str | None = None
    sizes: tuple[int, ...] = attrs.field(default=parse_sizes(UNDECLARED.sizes), repr=False)
    """What `compare` runs by default."""
    memory: Callable[..., int] | None = attrs.field(default=None, repr=False)
    """A lower estimate of the cells that this algorithm needs at a size."""
    bound_with: tuple[tuple[str, str], ...] = attrs.field(default=(), repr=False)
    """Pairs of an option's setting, such as `duplicates=keep`, and the bound that it leads to."""
    is_plain: bool = attrs.field(default=False, repr=False)
    """It is an ordinary function, with neither `@procedure` nor `@routine`."""
    reach: int | None = attrs.field(default=None, repr=False)
    """Its family is compared without it at sizes above this."""

    def bound_for(
        self, options: Mapping[str, str], given: Mapping[str, object] | None = None
    ) -> str | None:
        """The bound of the machine that was built with these options, in n alone.

        A parameter in it has the `given` value, or else its default. None if that is no number.
        """
        chosen = {f"{name}={value}" for name, value in options.items()}
        bound = next((bound for setting, bound in self.bound_with if setting in chosen), self.bound)
        if bound is None:
            return None
        values = {
            name: (given or {}).get(name, default)
            for name, default in _bound_variables(self.program).items()
        }
        numbers = {
            name: str(value)
            for name, value in values.items()
            if (isinstance(value, str) and value.isdigit())
            or (type(value) is int and 0 <= value < 2**256)
        }
        try:
            return Formula(with_values(bound, numbers)).text
        except InputError:
            return None

    @property
    def summary(self) -> str:
        """The first line of the program's docstring."""
        return (self.program.function.__doc__ or "").strip().partition("\n")[0]


def _bound_variables(program: Program) -> dict[str, object]:
    """The parameters, with their defaults. In a bound, n is always the size."""
    parameters = signature_of(program.function).parameters
    return {name: each.default for name, each in parameters.items() if name not in ("n", "N")}


def algorithm(
    name: str,
    *,
    problem: Problem,
    source: str = "",
    bound: str | None = None,
    sizes: Sizes | None = None,
    memory: Callable[..., int] | None = None,
    bound_with: Mapping[str, str] | None = None,
    reach: Number | None = None,
) -> Callable[[_Decorated], _Decorated]:
    """Declare the function, procedure or routine below as an algorithm, and leave it as it is.

    `bound` is a formula in the size n, such as `"n * lg(n)^2"`, and in any parameters.
    `sizes`, such as `"2^10..2^14"`,
    replaces the problem's default sizes for an algorithm that is too slow for them.
    `memory(n)` is a lower estimate of its cells, by which a size that cannot fit is refused. It is
    also given each option that the user sets and that it names, as in `lambda n, wheel="1": ...`.
    `bound_with`, such as `{"duplicates=keep": "n^2"}`, has the bounds that an option leads to.
    At sizes above `reach` it could never finish, so a sweep of its family leaves it out.
    """
    if not isinstance(name, str) or not name.strip():
        raise InputError('@algorithm needs a name first, as in @algorithm("gcd", problem=...)')
    if not isinstance(problem, Problem):
        raise InputError(f"the problem of {name} must be a Problem, such as problems.PRIMES")
    if memory is not None and not callable(memory):
        raise InputError(f"the memory of {name} must be a function, such as lambda n: 4 * n")
    if not isinstance(bound_with := bound_with or {}, Mapping) or not all(
        isinstance(setting, str) and "=" in setting for setting in bound_with
    ):
        raise InputError(f'the bound_with of {name} must look like {{"OPTION=VALUE": "n^2"}}')
    default_sizes = parse_sizes(problem.sizes if sizes is None else sizes)
    largest = None if reach is None else whole_number(reach)

    def declare(program: _Decorated) -> _Decorated:
        if not (bare := as_algorithm(program)):
            raise InputError(f"@algorithm({name!r}, ...) must stand above a `def`")
        names = tuple(_bound_variables(bare.program))
        formula = None if bound is None else Formula(bound, names).text
        other_bounds = tuple((key, Formula(text, names).text) for key, text in bound_with.items())
        facts = problem, source, formula, default_sizes, memory, other_bounds
        declared = Algorithm(name, bare.program, *facts, bare.is_plain, largest)
        setattr(bare.program.function, _DECLARATION, declared)
        return program

    return declare


def declared_algorithm(value: object) -> Algorithm | None:
    """What `@algorithm` made of `value`, if anything."""
    function = value.function if isinstance(value, Program) else uncached(value)
    if not isinstance(function, FunctionType):
        return None
    declared: Algorithm | None = getattr(function, _DECLARATION, None)
    if declared is None or declared.program.function is not function:  # copied by functools.wraps
        return None
    if declared.is_plain and isinstance(value, Program):  # @algorithm stood below @procedure
        return attrs.evolve(declared, program=value, is_plain=False)
    return declared


def as_algorithm(value: object) -> Algorithm | None:
    """The algorithm of a program or a function, declared or not. None if `value` is neither."""
    if declared := declared_algorithm(value):
        return declared
    if isinstance(value, Program):
        return Algorithm(value.name, value, UNDECLARED)
    if not isinstance(function := uncached(value), FunctionType):
        return None
    return Algorithm(function.__name__, as_program(function), UNDECLARED, is_plain=True)


def not_an_algorithm(value: object, name: str) -> InputError:
    if callable(value):
        return InputError(f"{name} is not a function defined with `def`; write one that calls it")
    return InputError(f"{name} is not an algorithm or a function")
