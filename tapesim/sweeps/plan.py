"""What a sweep is to run. Making the plan builds no machine and draws no input."""

from collections.abc import Sequence
from typing import NamedTuple

import attrs

from tapesim.machine.errors import InputError
from tapesim.notation.numbers import Number, Sizes, parse_sizes, whole_number
from tapesim.registry.algorithm import Algorithm
from tapesim.registry.building import Options
from tapesim.registry.catalogue import is_installed
from tapesim.registry.signatures import usual_interface
from tapesim.runs.inputs import checked_seed
from tapesim.runs.memory import cells_needed, fits, refusal
from tapesim.runs.record import MAX_SIZE
from tapesim.runs.settings import Settings
from tapesim.runs.sizes import least_cells

MAX_SEEDS = 10_000
MAX_ROWS = 1_000_000


class SweepRow(NamedTuple):
    """One run to make. Machines of one problem get the same input for a size and a seed."""

    algorithm: int
    """A place in the plan's algorithms."""
    size: int
    seed: int


@attrs.frozen
class Plan:
    algorithms: Sequence[Algorithm]
    options: Options
    settings: Settings
    seeds: range
    rows: Sequence[SweepRow]
    users_own: frozenset[int]
    too_large: frozenset[tuple[int, int]]
    """The algorithms and sizes that cannot fit in memory, though another algorithm's might."""

    def settings_for(self, algorithm: int) -> Settings:
        """The catalogue's machines name their phases, and are spared the counting of parts."""
        return attrs.evolve(self.settings, count_parts=algorithm in self.users_own)


def make_plan(
    algorithms: Sequence[Algorithm],
    options: Options,
    sizes: Sizes | None,
    seed: Number | None,
    seeds: Number,
    settings: Settings,
) -> Plan:
    first, count = checked_seed(seed), whole_number(seeds)
    if not 1 <= count <= MAX_SEEDS:
        raise InputError(f"the number of seeds must be from 1 to {MAX_SEEDS:,}")
    chosen_seeds = range(first, checked_seed(first + count - 1) + 1)
    rows: list[SweepRow] = []
    too_large = set()
    for place, algorithm in enumerate(algorithms):
        chosen = algorithm.sizes if sizes is None else parse_sizes(sizes)
        interface = usual_interface(algorithm)
        for size in reversed(chosen):
            least = least_cells(algorithm, interface, size)
            cells = cells_needed(algorithm, size, least, options, settings.max_steps)
            if fits(cells, settings):
                break
            if not fits(least, settings):
                raise refusal(algorithm, size, cells, settings)
            too_large.add((place, size))
        if chosen[-1] > MAX_SIZE:
            raise InputError("the sizes of a sweep go up to 2^256")
        if len(rows) + len(chosen) * count > MAX_ROWS:
            raise InputError(f"a sweep makes up to {MAX_ROWS:,} runs; give fewer sizes or seeds")
        rows += [SweepRow(place, size, each) for size in chosen for each in chosen_seeds]
    own = frozenset(place for place, each in enumerate(algorithms) if not is_installed(each))
    return Plan(algorithms, options, settings, chosen_seeds, rows, own, frozenset(too_large))
