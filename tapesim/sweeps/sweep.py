"""Runs many machines at many sizes, in parallel, saving each run as it ends.

A task is a generator that yields one call to another process at a time, and is given its result.
So this process only passes messages, and can stop at the end of a budget whatever is running.
Each task in flight has a slot, one for each job, and a slot keeps to its own processes.
"""

import math
import queue
import time
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future
from typing import Any, NamedTuple

from tapesim.registry.building import check_options_used
from tapesim.runs.record import Outcome
from tapesim.sweeps import budget
from tapesim.sweeps.helpers import Helpers
from tapesim.sweeps.ledger import Ledger
from tapesim.sweeps.plan import Plan, SweepRow
from tapesim.sweeps.processes import DiedError
from tapesim.sweeps.schedule import Schedule
from tapesim.sweeps.stages import Drawn, Stages
from tapesim.sweeps.workers import Workers

SweepProgress = Callable[[int, int, float | None], None]
"""Hears the runs done, the runs in all, and a guess at the seconds left."""

_Calls = Generator[Future[Any], Any, Any]

_TICK = 0.1
_QUICK_SECONDS = 0.5


class _Task(NamedTuple):
    calls: _Calls
    slot: int
    row: SweepRow | None = None
    began: float = 0.0


class Sweep:
    def __init__(
        self,
        plan: Plan,
        ledger: Ledger,
        helpers: Helpers,
        workers: Workers,
        progress: SweepProgress | None = None,
    ) -> None:
        self._plan, self._ledger, self._progress = plan, ledger, progress
        self._helpers, self._workers = helpers, workers
        self._schedule = Schedule(ledger.open_rows, plan.settings.max_steps)
        self._unbuilt = list(range(len(plan.algorithms)))
        self._tables: dict[int, bytes] = {}
        self._running: dict[Future[Any], _Task] = {}
        self._finished: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()
        self._next_report = 0.0

    def run(self, deadline: float = math.inf) -> None:
        """Make the runs that the results file lacks, until `time.monotonic()` is the deadline."""
        self._recognise_stored_runs(deadline + budget.GRACE_SECONDS)
        if self._plan.options:
            self._build_all(list(self._unbuilt), deadline)
            if len(machines := self._ledger.machines) == len(self._plan.algorithms):
                used = [name for shared in machines.values() for name in shared.options]
                names = [algorithm.name for algorithm in self._plan.algorithms]
                check_options_used(self._plan.options, names, used)
        self._drive(lambda slot: self._next_task(slot, deadline), deadline)

    def _recognise_stored_runs(self, deadline: float) -> None:
        rows = list(filter(self._ledger.may_be_stored, self._ledger.open_rows))
        self._build_all(dict.fromkeys(row.algorithm for row in rows), deadline)
        waiting = (
            row
            for row in sorted(rows, key=lambda row: row.size)
            if row.algorithm in self._tables
            and self._ledger.is_open(row)
            and self._ledger.may_be_stored(row)
        )

        def look_up(slot: int) -> _Task | None:
            row = next(waiting, None)
            return row and _Task(self._guarded(self._draw(row, slot), [row]), slot)

        self._drive(look_up, deadline)

    def _build_all(self, algorithms: Iterable[int], deadline: float) -> None:
        waiting = list(algorithms)
        self._drive(
            lambda slot: self._build_task(waiting.pop(0), slot) if waiting else None, deadline
        )

    def _next_task(self, slot: int, deadline: float) -> _Task | None:
        """Builds go first, to show errors early. But a budget must not be spent on builds alone."""
        at_most, built = math.inf, sorted(self._tables)
        if deadline == math.inf:
            # Large tables take longest to compile. Begun first, they leave no core idle at the end.
            built.sort(key=lambda algorithm: -len(self._tables[algorithm]))
        if self._unbuilt:
            at_most = -1 if deadline == math.inf else _QUICK_SECONDS
        while row := self._schedule.take(built, slot, at_most):
            if self._ledger.is_open(row):
                return _Task(
                    self._guarded(self._run(row, slot), [row]), slot, row, time.monotonic()
                )
        return self._build_task(self._unbuilt[0], slot) if self._unbuilt else None

    def _build_task(self, algorithm: int, slot: int) -> _Task:
        self._unbuilt.remove(algorithm)
        rows = (row for row in self._ledger.open_rows if row.algorithm == algorithm)
        return _Task(self._guarded(self._build(algorithm, slot), rows), slot)

    def _build(self, algorithm: int, slot: int) -> _Calls:
        shared, table = yield self._helpers.submit(slot, Stages.build, algorithm)
        self._ledger.machines[algorithm], self._tables[algorithm] = shared, table

    def _draw(self, row: SweepRow, slot: int) -> _Calls:
        """Returns the input, or None if there is no need to run it."""
        drawn: Drawn = yield self._helpers.submit(
            slot, Stages.draw, row, self._tables[row.algorithm]
        )
        if stored := self._ledger.note_input(row, drawn):
            self._schedule.learn(row, stored)
        return drawn if self._ledger.is_open(row) else None

    def _run(self, row: SweepRow, slot: int) -> _Calls:
        if not (drawn := (yield from self._draw(row, slot))):
            return
        table, settings = self._tables[row.algorithm], self._plan.settings_for(row.algorithm)
        ended = yield self._workers.submit(slot, table, drawn.cells, settings)
        record = yield self._helpers.submit(slot, Stages.check, row, table, drawn.job, ended)
        self._ledger.finish(row, record)
        self._schedule.learn(row, record)

    def _guarded(self, calls: _Calls, rows: Iterable[SweepRow]) -> _Calls:
        """A process that dies or is refused memory marks these rows, and the sweep goes on."""
        outcome: Outcome
        try:
            yield from calls
            return
        except DiedError:
            outcome = "crashed"
        except MemoryError:
            outcome = "out-of-memory"
        for row in rows:
            self._ledger.mark(row, outcome)

    def _drive(self, next_task: Callable[[int], _Task | None], deadline: float) -> None:
        """Keep every job busy, until there are no more tasks or the deadline comes."""
        while (now := time.monotonic()) < deadline:
            capacity = self._workers.capacity()
            while len(self._running) < capacity and (task := next_task(self._free_slot())):
                self._resume(task, None)
            if not self._running:
                return
            self._report(now, deadline, capacity)
            # Not `futures.wait`: Ctrl-C inside that can leave the futures locked for ever.
            try:
                future = self._finished.get(timeout=min(_TICK, deadline - now))
            except queue.Empty:
                continue
            self._resume(self._running.pop(future), future)

    def _free_slot(self) -> int:
        taken = {task.slot for task in self._running.values()}
        return min(set(range(len(taken) + 1)) - taken)

    def _resume(self, task: _Task, future: Future[Any] | None) -> None:
        try:
            if future and (error := future.exception()):
                call = task.calls.throw(error)
            else:
                call = task.calls.send(future and future.result())
        except StopIteration:
            return
        self._running[call] = task
        call.add_done_callback(self._finished.put)

    def _report(self, now: float, deadline: float, capacity: int) -> None:
        if self._progress and now >= self._next_report:
            ages = [(task.row, now - task.began) for task in self._running.values() if task.row]
            left = self._schedule.seconds_left(ages, capacity, self._ledger.is_open)
            left = None if left is None else min(left, deadline - now)
            self._progress(self._ledger.count_done, len(self._plan.rows), left)
            self._next_report = now + 0.25
