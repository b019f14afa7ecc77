"""Which run of a sweep goes next, and how long the rest will take.

The guesses here order the work and move the progress bar. No count comes from them.
"""

import functools
import math
from collections.abc import Callable, Iterable

from tapesim.notation.formula import Formula
from tapesim.runs.record import Record
from tapesim.sweeps.plan import SweepRow

_LOADING_SECONDS = 0.25
"""About what a worker spends on taking up another machine."""

_SHARING_SECONDS = 1.0
"""About what is lost when a second worker takes up a machine, and compiles it again."""


class Schedule:
    """Hands out the cheapest run first, so that a time budget buys the most rows."""

    def __init__(self, rows: Iterable[SweepRow], max_steps: int | None) -> None:
        self._waiting: dict[int, list[SweepRow]] = {}
        self.add(rows)
        self._largest: dict[int, Record] = {}
        self._slots: dict[int, set[int]] = {}
        self._max_steps = math.inf if max_steps is None else max_steps

    def add(self, rows: Iterable[SweepRow]) -> None:
        for row in sorted(rows, key=lambda row: (row.algorithm, -row.size, -row.seed)):
            self._waiting.setdefault(row.algorithm, []).append(row)

    def learn(self, row: SweepRow, record: Record) -> None:
        known = self._largest.get(row.algorithm)
        if record.steps and (not known or (record.steps, record.size) > (known.steps, known.size)):
            self._largest[row.algorithm] = record

    def _seconds(self, row: SweepRow) -> float | None:
        """The largest run of the same machine so far, scaled by its bound."""
        if not (known := self._largest.get(row.algorithm)):
            return None
        growth = _bound_at(known.bound, row.size) / _bound_at(known.bound, known.size)
        return min(known.steps * growth, self._max_steps) * known.seconds / known.steps

    def take(
        self, built: Iterable[int], slot: int = 0, at_most: float = math.inf
    ) -> SweepRow | None:
        """A run for this slot, unless all would take more than `at_most` seconds.

        `built` has the machines that are ready. Of two that seem as cheap, the earlier goes first.
        """

        def cost(algorithm: int) -> float:
            seconds = self._seconds(self._waiting[algorithm][-1])
            slots = self._slots.get(algorithm, set())
            if slot in slots:
                return seconds or 0
            if not slots:
                return _LOADING_SECONDS + (seconds or 0)
            # Another slot may still be on the machine's first run, of unknown length.
            return math.inf if seconds is None else _SHARING_SECONDS + seconds

        ready = [algorithm for algorithm in built if self._waiting.get(algorithm)]
        if not ready or cost(cheapest := min(ready, key=cost)) > at_most:
            return None
        self._slots.setdefault(cheapest, set()).add(slot)
        return self._waiting[cheapest].pop()

    def seconds_left(
        self,
        running: Iterable[tuple[SweepRow, float]],
        workers: int,
        is_open: Callable[[SweepRow], bool],
    ) -> float | None:
        """`running` pairs each run in flight with its age. None until every machine has run."""
        waiting = [(row, 0.0) for rows in self._waiting.values() for row in rows if is_open(row)]
        left = []
        for row, age in [*running, *waiting]:
            if (seconds := self._seconds(row)) is None:
                return None
            left.append(max(seconds - age, 0))
        return max([sum(left) / workers, *left])


@functools.lru_cache(maxsize=4096)
def _bound_at(bound: str | None, size: int) -> float:
    return Formula(bound or "n^2")(size) or 1e200
