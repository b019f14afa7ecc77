"""What a sweep knows of each of its rows, and which stored runs need not be made again."""

import math
from collections.abc import Hashable, Iterable

import attrs

from tapesim.runs.families import WORST
from tapesim.runs.record import Outcome, Record
from tapesim.sweeps import ladder
from tapesim.sweeps.plan import Plan, SweepRow
from tapesim.sweeps.results_file import FilePath, append_record, open_results
from tapesim.sweeps.stages import Drawn

_LABELS = "bound", "varied", "input_family", "size_unit"
"""These describe a run, and do not change it."""


def _run_of(record: Record) -> Hashable:
    """Two families may draw the same input."""
    return attrs.evolve(record, input_family="").key


def _search_of(record: Record) -> Hashable:
    return attrs.evolve(record, input="").key, record.seed


class Ledger:
    def __init__(self, plan: Plan, path: FilePath | None) -> None:
        self._plan, self._path = plan, path
        self._stored = {run.key: run for run in ([] if path is None else open_results(path))}
        self._stored_inputs = {_run_of(run): run for run in self._stored.values()}
        self._searched = {
            _search_of(run): run for run in self._stored.values() if run.input_family == WORST
        }
        self._blanks = [entrant.blank_record() for entrant in plan.entrants]
        self._stored_rows = {(run.machine, run.size, run.seed) for run in self._stored.values()}
        self._stored_sizes = {(run.algorithm, run.size) for run in self._stored.values()}
        self._records: dict[SweepRow, Record] = {}
        self.rows = list(plan.rows)
        self._input_cells: dict[int, dict[int, int]] = {}
        self._open = dict.fromkeys(plan.rows)
        self._failed: set[SweepRow] = set()
        self._repeats: set[SweepRow] = set()
        self._first_to_draw: dict[Hashable, SweepRow] = {}
        self.machines: dict[int, Record] = {}
        """For each algorithm that is built, the part of a record that all its runs share."""
        for row in plan.rows:
            if (row.algorithm, row.size) in plan.too_large:
                del self._open[row]

    @property
    def open_rows(self) -> list[SweepRow]:
        return list(self._open)

    def is_open(self, row: SweepRow) -> bool:
        return row in self._open

    @property
    def count_done(self) -> int:
        return len(self.rows) - len(self._open)

    def climb(self, algorithm: int) -> list[SweepRow]:
        """Adds the rows of the entrant's next size, once those before them have ended."""
        own = [row for row in self.rows if row.algorithm == algorithm and row not in self._repeats]
        if any(map(self.is_open, own)):
            return []
        steps: dict[int, float] = {}
        for run in map(self._record, own):
            steps[run.size] = max(steps.get(run.size, 0), run.steps if run.halted else math.inf)
        steps |= {row.size: math.inf for row in self._failed if row.algorithm == algorithm}
        most = self._plan.settings.max_steps or ladder.MOST_STEPS
        size = ladder.next_size(steps, self._input_cells.get(algorithm, {}), most)
        rows = [SweepRow(algorithm, size, seed) for seed in self._plan.seeds] if size else []
        self.rows += rows
        self._open |= dict.fromkeys(rows)
        return rows

    def may_be_stored(self, row: SweepRow) -> bool:
        """The answer is sharper once the machine is built. Only the input can settle it."""
        if shared := self.machines.get(row.algorithm):
            return (shared.machine, row.size, row.seed) in self._stored_rows
        return (self._blanks[row.algorithm].algorithm, row.size) in self._stored_sizes

    def note_input(self, row: SweepRow, drawn: Drawn) -> Record | None:
        """The row's stored run, if there is one that running again could not better."""
        cells = sum(map(len, drawn.cells))
        self._input_cells.setdefault(row.algorithm, {})[row.size] = cells
        if not drawn.is_random:
            row, *repeats = (row._replace(seed=seed) for seed in self._plan.seeds)
            self._drop(repeats)
        if row not in self._open:
            return None
        if self._first_to_draw.setdefault(drawn.record.key, row) != row:
            self._drop([row])
            return None
        self._records[row] = attrs.evolve(drawn.record, seed=row.seed)
        stored = self._stored.get(drawn.record.key) or self._stored_inputs.get(
            _run_of(drawn.record)
        )
        if stored is None or not self._stands(stored, row, cells):
            return None
        labels = {name: getattr(drawn.record, name) for name in _LABELS}
        record = attrs.evolve(stored, **labels)
        if record.key != stored.key and self._path is not None:
            append_record(self._path, attrs.evolve(record, seed=row.seed))
        del self._open[row]
        self._records[row] = record
        return record

    def stored_search(self, row: SweepRow) -> Drawn | None:
        """The input that an earlier search found, if its run stands."""
        stored = self._searched.get(_search_of(record := self._record(row)))
        if not (stored and self._stands(stored, row, 0)):
            return None
        return Drawn(attrs.evolve(record, input=stored.input), (), b"", True, self._plan.settings)

    def note_answer(self, row: SweepRow, returned: str) -> None:
        if row in self._records:
            self._records[row] = attrs.evolve(self._records[row], returned=returned)

    def _drop(self, repeats: Iterable[SweepRow]) -> None:
        """Seeds that draw the same input make the same run, which is made and listed once."""
        for row in repeats:
            if row not in self._records:
                self._repeats.add(row)
                self._open.pop(row, None)

    def _stands(self, stored: Record, row: SweepRow, input_cells: int) -> bool:
        settings = self._plan.settings
        if stored.halted:
            return stored.verified or not self._plan.entrants[row.algorithm].has_oracle
        limits = {"step-limit": settings.max_steps, "memory-limit": settings.max_memory}
        limit = limits.get(stored.outcome)
        if limit is None or stored.limit is None or limit > stored.limit:
            return False
        # Release 0.1.0 also wrote "memory-limit" when the system refused memory below the limit.
        return stored.outcome == "step-limit" or sum(stored.cells) + input_cells > stored.limit

    def finish(self, row: SweepRow, record: Record) -> None:
        if self._path is not None:
            append_record(self._path, record)
        self._records[row] = record
        del self._open[row]

    def leave_out(self, row: SweepRow) -> None:
        """A size that the ladder chose, and the program cannot take."""
        self._failed.add(row)
        self._records.pop(row, None)
        self._drop([row])

    def mark(self, row: SweepRow, outcome: Outcome) -> None:
        """A run that left no counts is not stored."""
        self._records[row] = attrs.evolve(self._record(row), outcome=outcome)
        self._open.pop(row, None)

    def _record(self, row: SweepRow) -> Record:
        if row in self._records:
            return self._records[row]
        shared = self.machines.get(row.algorithm) or self._blanks[row.algorithm]
        record = attrs.evolve(shared, size=row.size, seed=row.seed)
        if (row.algorithm, row.size) in self._plan.too_large:
            limit = self._plan.settings.memory_limit
            return attrs.evolve(record, outcome="memory-limit", limit=limit)
        return record

    @property
    def records(self) -> list[Record]:
        """In the order planned. What has not been run is marked as past the time budget."""
        records = (self._record(row) for row in sorted(self.rows) if row not in self._repeats)
        if not self._plan.varied:
            return list(records)
        # Entrants that differ in an option which their machine lacks are one and the same.
        listed: dict[Hashable, Record] = {}
        for record in records:
            key = (_search_of(record), record.input) if record.machine else len(listed)
            listed.setdefault(key, record)
        return list(listed.values())
