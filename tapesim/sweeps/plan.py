"""What a sweep is to run. Making the plan builds no machine and draws no input."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import attrs

from tapesim.machine.errors import InputError
from tapesim.notation.numbers import Number, whole_number
from tapesim.registry.building import Options
from tapesim.runs.inputs import checked_seed
from tapesim.runs.memory import cells_needed, fits, refusal
from tapesim.runs.record import MAX_SIZE
from tapesim.runs.settings import Settings
from tapesim.runs.sizes import least_cells
from tapesim.sweeps.entrants import Entrant, ProgramEntrant

MAX_SEEDS = 10_000
MAX_ROWS = 1_000_000


class SweepRow(NamedTuple):
    """One run to make. Machines of one problem get the same input for a size and a seed."""

    algorithm: int
    """A place in the plan's entrants."""
    size: int
    seed: int


@attrs.frozen
class Plan:
    entrants: Sequence[Entrant]
    options: Options
    settings: Settings
    seeds: range
    rows: Sequence[SweepRow]
    too_large: frozenset[tuple[int, int]]
    """The entrants and sizes that cannot fit in memory, though another algorithm's might."""
    varied: Sequence[str] = ()
    """The names that some entrant must turn out to have."""


def make_plan(
    entrants: Sequence[Entrant],
    options: Options,
    seed: Number | None,
    seeds: Number,
    settings: Settings,
) -> Plan:
    first, count = checked_seed(seed), whole_number(seeds)
    if not 1 <= count <= MAX_SEEDS:
        raise InputError(f"the number of seeds must be from 1 to {MAX_SEEDS:,}")
    chosen_seeds = range(first, checked_seed(first + count - 1) + 1)
    rows: list[SweepRow] = []
    too_large: set[tuple[int, int]] = set()
    for place, entrant in enumerate(entrants):
        if isinstance(entrant, ProgramEntrant):
            too_large.update((place, size) for size in _too_large(entrant, options, settings))
        if entrant.sizes[-1] > MAX_SIZE:
            raise InputError("the sizes of a sweep go up to 2^256")
        if len(rows) + len(entrant.sizes) * count > MAX_ROWS:
            raise InputError(f"a sweep makes up to {MAX_ROWS:,} runs; give fewer sizes or seeds")
        rows += [SweepRow(place, size, each) for size in entrant.sizes for each in chosen_seeds]
    return Plan(entrants, options, settings, chosen_seeds, rows, frozenset(too_large))


def _too_large(entrant: ProgramEntrant, options: Options, settings: Settings) -> Iterator[int]:
    """Only its author knows what a generator makes of a size."""
    algorithm, options = entrant.algorithm, {**options, **entrant.options}
    for size in () if entrant.inputs.generator else reversed(entrant.sizes):
        least = least_cells(algorithm, entrant.drawn_for, size)
        cells = cells_needed(algorithm, size, least, options, settings.max_steps)
        if fits(cells, settings):
            break
        if not fits(least, settings):
            raise refusal(algorithm, size, cells, settings)
        yield size
