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

from tapesim.machine.errors import InputError, WrongAnswerError, warn
from tapesim.notation.digits import size_label
from tapesim.registry.building import check_options_used
from tapesim.runs.record import Outcome
from tapesim.sweeps import budget, ladder, worst
from tapesim.sweeps.helpers import Helpers
from tapesim.sweeps.ledger import Ledger
from tapesim.sweeps.plan import Plan, SweepRow
from tapesim.sweeps.processes import DiedError
from tapesim.sweeps.schedule import Schedule
from tapesim.sweeps.stages import Drawn, Stages, count_steps, execute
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
        self._unbuilt = list(range(len(plan.entrants)))
        self._tables: dict[int, bytes] = {}
        self._running: dict[Future[Any], _Task] = {}
        self._finished: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()
        self._next_report = 0.0

    def run(self, deadline: float = math.inf) -> None:
        """Make the runs that the results file lacks, until `time.monotonic()` is the deadline."""
        self._recognise_stored_runs(deadline + budget.GRACE_SECONDS)
        if self._plan.options or self._plan.varied:
            self._build_all(list(self._unbuilt), deadline)
            if len(machines := self._ledger.machines.values()) == len(self._plan.entrants):
                names = list(dict.fromkeys(shared.algorithm for shared in machines))
                used = [name for shared in machines for name in shared.options]
                check_options_used(self._plan.options, names, used)
                used += [name for shared in machines for name in shared.varied]
                check_options_used(self._plan.varied, names, used, "option or keyword")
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
            return row and _Task(self._guarded(self._look_up(row, slot), [row]), slot)

        self._drive(look_up, deadline)

    def _build_all(self, algorithms: Iterable[int], deadline: float) -> None:
        waiting = list(algorithms)
        self._drive(
            lambda slot: self._build_task(waiting.pop(0), slot) if waiting else None, deadline
        )

    def _next_task(self, slot: int, deadline: float) -> _Task | None:
        """Builds go first, to show errors early. But a budget must not be spent on builds alone."""
        for algorithm in self._tables:
            if self._plan.entrants[algorithm].climbs:
                self._schedule.add(self._ledger.climb(algorithm))
        at_most, built = math.inf, sorted(self._tables)
        if deadline == math.inf:
            # Large tables take longest to compile. Begun first, they leave no core idle at the end.
            built.sort(key=lambda algorithm: -len(self._tables[algorithm]))
        if self._unbuilt:
            at_most = -1 if deadline == math.inf else _QUICK_SECONDS
        while row := self._schedule.take(built, slot, at_most):
            if self._ledger.is_open(row):
                return _Task(
                    self._guarded(self._attempt(row, slot, deadline), [row]),
                    slot,
                    row,
                    time.monotonic(),
                )
        return self._build_task(self._unbuilt[0], slot) if self._unbuilt else None

    def _build_task(self, algorithm: int, slot: int) -> _Task:
        self._unbuilt.remove(algorithm)
        rows = (row for row in self._ledger.open_rows if row.algorithm == algorithm)
        return _Task(self._guarded(self._build(algorithm, slot), rows), slot)

    def _build(self, algorithm: int, slot: int) -> _Calls:
        shared, table = yield self._helpers.submit(slot, Stages.build, algorithm)
        self._ledger.machines[algorithm], self._tables[algorithm] = shared, table

    def _look_up(self, row: SweepRow, slot: int) -> _Calls:
        if not self._plan.entrants[row.algorithm].searches:
            yield from self._draw(row, slot)
        elif (drawn := self._ledger.stored_search(row)) and (
            stored := self._ledger.note_input(row, drawn)
        ):
            self._schedule.learn(row, stored)

    def _draw(self, row: SweepRow, slot: int, found: list[Any] | None = None) -> _Calls:
        """Returns the input, or None if there is no need to run it."""
        table, shared = self._tables[row.algorithm], self._ledger.machines[row.algorithm]
        drawn: Drawn = yield self._helpers.submit(slot, Stages.draw, row, table, shared, found)
        if stored := self._ledger.note_input(row, drawn):
            self._schedule.learn(row, stored)
            has_oracle = self._plan.entrants[row.algorithm].has_oracle
            if stored.verified and not (
                stored.returned or has_oracle or len(self._plan.entrants) == 1
            ):
                call = Stages.recall_answer, row, table, drawn.job, stored.steps
                self._ledger.note_answer(row, (yield self._helpers.submit(slot, *call)))
        return drawn if self._ledger.is_open(row) else None

    def _search(self, row: SweepRow, slot: int, deadline: float) -> _Calls:
        """Returns the dearest input that it finds within its share of the time that is left."""
        share = min(self._workers.capacity() / (len(self._ledger.open_rows) + 1), 0.5)
        end = time.monotonic() + share * (deadline - time.monotonic())
        best, most, work, settings = None, 0, 0, self._plan.settings
        for round in range(worst.MOST_ROUNDS):
            tried = yield self._helpers.submit(slot, Stages.propose, row, best, round)
            # Any of the first inputs may take far longer than the rest, so they go one by one.
            for batch in [tried] if round else [[each] for each in tried]:
                call = count_steps, self._tables[row.algorithm], [cells for _, cells in batch]
                counts = yield self._workers.submit(slot, *call, settings)
                for (values, cells), steps in zip(batch, counts, strict=True):
                    work += steps + worst.CELL_WORK * len(cells)
                    if steps >= most:  # A tie moves on, which crosses plateaus.
                        best, most = values, steps
                if time.monotonic() > end or most == settings.max_steps:
                    return best
            if work > worst.MOST_WORK:
                break
        return best

    def _run(self, row: SweepRow, slot: int, deadline: float) -> _Calls:
        searches = self._plan.entrants[row.algorithm].searches
        found = (yield from self._search(row, slot, deadline)) if searches else None
        if not (drawn := (yield from self._draw(row, slot, found))):
            return
        table = self._tables[row.algorithm]
        call = execute, table, drawn.cells, drawn.settings, drawn.heads
        ended = yield self._workers.submit(slot, *call)
        check = Stages.check, row, table, drawn.job, drawn.record, ended
        record = yield self._helpers.submit(slot, *check)
        self._ledger.finish(row, record)
        self._schedule.learn(row, record)

    def _attempt(self, row: SweepRow, slot: int, deadline: float) -> _Calls:
        try:
            yield from self._run(row, slot, deadline)
        except (InputError, WrongAnswerError) as error:
            if not self._plan.entrants[row.algorithm].climbs or row.size in ladder.USUAL_SIZES:
                raise
            warn(f"n = {size_label(row.size)} is left out: {error}")
            self._ledger.leave_out(row)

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
            self._progress(self._ledger.count_done, len(self._ledger.rows), left)
            self._next_report = now + 0.25
