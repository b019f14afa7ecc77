"""Many runs, made now or stored earlier."""

import math
import os
import time
from contextlib import closing

import attrs

from tapesim.api.results import Results
from tapesim.engines import Engine, default_memory_limit
from tapesim.machine.errors import InputError, warn
from tapesim.notation.numbers import Number, Sizes, parse_seconds, parse_sizes, whole_number
from tapesim.registry.building import Options, gather_options
from tapesim.registry.catalogue import AlgorithmLike, ProblemLike
from tapesim.report.progress import sweep_progress
from tapesim.runs.record import Record
from tapesim.runs.settings import Settings
from tapesim.runs.targets import MachineLike
from tapesim.sweeps import budget as time_budget
from tapesim.sweeps.cluster import ClusterWorkers
from tapesim.sweeps.experiment import (
    InputsLike,
    Vary,
    climbing,
    make_entrants,
    read_inputs,
    read_vary,
)
from tapesim.sweeps.helpers import hire_helpers
from tapesim.sweeps.ladder import AUTO
from tapesim.sweeps.ledger import Ledger
from tapesim.sweeps.plan import make_plan
from tapesim.sweeps.results_file import FilePath, read_records
from tapesim.sweeps.stages import Stages
from tapesim.sweeps.sweep import Sweep
from tapesim.sweeps.workers import LocalWorkers, cores


def compare(
    *algorithms: AlgorithmLike | MachineLike,
    sizes: Sizes | None = None,
    seed: Number | None = None,
    seeds: Number = 1,
    problem: ProblemLike | None = None,
    inputs: InputsLike | None = None,
    vary: Vary | None = None,
    multiplier: AlgorithmLike | None = None,
    sieve: AlgorithmLike | None = None,
    options: Options | None = None,
    tapes: Number | None = None,
    engine: Engine = "native",
    max_steps: Number | None = None,
    max_memory: Number | None = None,
    results: FilePath | None = None,
    budget: float | str | None = None,
    jobs: Number | None = None,
    scheduler: str | None = None,
) -> Results:
    """Run families or algorithms at each size, in parallel, checking every answer.

    A function with no problem of its own takes `problem`. Each of `inputs`, and each combination of
    the values in `vary`, gets a column. Another simulator's machine needs a generator as `inputs`.
    With `sizes="auto"`, a function that declares no sizes goes as far as 10^9 steps a run allow.
    With `seeds`, each size has that many inputs, drawn from `seed` and the seeds after it.
    Each finished run is added to the file `results`, and those already there are not run again.
    A run that meets a limit, or the end of the time `budget`, is a record that has not `halted`.
    """
    deadline = time.monotonic() + (math.inf if budget is None else parse_seconds(budget))
    settings = Settings.checked(engine, max_steps, max_memory, tapes)
    climbs = isinstance(sizes, str) and sizes == AUTO
    sizes = None if sizes is None or climbs else parse_sizes(sizes)
    if not algorithms:
        raise InputError("name at least one family or algorithm to compare")
    if jobs is not None and scheduler is not None:
        raise InputError("a scheduler's workers set the number of jobs; give only one of the two")
    if (count := cores() if jobs is None else whole_number(jobs)) == 0:
        raise InputError("a sweep needs at least one job")
    choices = gather_options(multiplier, sieve, options)
    with time_budget.interrupted_at(deadline + time_budget.GRACE_SECONDS):
        axes = read_vary(vary)
        entrants = make_entrants(algorithms, sizes, choices, problem, read_inputs(inputs), axes)
        entrants = list(map(climbing, entrants)) if climbs else entrants
        plan = attrs.evolve(make_plan(entrants, choices, seed, seeds, settings), varied=[*axes])
    count = min(count, len(plan.rows))
    if scheduler is None and settings.max_memory is None:
        share = attrs.evolve(settings, max_memory=default_memory_limit() // count)
        plan = attrs.evolve(plan, settings=share)
    ledger = Ledger(plan, results)
    with (
        closing(hire_helpers(Stages(plan), count)) as helpers,
        closing(LocalWorkers(count) if scheduler is None else ClusterWorkers(scheduler)) as workers,
        sweep_progress() as progress,
    ):
        Sweep(plan, ledger, helpers, workers, progress).run(deadline)
    found = Results(ledger.records)
    found._tapes = settings.tapes
    found._warn()
    return found


def load(path: FilePath, /) -> Results:
    """The runs in a results file."""
    records = read_records(path)
    if not records:
        warn(f"{os.fspath(path)} holds no runs")
    # Runs are saved as they finish, so the file's own order is a matter of chance.
    return Results(sorted(records, key=_place))


def _place(run: Record) -> tuple[object, ...]:
    values = [(len(value) * value.isdigit(), value) for value in run.varied.values()]
    return run.problem, run.algorithm, run.input_source, values, run.size, run.seed or 0
