"""Which run of a sweep goes next, and how long the rest will take.

The guesses here order the work and move the progress bar. No count comes from them.
"""

import functools
import math
from collections.abc import Callable, Collection, Iterable

from tapesim.notation.formula import Formula
from tapesim.runs.record import Record
from tapesim.sweeps.plan import Row

_LOADING_SECONDS = 0.25
"""About what a worker spends on taking up another machine."""


class Schedule:
    """Hands out the cheapest run first, so that a time budget buys the most rows."""

    def __init__(self, rows: Iterable[Row], max_steps: int | None) -> None:
        self._waiting: dict[int, list[Row]] = {}
        for row in sorted(rows, key=lambda row: (row.algorithm, -row.size, -row.seed)):
            self._waiting.setdefault(row.algorithm, []).append(row)
        self._largest: dict[int, Record] = {}
        self._max_steps = math.inf if max_steps is None else max_steps

    def learn(self, row: Row, record: Record) -> None:
        known = self._largest.get(row.algorithm)
        if record.steps and (not known or (record.steps, record.size) > (known.steps, known.size)):
            self._largest[row.algorithm] = record

    def _seconds(self, row: Row) -> float | None:
        """The largest run of the same machine so far, scaled by its bound."""
        if not (known := self._largest.get(row.algorithm)):
            return None
        growth = _bound_at(known.bound, row.size) / _bound_at(known.bound, known.size)
        return min(known.steps * growth, self._max_steps) * known.seconds / known.steps

    def take(
        self,
        built: Collection[int],
        running: Iterable[Row] = (),
        last: Row | None = None,
        at_most: float = math.inf,
    ) -> Row | None:
        """A run of a machine that is built, unless all would take more than `at_most` seconds.

        The worker that is free ran `last`, and still has that machine loaded.
        """
        busy = {row.algorithm for row in running}

        def cost(algorithm: int) -> float:
            seconds = self._seconds(self._waiting[algorithm][-1])
            if seconds is None:
                # A machine's first run compiles it, so its second waits if there is other work.
                return math.inf if algorithm in busy else _LOADING_SECONDS
            return seconds + (0 if last and last.algorithm == algorithm else _LOADING_SECONDS)

        ready = [each for each, rows in self._waiting.items() if rows and each in built]
        if not ready or cost(cheapest := min(ready, key=cost)) > at_most:
            return None
        return self._waiting[cheapest].pop()

    def seconds_left(
        self, running: Iterable[tuple[Row, float]], workers: int, is_open: Callable[[Row], bool]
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
