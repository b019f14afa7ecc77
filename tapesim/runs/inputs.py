"""Reads, draws and checks the input of a run. It needs no machine, so refusals come at once."""

import operator
import random
from collections.abc import Sequence

from tapesim.engines import default_memory_limit
from tapesim.machine.errors import InputError
from tapesim.machine.symbols import TAPES
from tapesim.notation.digits import size_label
from tapesim.notation.messages import counted
from tapesim.notation.numbers import Number, bytes_label, read_arguments, whole_number
from tapesim.problems.failures import one_line, reported_as
from tapesim.problems.problem import Sizing, sizing
from tapesim.registry.algorithm import Algorithm
from tapesim.registry.building import arity
from tapesim.runs.record import MAX_SIZE
from tapesim.runs.settings import Settings


def choose_input(
    algorithm: Algorithm,
    arguments: Sequence[Number],
    size: Number | None,
    seed: Number | None,
    settings: Settings,
) -> tuple[tuple[int, ...], int, int | None]:
    """The numbers given, or an input of the size given, with its size and its seed."""
    if size is None:
        if seed is not None:
            raise InputError("a seed draws an input, so it needs a size and no numbers")
        inputs = tuple(read_arguments(arguments))
        _check_inputs(algorithm, inputs)
        size = _size_of(algorithm, inputs)
        _refuse_unless_it_fits(algorithm, size, settings)
        return inputs, size, None
    if arguments:
        raise InputError("give either numbers or a size, not both")
    size, seed = whole_number(size), checked_seed(seed)
    _refuse_unless_it_fits(algorithm, size, settings)
    return draw_input(algorithm, size, random.Random(seed)), size, seed


def checked_seed(seed: Number | None) -> int:
    if (seed := whole_number(0 if seed is None else seed)) > MAX_SIZE:
        raise InputError("a seed goes up to 2^256")
    return seed


def draw_input(algorithm: Algorithm, size: int, rng: random.Random) -> tuple[int, ...]:
    sample = _sizing(algorithm).sample
    with reported_as(f"cannot draw an input of size {_shown(size)} for {algorithm.problem.name}"):
        inputs = tuple(map(whole_number, sample(size, rng)))
    _check_inputs(algorithm, inputs)
    return inputs


def cells_for_problem(algorithm: Algorithm, size: int) -> int:
    """A lower estimate for any machine that solves the problem."""
    memory = _sizing(algorithm).memory
    with reported_as(f"the memory estimate of {algorithm.problem.name} failed"):
        return int(memory(size))


def cells_for_algorithm(algorithm: Algorithm, size: int, max_steps: int | None) -> int:
    """A lower estimate for this algorithm, which a run that is cut short need not reach."""
    if algorithm.memory is None:
        return cells_for_problem(algorithm, size)
    with reported_as(f"the memory estimate of {algorithm.name} failed"):
        own = int(algorithm.memory(size))
    if max_steps is None:
        return own
    return min(own, max(TAPES * max_steps, cells_for_problem(algorithm, size)))


def fits(cells: int, settings: Settings) -> bool:
    """Whether this computer can hold them. A lower limit is for the run to meet."""
    return cells <= max(default_memory_limit(), settings.memory_limit)


def refusal(algorithm: Algorithm, size: int, cells: int, settings: Settings) -> InputError:
    return InputError(
        f"size {_shown(size)} cannot fit: {algorithm.name} would need at least "
        f"{bytes_label(cells)}, and --max-memory allows {bytes_label(settings.memory_limit)}"
    )


def _refuse_unless_it_fits(algorithm: Algorithm, size: int, settings: Settings) -> None:
    if not fits(cells := cells_for_algorithm(algorithm, size, settings.max_steps), settings):
        raise refusal(algorithm, size, cells, settings)


def _shown(size: int) -> str:
    return size_label(size) if size.bit_length() < 4096 else f"2^{size.bit_length() - 1}"


def _sizing(algorithm: Algorithm) -> Sizing:
    return sizing(algorithm.problem, arity(algorithm))


def _size_of(algorithm: Algorithm, inputs: tuple[int, ...]) -> int:
    measure = _sizing(algorithm).size
    with reported_as(f"the size function of {algorithm.problem.name} failed on this input"):
        size = measure(*inputs)
        return whole_number(operator.index(int(size) if isinstance(size, float) else size))


def _check_inputs(algorithm: Algorithm, inputs: tuple[int, ...]) -> None:
    name, check = algorithm.name, algorithm.problem.check
    least, most = arity(algorithm)
    if len(inputs) < least or (most is not None and len(inputs) > most):
        if most is None:
            wanted = f"at least {counted(least, 'number')}"
        else:
            wanted = ("" if least == most else f"{least} to ") + counted(most, "number")
        hint = "" if inputs else "; give the input, or --size N"
        raise InputError(f"{name} takes {wanted}, not {len(inputs)}{hint}")
    if not check:
        return
    with reported_as(f"the check of {algorithm.problem.name} failed on this input"):
        try:
            check(*inputs)
            return
        except ValueError as error:
            reason = one_line(error) or "this input is outside the problem"
    raise InputError(f"{name}: {reason}")
