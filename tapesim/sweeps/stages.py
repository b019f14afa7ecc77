"""The stages of a sweep's run: build, draw, execute, check. Each is a call in another process.

`execute` needs only a table and a tape, so any worker can do it. The others call the user's
code, so they are for helpers. What passes between stages is pickled, and the sweep never opens it.
"""

import functools
import pickle
import random
import threading
from collections.abc import Sequence
from typing import Any, NamedTuple

import attrs

from tapesim.engines.execution import Execution
from tapesim.machine.errors import LimitError
from tapesim.registry.building import Built, build_with, chooser
from tapesim.runs.answers import conclude, unfinished_record
from tapesim.runs.inputs import draw_input
from tapesim.runs.job import Job, StepProgress
from tapesim.runs.parts import steps_by_part
from tapesim.runs.record import Record
from tapesim.runs.settings import Settings
from tapesim.runs.small_inputs import check_small_inputs
from tapesim.sweeps.plan import Plan, SweepRow


class Drawn(NamedTuple):
    record: Record
    """As it stands before the run."""
    cells: Sequence[bytes]
    job: bytes
    """The rest of the job, which the check needs."""
    is_random: bool
    """False if every seed gives this input."""


class Ended(NamedTuple):
    execution: Execution
    settings: Settings
    """With the memory limit that held, which a worker may have chosen."""
    parts: dict[str, int]


class Stages:
    """What a helper can be asked to do."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._machines: dict[int, Built] = {}
        self._tried_small: set[int] = set()
        # A fork may inherit the native engine with its locks held by another thread.
        self._engine = plan.settings.engine if threading.active_count() == 1 else "reference"

    def build(self, algorithm: int) -> tuple[Record, bytes]:
        """The part of a record that all the machine's runs share, and its table."""
        plan = self._plan
        built = build_with(plan.algorithms[algorithm], plan.options, plan.settings.tapes)
        self._machines[algorithm] = built
        if built.algorithm.problem.oracle is None:
            self._try_small(algorithm)
        return unfinished_record(built, 0, None, ""), _pack(built, "algorithm", "choose")

    def draw(self, row: SweepRow, table: bytes) -> Drawn:
        built, rng = self._built(row, table), random.Random(row.seed)
        untouched = rng.getstate()
        arguments = draw_input(built.algorithm, built.interface, row.size, rng)
        job = Job.of(built, arguments, row.size, row.seed, self._plan.settings)
        return Drawn(
            unfinished_record(built, row.size, row.seed, arguments.describe()),
            job.cells,
            _pack(job, "built", "machine", "cells", "settings"),
            rng.getstate() != untouched,
        )

    def check(self, row: SweepRow, table: bytes, job: bytes, ended: Ended) -> Record:
        built = self._built(row, table)
        fields = pickle.loads(job)
        whole = Job(built=built, machine=built.machine, cells=(), settings=ended.settings, **fields)
        record, answer = conclude(whole, ended.execution)
        if answer.doubt and built.algorithm.problem.oracle:
            self._try_small(row.algorithm)
        return attrs.evolve(record, parts=ended.parts)

    def _try_small(self, algorithm: int) -> None:
        if algorithm not in self._tried_small:
            self._tried_small.add(algorithm)
            check_small_inputs(self._machines[algorithm], self._engine)

    def _built(self, row: SweepRow, table: bytes) -> Built:
        if row.algorithm not in self._machines:
            algorithm = self._plan.algorithms[row.algorithm]
            choose = chooser(self._plan.options)
            self._machines[row.algorithm] = Built(algorithm, choose=choose, **pickle.loads(table))
        return self._machines[row.algorithm]


def execute(
    table: bytes, cells: Sequence[bytes], settings: Settings, progress: StepProgress = None
) -> Ended:
    # A worker keeps to one core, as --jobs promises.
    settings = attrs.evolve(settings, max_memory=settings.memory_limit, spare_core=False)
    job = Job("", _unpack(table)["machine"], cells, settings)
    try:
        run = job.start(progress, count_rules=settings.count_parts)
        return Ended(job.finish(run), settings, steps_by_part(run))
    except LimitError:  # The engine had no memory to start in.
        raise MemoryError from None


def _pack(record: attrs.AttrsInstance, *left_out: str) -> bytes:
    fields = attrs.asdict(record, recurse=False, filter=attrs.filters.exclude(*left_out))
    return pickle.dumps(fields, pickle.HIGHEST_PROTOCOL)


@functools.lru_cache(maxsize=32)
def _unpack(table: bytes) -> dict[str, Any]:
    fields: dict[str, Any] = pickle.loads(table)
    return fields
