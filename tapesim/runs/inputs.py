"""Reads, draws and checks the input of a run. It needs no machine, so refusals come at once."""

from __future__ import annotations

import random
from collections.abc import Sequence
from typing import TYPE_CHECKING

from tapesim.machine.errors import InputError, warn
from tapesim.notation.long_lists import LongList
from tapesim.notation.numbers import Number, read_value, whole_number
from tapesim.notation.values import are_numbers, checked_value
from tapesim.problems.failures import one_line, reported_as
from tapesim.registry.algorithm import Algorithm
from tapesim.registry.building import Options
from tapesim.registry.signatures import usual_interface
from tapesim.runs.arguments import Arguments
from tapesim.runs.memory import refuse_unless_it_fits, shown_size
from tapesim.runs.reading import Argument, read_input
from tapesim.runs.record import MAX_SIZE
from tapesim.runs.settings import Settings
from tapesim.runs.sizes import least_cells, least_cells_for, sample_of, size_of
from tapesim.runs.words import takes_text

if TYPE_CHECKING:
    from tapesim.lang.boundary.interface import Interface


def choose_input(
    algorithm: Algorithm,
    given: Sequence[Argument],
    size: Number | None,
    seed: Number | None,
    options: Options,
    settings: Settings,
) -> tuple[Arguments, int, int | None]:
    """The arguments given, or an input of the size given, with its size and its seed."""
    if size is None:
        if seed is not None:
            raise InputError("a seed draws an input, so it needs a size and no numbers")
        arguments = read_input(algorithm, given)
        check_input(algorithm, arguments)
        size = size_of(algorithm, arguments)
        least = least_cells_for(algorithm, arguments, size)
        refuse_unless_it_fits(algorithm, size, least, options, settings)
        return arguments, size, None
    if given:
        raise InputError("give either numbers or a size, not both")
    size, seed, interface = whole_number(size), checked_seed(seed), usual_interface(algorithm)
    least = least_cells(algorithm, interface, size)
    refuse_unless_it_fits(algorithm, size, least, options, settings)
    return draw_input(algorithm, interface, size, random.Random(seed)), size, seed


def checked_seed(seed: Number | None) -> int:
    if (seed := whole_number(0 if seed is None else seed)) > MAX_SIZE:
        raise InputError("a seed goes up to 2^256")
    return seed


def draw_input(
    algorithm: Algorithm, interface: Interface, size: int, rng: random.Random
) -> Arguments:
    problem = algorithm.problem.name
    with reported_as(f"cannot draw an input of size {shown_size(size)} for {problem}"):
        values = sample_of(algorithm, interface, size, rng)
        if not isinstance(values, LongList) and not are_numbers(values := list(values)):
            is_text = algorithm.is_plain or any(takes_text(p.type) for p in interface.parameters)
            values = checked_value(values if is_text else list(map(read_value, values)))
    arguments = Arguments.of(algorithm, interface, values)
    check_input(algorithm, arguments)
    return arguments


def why_outside(algorithm: Algorithm, arguments: Arguments) -> str | None:
    """What the problem's own check has against this input, if anything."""
    if check := algorithm.problem.check:
        with reported_as(f"the check of {algorithm.problem.name} failed on this input"):
            try:
                arguments.pass_to(check)
            except (ValueError, RecursionError, OverflowError) as error:
                from tapesim.lang.python.limits import limit_met

                if limit_met(error):
                    warn(f"the check of {algorithm.problem.name} met a limit of Python's")
                    return None
                if not isinstance(error, ValueError):
                    raise
                return one_line(error) or "this input is outside the problem"
    return None


def check_input(algorithm: Algorithm, arguments: Arguments) -> None:
    if reason := why_outside(algorithm, arguments):
        raise InputError(f"{algorithm.name}: {reason}")
