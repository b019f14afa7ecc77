"""Turns an algorithm and the user's options into a machine."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import attrs

from tapesim.machine.errors import InputError, warn
from tapesim.machine.table import Machine
from tapesim.notation.messages import counted
from tapesim.notation.numbers import quoted
from tapesim.problems import DIVIDE, F2_MULTIPLY, MULTIPLY, PRIMES
from tapesim.registry import table_cache
from tapesim.registry.algorithm import UNDECLARED, Algorithm
from tapesim.registry.catalogue import AlgorithmLike, catalogue, find
from tapesim.registry.signatures import arity, usual_interface
from tapesim.registry.user_files import names_a_file

if TYPE_CHECKING:
    from tapesim.lang.boundary.interface import Interface
    from tapesim.lang.ir.types import Type
    from tapesim.lang.programs import Option

Options = Mapping[str, AlgorithmLike | int]
"""Compile-time choices by name: an algorithm, or one of the option's own words or numbers."""

_PART_PROBLEMS = {
    "multiplier": MULTIPLY,
    "f2-multiplier": F2_MULTIPLY,
    "divider": DIVIDE,
    "sieve": PRIMES,
}
_Choices = Mapping[str, str | Algorithm]


@attrs.frozen
class Built:
    """An algorithm with its machine."""

    algorithm: Algorithm
    machine: Machine
    options: Mapping[str, str]
    """Each option that the program uses, with the name of its value."""
    interface: Interface
    result: Type
    """The type of the answer."""
    choose: Callable[[Option], object] = attrs.field(eq=False, repr=False)


def gather_options(
    multiplier: AlgorithmLike | None, sieve: AlgorithmLike | None, options: Options | None
) -> Options:
    """The API's three ways to give options, as one mapping."""
    named = {"multiplier": multiplier, "sieve": sieve}
    for name, part in named.items():
        if part is not None and (options or {}).get(name, part) != part:
            warn(f"the {name} is given twice, and the one among the options is passed over")
    return {**(options or {}), **{name: part for name, part in named.items() if part is not None}}


def build_one(
    algorithm: AlgorithmLike,
    options: Options | None = None,
    tapes: int | None = None,
    interface: Interface | None = None,
) -> Built:
    """The machine must use every option."""
    built = build_with(find(algorithm), options or {}, tapes, interface)
    check_options_used(options or {}, [built.algorithm.name], built.options)
    return built


def build_with(
    algorithm: Algorithm,
    options: Options,
    tapes: int | None = None,
    interface: Interface | None = None,
) -> Built:
    """Those of the options that the machine uses apply, and the others are passed over."""
    from tapesim.lang.host import generations

    generations.begin()
    built = _build(algorithm, _choices(options), tapes, interface or usual_interface(algorithm))
    check_tapes(algorithm.name, built.machine, tapes)
    return built


def check_tapes(name: str, machine: Machine, tapes: int | None) -> None:
    if tapes is not None and machine.tapes > tapes:
        has = counted(machine.tapes, "tape")
        raise InputError(f"{name} has {has}, and --tapes allows {tapes}")


def check_options_used(
    options: Iterable[str], algorithms: Sequence[str], used: Iterable[str], kind: str = "option"
) -> None:
    known = sorted(set(used))
    for name in sorted(options):
        if name not in known:
            others = f" (only {', '.join(known)})" if known else ""
            verb = "has" if len(algorithms) == 1 else "have"
            raise InputError(f"{', '.join(algorithms)} {verb} no {kind} {quoted(name)}{others}")


def _is_word(value: AlgorithmLike | int) -> bool:
    return isinstance(value, int) or (isinstance(value, str) and not names_a_file(value))


def _part(option: str, wanted: AlgorithmLike | int) -> Algorithm:
    """The algorithm that an option names, if it solves the problem that the option stands for."""
    part, problem = (
        find(str(wanted) if isinstance(wanted, int) else wanted),
        _PART_PROBLEMS.get(option),
    )
    if problem is None or part.problem == problem:
        return part
    if part.problem is UNDECLARED and (counts := arity(part, usual_interface(part))):
        (least, most), needed = counts, problem.arity[0]
        if least <= needed <= (needed if most is None else most):
            return part
    fitting = ", ".join(entry.name for entry in catalogue() if entry.problem == problem)
    raise InputError(f"{part.name} is not a {option}; choose from {fitting} or FILE.py:NAME")


def chooser(options: Options | None = None) -> Callable[[Option], object]:
    """Gives each option's word or program: the one in `options`, or else its default."""
    choices = _choices(options)

    @functools.cache
    def choose(option: Option) -> object:
        value = _value_of(option, choices)
        return value.program if isinstance(value, Algorithm) else value

    return choose


def _choices(options: Options | None) -> _Choices:
    """Files are read here, so that an edited one is not answered from memory."""
    return {
        name: str(value) if name not in _PART_PROBLEMS and _is_word(value) else _part(name, value)
        for name, value in sorted((options or {}).items())
    }


def _value_of(option: Option, choices: _Choices) -> str | int | Algorithm:
    value = choices.get(option.name, option.default)
    if not option.choices:
        return _part(option.name, value)
    if not all(isinstance(choice, str | int) for choice in option.choices):
        raise InputError(f"the choices of the option {option.name} must be text or whole numbers")
    by_text = {str(choice): choice for choice in option.choices}
    if str(value) not in by_text:
        raise InputError(f"the option {option.name} must be {' or '.join(by_text)}")
    return by_text[str(value)]


def _build(
    algorithm: Algorithm, choices: _Choices, tapes: int | None, interface: Interface
) -> Built:
    def build(choose: Callable[[Option], object]) -> tuple[Machine, Type]:
        from tapesim.lang.boundary.interface import without_functions
        from tapesim.lang.driver.build import compile_program

        compiled = compile_program(algorithm.program, choose, interface, tapes)
        return compiled.machine, without_functions(compiled.result)

    choose = chooser(choices)
    request = {name: _name_of(value) for name, value in choices.items()}, tapes, interface
    (machine, result), asked = table_cache.cached(algorithm.program, request, choose, build)
    used = {option.name: _name_of(_value_of(option, choices)) for option in asked}
    return Built(algorithm, machine, dict(sorted(used.items())), interface, result, choose)


def _name_of(value: str | int | Algorithm) -> str:
    return value.name if isinstance(value, Algorithm) else str(value)
