"""The stages of a sweep's run: build, draw, execute, check. Each is a call in another process.

`execute` and `count_steps` need only a table and a tape, so any worker can do them. The others call
the user's code, so they are for helpers. What passes between stages is pickled.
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
from tapesim.notation.values import as_one_word
from tapesim.registry.building import Built, Options, build_with, check_tapes, chooser
from tapesim.registry.catalogue import is_installed
from tapesim.runs.answers import conclude, python_work, summary_of, unfinished_record, with_counts
from tapesim.runs.as_python import python_answer
from tapesim.runs.job import Job, StepProgress
from tapesim.runs.parts import steps_by_part
from tapesim.runs.record import Record, describe_text
from tapesim.runs.settings import Settings
from tapesim.runs.small_inputs import check_small_inputs
from tapesim.sweeps import ladder, worst
from tapesim.sweeps.entrants import FileEntrant, ProgramEntrant, tape_texts
from tapesim.sweeps.plan import Plan, SweepRow


class Drawn(NamedTuple):
    record: Record
    """As it stands before the run."""
    cells: Sequence[bytes]
    job: bytes
    """The rest of the job, which the check needs."""
    is_random: bool
    """False if every seed gives this input."""
    settings: Settings
    heads: Sequence[int] = ()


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

    def build(self, place: int) -> tuple[Record, bytes]:
        """The part of a record that all the entrant's runs share, and its table."""
        entrant, plan = self._plan.entrants[place], self._plan
        blank = entrant.blank_record()
        if isinstance(entrant, FileEntrant):
            machine = entrant.loaded.machine
            check_tapes(blank.algorithm, machine, plan.settings.tapes)
            shared = attrs.evolve(blank, machine=machine.fingerprint, tapes=machine.tapes)
            return shared, pickle.dumps({"machine": machine})
        assert isinstance(entrant, ProgramEntrant)
        # A varied option is set only once the machine has asked for it. So one that has no such
        # option is compiled once, and its entrants all make the same records.
        options: Options | None = None
        asked = dict(plan.options)
        tapes = plan.settings.tapes if entrant.tapes is None else entrant.tapes
        while options != asked:
            options = asked
            built = build_with(entrant.algorithm, options, tapes, entrant.interface)
            asked = options | {n: v for n, v in entrant.options.items() if n in built.options}
        self._machines[place] = built
        if built.algorithm.problem.oracle is None:
            self._try_small(place)
        varied = {
            name: built.options[name] if name in entrant.options else value
            for name, value in entrant.varied.items()
            if name in asked or name not in entrant.options
        }
        shared = attrs.evolve(
            unfinished_record(built, 0, None, ""),
            varied=varied,
            bound=entrant.bound_for(built.options),
            input_family=blank.input_family,
            size_unit=blank.size_unit,
        )
        return shared, _pack(built, "algorithm", "choose")

    def propose(self, row: SweepRow, best: list[Any] | None, round: int) -> list[worst.Candidate]:
        rng = random.Random(f"{row.seed} {round}")
        return worst.candidates(self._program(row), row.size, best, rng)

    def draw(self, row: SweepRow, table: bytes, shared: Record, found: list[Any] | None) -> Drawn:
        """`found` is the input that a search ended with."""
        entrant, settings = self._plan.entrants[row.algorithm], self._plan.settings
        if entrant.climbs and settings.max_steps is None:
            settings = attrs.evolve(settings, max_steps=ladder.MOST_STEPS)
        untouched = (rng := random.Random(row.seed)).getstate()
        if isinstance(entrant, FileEntrant):
            texts = tape_texts(entrant.inputs, row.size, rng)
            job, text = Job.of_file(entrant.loaded, texts, settings), describe_text(" ".join(texts))
            packed, settings = b"", attrs.evolve(settings, max_steps=job.max_steps)
        else:
            program, built = self._program(row), self._built(row, table)
            arguments = program.arguments(found, row.size) if found else program.draw(row.size, rng)
            job = Job.of(built, arguments, row.size, row.seed, settings)
            # No seed would draw a found input again, so it is kept whole, as `run` takes it.
            whole = " ".join(map(as_one_word, found or ()))
            text = whole or arguments.describe()
            packed = _pack(job, "built", "machine", "cells", "settings")
            # The catalogue's machines name their phases, and are spared the counting of parts.
            settings = attrs.evolve(settings, count_parts=not is_installed(built.algorithm))
        record = attrs.evolve(shared, size=row.size, seed=row.seed, input=text)
        is_random = bool(found) or rng.getstate() != untouched
        return Drawn(record, job.cells, packed, is_random, settings, job.heads)

    def check(
        self, row: SweepRow, table: bytes, job: bytes, before: Record, ended: Ended
    ) -> Record:
        entrant, (execution, settings, parts) = self._plan.entrants[row.algorithm], ended
        if isinstance(entrant, FileEntrant):
            verdict = entrant.loaded.verdict(execution.state) if execution.stop == "halted" else ""
            record = with_counts(before, execution, execution.stop, settings)
            return attrs.evolve(record, returned="" if verdict == "halted" else verdict)
        built = self._built(row, table)
        fields = pickle.loads(job)
        whole = Job(built=built, machine=built.machine, cells=(), settings=settings, **fields)
        record, answer = conclude(whole, execution, before)
        if answer.doubt and built.algorithm.problem.oracle:
            self._try_small(row.algorithm)
        return attrs.evolve(record, parts=parts)

    def recall_answer(self, row: SweepRow, table: bytes, job: bytes, steps: int) -> str:
        """An earlier release stored no answer, but confirmed that it was the same as Python's."""
        built, arguments = self._built(row, table), pickle.loads(job)["arguments"]
        try:
            return summary_of(python_answer(built, arguments, python_work(steps)))
        except LimitError:
            return ""

    def _try_small(self, algorithm: int) -> None:
        if algorithm not in self._tried_small:
            self._tried_small.add(algorithm)
            check_small_inputs(self._machines[algorithm], self._engine)

    def _program(self, row: SweepRow) -> ProgramEntrant:
        entrant = self._plan.entrants[row.algorithm]
        assert isinstance(entrant, ProgramEntrant)
        return entrant

    def _built(self, row: SweepRow, table: bytes) -> Built:
        if row.algorithm not in self._machines:
            entrant = self._program(row)
            choose = chooser({**self._plan.options, **entrant.options})
            built = Built(entrant.algorithm, choose=choose, **pickle.loads(table))
            self._machines[row.algorithm] = built
        return self._machines[row.algorithm]


