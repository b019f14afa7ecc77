"""The runs that the claims are judged by."""

import bisect
import math
from collections.abc import Iterable, Mapping

import attrs

from tapesim.runs.record import Record

Counts = Mapping[int, float]
"""Something counted, by ascending size."""


@attrs.frozen
class Specimen:
    """A machine to measure, at the powers of two from 2^first to 2^quick or 2^full."""

    algorithm: str
    first: int
    quick: int
    full: int
    option: tuple[str, str] | None = None

    @property
    def label(self) -> str:
        return f"{self.algorithm} ({'='.join(self.option)})" if self.option else self.algorithm

    def sizes(self, full: bool) -> tuple[int, ...]:
        return powers(self.first, self.full if full else self.quick)


def powers(first: int, last: int) -> tuple[int, ...]:
    return tuple(2**exponent for exponent in range(first, last + 1))


@attrs.frozen(kw_only=True)
class Evidence:
    runs: Mapping[str, Iterable[Record]]
    """By the label of their specimen."""
    reach: int
    """Arithmetic that needs no machine goes up to 2 to this power."""

    @property
    def sizes(self) -> tuple[int, ...]:
        """Where to count what takes about n operations."""
        return powers(self.reach // 2, self.reach)

    @property
    def every(self) -> int:
        """An identity in long numbers is tried for every n up to this."""
        return 1 << self.reach // 2

    def _halted(self, label: str) -> list[Record]:
        return sorted((run for run in self.runs[label] if run.halted), key=lambda run: run.size)

    def steps(self, label: str, *phases: str) -> Counts:
        """All the steps, or those of some phases."""
        return {
            run.size: sum(run.phases.get(phase, 0) for phase in phases) if phases else run.steps
            for run in self._halted(label)
        }

    def steps_given_primes(self, label: str) -> Counts:
        """For a bound that has P(n) as a term of its own."""
        table = self.steps(label, "prime table")
        return {size: steps - table[size] for size, steps in self.steps(label).items()}

    def multiplications(self, label: str) -> Counts:
        return {run.size: run.tallies.get("multiplications", 0) for run in self._halted(label)}

    def multiplication_cost(self, bits: float) -> float | None:
        """M(bits), from the runs of `multiply` on either side. It is never extrapolated."""
        steps = self.steps("multiply")
        sizes = list(steps)
        if len(sizes) < 2 or not sizes[0] <= bits <= sizes[-1]:
            return None
        place = max(1, bisect.bisect_left(sizes, bits))
        low, high = sizes[place - 1 : place + 1]
        return steps[low] * math.pow(steps[high] / steps[low], math.log(bits / low, high / low))
