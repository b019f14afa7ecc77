"""Runs many machines at many sizes, in parallel, saving each run as it ends."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait

import attrs

from tapesim.machine.errors import InputError
from tapesim.machine.symbols import encode_numbers
from tapesim.notation.numbers import Number, Sizes, parse_sizes
from tapesim.registry.algorithm import Algorithm
from tapesim.registry.building import Options, build_all
from tapesim.runs.inputs import check_fits, choose_input
from tapesim.runs.job import Finish, Settings
from tapesim.runs.record import MAX_SIZE, Record
from tapesim.runs.trial import Trial
from tapesim.sweeps.results_file import FilePath, append_record, open_results
from tapesim.sweeps.schedule import Schedule
from tapesim.sweeps.workers import Parcel, Workers, pack

Progress = Callable[[int, int, float | None], None]
"""Hears the runs done, the runs in all, and a guess at the seconds left."""

_TICK = 0.25


def plan(
    algorithms: Sequence[Algorithm],
    options: Options | None = None,
    sizes: Sizes | None = None,
    seed: Number | None = None,
    max_memory: int | None = None,
) -> list[Trial]:
    """Every run of a sweep. Machines of one problem get the same input at each size."""
    inputs = []
    for algorithm in algorithms:
        chosen = algorithm.sizes if sizes is None else parse_sizes(sizes)
        check_fits(algorithm, chosen[-1], max_memory)
        if chosen[-1] > MAX_SIZE:
            raise InputError("the sizes of a sweep go up to 2^256")
        inputs.append([choose_input(algorithm, (), size, seed, max_memory) for size in chosen])
    machines = zip(build_all(algorithms, options), inputs, strict=True)
    return [Trial(built, *each) for built, its_inputs in machines for each in its_inputs]


class Sweep:
    """The runs to make, less those that the results file has already."""

    def __init__(self, trials: Iterable[Trial], settings: Settings, path: FilePath | None) -> None:
        self._settings, self._path = settings, path
        self._trials = {trial.blank.key: trial for trial in trials}
        self._done: dict[object, Record] = {}
        for record in [] if path is None else open_results(path):
            if (trial := self._trials.get(record.key)) and self._stands(record, trial):
                self._done[record.key] = attrs.evolve(record, bound=trial.blank.bound)

    def _stands(self, record: Record, trial: Trial) -> bool:
        """Whether running it again could tell nothing new."""
        if record.halted:
            return record.verified or trial.built.algorithm.problem.oracle is None
        limits = {"step-limit": self._settings.max_steps, "memory-limit": self._settings.max_memory}
        limit = limits.get(record.outcome)
        return limit is not None and record.limit is not None and limit <= record.limit

    @property
    def pending(self) -> list[Trial]:
        return [trial for key, trial in self._trials.items() if key not in self._done]

    @property
    def records(self) -> list[Record]:
        """In the order planned. What has not been run is marked as past the time budget."""
        return [self._done.get(key, trial.blank) for key, trial in self._trials.items()]

    def run(
        self, workers: Workers, deadline: float = math.inf, progress: Progress | None = None
    ) -> None:
        """Run what is pending, until `time.monotonic()` reaches the deadline."""
        pending = self.pending
        schedule = Schedule(pending, self._settings.max_steps)
        for record in self._done.values():
            schedule.learn(record)
        machines = {trial.blank.machine: trial.built.machine for trial in pending}
        tables = {fingerprint: pack(machine) for fingerprint, machine in machines.items()}
        running: dict[Future[Finish], tuple[Trial, float]] = {}
        next_report = 0.0
        while len(self._done) < len(self._trials) and (now := time.monotonic()) < deadline:
            capacity = workers.capacity()
            while len(running) < capacity and (
                trial := schedule.take(trial for trial, _ in running.values())
            ):
                tape = encode_numbers(trial.inputs)
                parcel = Parcel(tables[trial.blank.machine], tape, self._settings)
                running[workers.submit(parcel)] = trial, now
            if progress and now >= next_report:
                ages = [(trial, now - began) for trial, began in running.values()]
                left = schedule.seconds_left(ages, capacity)
                left = None if left is None else min(left, deadline - now)
                progress(len(self._done), len(self._trials), left)
                next_report = now + _TICK
            for future in wait(running, min(_TICK, deadline - now), FIRST_COMPLETED).done:
                schedule.learn(self._conclude(running.pop(future)[0], workers.collect(future)))

    def _conclude(self, trial: Trial, finish: Finish | None) -> Record:
        if finish is None:
            record = attrs.evolve(trial.blank, outcome="crashed")
        else:
            record, _ = trial.conclude(finish, self._settings)
            if self._path is not None:
                append_record(self._path, record)
        self._done[record.key] = record
        return record
