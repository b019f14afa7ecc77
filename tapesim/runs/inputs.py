"""Reads, draws and checks the input of a run. It needs no machine, so refusals come at once."""

from __future__ import annotations

import random
from collections.abc import Sequence
from typing import TYPE_CHECKING

from tapesim.engines import default_memory_limit
from tapesim.machine.errors import InputError
from tapesim.machine.symbols import TAPES
from tapesim.notation.digits import size_label
from tapesim.notation.numbers import Number, bytes_label, read_value, whole_number
from tapesim.notation.values import are_numbers, checked_value
from tapesim.problems.failures import one_line, reported_as
from tapesim.registry.algorithm import Algorithm
from tapesim.registry.signatures import usual_interface
from tapesim.runs.arguments import Arguments
from tapesim.runs.reading import Argument, read_input
from tapesim.runs.record import MAX_SIZE
from tapesim.runs.settings import Settings
from tapesim.runs.sizes import least_cells, sample_of, size_of

if TYPE_CHECKING:
    from tapesim.lang.interface import Interface


def choose_input(
    algorithm: Algorithm,
    given: Sequence[Argument],
    size: Number | None,
    seed: Number | None,
    settings: Settings,
) -> tuple[Arguments, int, int | None]:
    """The arguments given, or an input of the size given, with its size and its seed."""
    if size is None:
        if seed is not None:
            raise InputError("a seed draws an input, so it needs a size and no numbers")
        arguments = read_input(algorithm, given)
        _check_input(algorithm, arguments)
        size = size_of(algorithm, arguments)
        _refuse_unless_it_fits(algorithm, arguments.interface, size, settings)
        return arguments, size, None
    if given:
        raise InputError("give either numbers or a size, not both")
    size, seed, interface = whole_number(size), checked_seed(seed), usual_interface(algorithm)
    _refuse_unless_it_fits(algorithm, interface, size, settings)
    return draw_input(algorithm, interface, size, random.Random(seed)), size, seed


def checked_seed(seed: Number | None) -> int:
    if (seed := whole_number(0 if seed is None else seed)) > MAX_SIZE:
        raise InputError("a seed goes up to 2^256")
    return seed


def draw_input(
    algorithm: Algorithm, interface: Interface, size: int, rng: random.Random
) -> Arguments:
    with reported_as(f"cannot draw an input of size {_shown(size)} for {algorithm.problem.name}"):
        values = list(sample_of(algorithm, interface, size, rng))
        if not are_numbers(values):
            values = checked_value(list(map(read_value, values)))
    arguments = Arguments.of(algorithm, interface, values)
    _check_input(algorithm, arguments)
    return arguments


def cells_for_algorithm(
    algorithm: Algorithm, interface: Interface, size: int, max_steps: int | None
) -> int:
    """A lower estimate for this algorithm, which a run that is cut short need not reach."""
    if algorithm.memory is None:
        return least_cells(algorithm, interface, size)
    with reported_as(f"the memory estimate of {algorithm.name} failed"):
        own = int(algorithm.memory(size))
    if max_steps is None:
        return own
    return min(own, max(TAPES * max_steps, least_cells(algorithm, interface, size)))


def fits(cells: int, settings: Settings) -> bool:
    """Whether this computer can hold them. A lower limit is for the run to meet."""
    return cells <= max(default_memory_limit(), settings.memory_limit)


def refusal(algorithm: Algorithm, size: int, cells: int, settings: Settings) -> InputError:
    return InputError(
        f"size {_shown(size)} cannot fit: {algorithm.name} would need at least "
        f"{bytes_label(cells)}, and --max-memory allows {bytes_label(settings.memory_limit)}"
    )


def _refuse_unless_it_fits(
    algorithm: Algorithm, interface: Interface, size: int, settings: Settings
) -> None:
    cells = cells_for_algorithm(algorithm, interface, size, settings.max_steps)
    if not fits(cells, settings):
        raise refusal(algorithm, size, cells, settings)


def _shown(size: int) -> str:
    return size_label(size) if size.bit_length() < 4096 else f"2^{size.bit_length() - 1}"


def why_outside(algorithm: Algorithm, arguments: Arguments) -> str | None:
    """What the problem's own check has against this input, if anything."""
    if check := algorithm.problem.check:
        with reported_as(f"the check of {algorithm.problem.name} failed on this input"):
            try:
                arguments.pass_to(check)
            except ValueError as error:
                return one_line(error) or "this input is outside the problem"
    return None


def _check_input(algorithm: Algorithm, arguments: Arguments) -> None:
    if reason := why_outside(algorithm, arguments):
        raise InputError(f"{algorithm.name}: {reason}")
