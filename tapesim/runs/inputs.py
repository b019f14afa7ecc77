"""Reads, draws and checks the input of a run. It needs no machine, so refusals come at once."""

import random
from collections.abc import Sequence
from typing import NamedTuple

from tapesim.engines import default_memory_limit
from tapesim.machine.errors import InputError
from tapesim.notation.digits import size_label
from tapesim.notation.messages import counted
from tapesim.notation.numbers import Number, bytes_label, read_arguments, whole_number
from tapesim.problems.problem import sizing
from tapesim.registry.algorithm import Algorithm
from tapesim.registry.building import arity
from tapesim.runs.record import MAX_SIZE


class Input(NamedTuple):
    numbers: tuple[int, ...]
    size: int
    seed: int | None


def choose_input(
    algorithm: Algorithm,
    arguments: Sequence[Number] = (),
    size: Number | None = None,
    seed: Number | None = None,
    max_memory: int | None = None,
) -> Input:
    """The numbers given, or an input of the size given."""
    meaning = sizing(algorithm.problem, arity(algorithm))
    if size is None:
        if seed is not None:
            raise InputError("a seed draws an input, so it needs a size and no numbers")
        inputs = tuple(read_arguments(arguments))
        _check_inputs(algorithm, inputs)
        size = meaning.size(*inputs)
        check_fits(algorithm, size, max_memory)
        return Input(inputs, size, None)
    if arguments:
        raise InputError("give either numbers or a size, not both")
    size, seed = whole_number(size), whole_number(0 if seed is None else seed)
    if seed > MAX_SIZE:
        raise InputError("a seed goes up to 2^256")
    check_fits(algorithm, size, max_memory)
    try:
        inputs = tuple(map(whole_number, meaning.sample(size, random.Random(seed))))
    except Exception as error:
        problem = algorithm.problem.name
        raise InputError(
            f"cannot draw an input of size {size_label(size)} for {problem}: {error}"
        ) from error
    _check_inputs(algorithm, inputs)
    return Input(inputs, size, seed)


def check_fits(algorithm: Algorithm, size: int, max_memory: int | None) -> None:
    """Refuses a size that this computer cannot hold. A lower limit is for the run to meet."""
    needed = sizing(algorithm.problem, arity(algorithm)).memory(size)
    available = max(default_memory_limit(), max_memory or 0)
    if needed > available:
        shown = size_label(size) if size.bit_length() < 4096 else f"2^{size.bit_length() - 1}"
        raise InputError(
            f"size {shown} cannot fit: {algorithm.name} would need at least "
            f"{bytes_label(needed)}, and --max-memory allows {bytes_label(max_memory or available)}"
        )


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
    try:
        if check:
            check(*inputs)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
