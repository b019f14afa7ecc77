"""Which run of a sweep goes next, and how long the rest will take.

The guesses here order the work and move the progress bar. No count comes from them.
"""

import math
from collections.abc import Iterable

from tapesim.notation.formula import Formula
from tapesim.runs.record import Record
from tapesim.runs.trial import Trial


class Schedule:
    """Hands out the cheapest run first, so that a time budget buys the most rows."""

    def __init__(self, trials: Iterable[Trial], max_steps: int | None) -> None:
        self._waiting: dict[str, list[Trial]] = {}
        for trial in sorted(trials, key=lambda trial: -trial.size):
            self._waiting.setdefault(trial.built.machine.fingerprint, []).append(trial)
        self._largest: dict[str, Record] = {}
        self._max_steps = math.inf if max_steps is None else max_steps

    def learn(self, record: Record) -> None:
        known = self._largest.get(record.machine)
        if record.steps and (not known or (record.steps, record.size) > (known.steps, known.size)):
            self._largest[record.machine] = record

    def _seconds(self, trial: Trial) -> float | None:
        """The largest run of the same machine so far, scaled by its bound."""
        if not (known := self._largest.get(trial.built.machine.fingerprint)):
            return None
        bound = Formula(known.bound or "n^2")
        growth = (bound(trial.size) or 1e200) / (bound(known.size) or 1e200)
        return min(known.steps * growth, self._max_steps) * known.seconds / known.steps

    def take(self, running: Iterable[Trial]) -> Trial | None:
        """A machine's first run compiles it, so its second waits while there is other work."""
        busy = {trial.built.machine.fingerprint for trial in running}

        def urgency(machine: str) -> float:
            seconds = self._seconds(self._waiting[machine][-1])
            return seconds if seconds is not None else math.inf if machine in busy else -1

        machines = [machine for machine, trials in self._waiting.items() if trials]
        return self._waiting[min(machines, key=urgency)].pop() if machines else None

    def seconds_left(self, running: Iterable[tuple[Trial, float]], workers: int) -> float | None:
        """`running` pairs each run in flight with its age. None until every machine has run."""
        waiting = [(trial, 0.0) for trials in self._waiting.values() for trial in trials]
        left = []
        for trial, age in [*running, *waiting]:
            if (seconds := self._seconds(trial)) is None:
                return None
            left.append(max(seconds - age, 0))
        return max([sum(left) / workers, *left])