def execute(
    table: bytes,
    cells: Sequence[bytes],
    settings: Settings,
    heads: Sequence[int] = (),
    progress: StepProgress = None,
) -> Ended:
    # A worker keeps to one core, as --jobs promises.
    settings = attrs.evolve(settings, max_memory=settings.memory_limit, spare_core=False)
    job = Job("", _unpack(table)["machine"], cells, settings, heads=heads)
    try:
        run = job.start(progress, count_rules=settings.count_parts)
        return Ended(job.finish(run), settings, steps_by_part(run))
    except LimitError:  # The engine had no memory to start in.
        raise MemoryError from None


def count_steps(
    table: bytes, inputs: Sequence[bytes], settings: Settings, progress: StepProgress = None
) -> list[int]:
    """For a search, which tries many inputs and keeps one."""
    return [execute(table, [each], settings, (), progress).execution.cost.steps for each in inputs]


def _pack(record: attrs.AttrsInstance, *left_out: str) -> bytes:
    fields = attrs.asdict(record, recurse=False, filter=attrs.filters.exclude(*left_out))
    return pickle.dumps(fields, pickle.HIGHEST_PROTOCOL)


@functools.lru_cache(maxsize=32)
def _unpack(table: bytes) -> dict[str, Any]:
    fields: dict[str, Any] = pickle.loads(table)
    return fields
