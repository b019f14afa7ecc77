"""Whether a size can fit in this computer's memory. All estimates are lower ones, in cells."""

from tapesim.engines import default_memory_limit
from tapesim.lang.host.anatomy import signature_of
from tapesim.machine.errors import InputError
from tapesim.machine.symbols import TAPES
from tapesim.notation.digits import size_label
from tapesim.notation.numbers import bytes_label
from tapesim.problems.failures import reported_as
from tapesim.registry.algorithm import Algorithm
from tapesim.registry.building import Options
from tapesim.runs.settings import Settings


def cells_needed(
    algorithm: Algorithm, size: int, least: int, options: Options, max_steps: int | None
) -> int:
    """The algorithm's own estimate, or else `least`, which is its problem's."""
    if algorithm.memory is None:
        return least
    with reported_as(f"the memory estimate of {algorithm.name} failed"):
        _, *wanted = signature_of(algorithm.memory).parameters
        chosen = {name: value for name, value in options.items() if name in wanted}
        own = int(algorithm.memory(size, **chosen))
    if max_steps is None:
        return own
    return min(own, max(TAPES * max_steps, least))  # A run that is cut short needs less.


def fits(cells: int, settings: Settings) -> bool:
    """Whether this computer can hold them. A lower limit is for the run to meet."""
    return cells <= max(default_memory_limit(), settings.memory_limit)


def refuse_unless_it_fits(
    algorithm: Algorithm, size: int, least: int, options: Options, settings: Settings
) -> None:
    cells = cells_needed(algorithm, size, least, options, settings.max_steps)
    if not fits(cells, settings):
        raise refusal(algorithm, size, cells, settings)


def refusal(algorithm: Algorithm, size: int, cells: int, settings: Settings) -> InputError:
    return InputError(
        f"size {shown_size(size)} cannot fit: {algorithm.name} would need at least "
        f"{bytes_label(cells)}, and --max-memory allows {bytes_label(settings.memory_limit)}"
    )


def shown_size(size: int) -> str:
    return size_label(size) if size.bit_length() < 4096 else f"2^{size.bit_length() - 1}"
