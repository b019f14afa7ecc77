"""The runs that the claims are judged by."""

from collections.abc import Iterable, Mapping

import attrs

from tapesim.analysis.excess import Counts
from tapesim.analysis.observations import Observations, observe
from tapesim.runs.record import Record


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
    consulted: set[str] = attrs.field(factory=set, init=False)
    """The labels whose runs have been asked for."""

    @property
    def is_cut_short(self) -> bool:
        """Whether a budget or a limit stopped any run of those labels."""
        return not all(run.halted for label in self.consulted for run in self.runs[label])

    @property
    def sizes(self) -> tuple[int, ...]:
        """Where to count what takes about n operations."""
        return powers(self.reach // 3, self.reach)

    @property
    def every(self) -> int:
        """An identity in long numbers is tried for every n up to this."""
        return 1 << self.reach // 2

    def _halted(self, label: str) -> list[Record]:
        self.consulted.add(label)
        return sorted((run for run in self.runs[label] if run.halted), key=lambda run: run.size)

    def steps(self, label: str, *phases: str) -> Counts:
        """All the steps, or those of some phases."""
        return {
            run.size: sum(run.phases.get(phase, 0) for phase in phases) if phases else run.steps
            for run in self._halted(label)
        }

    def observed(self, label: str, without: str | None = None) -> Observations:
        """All the steps but those of the phase `without`, with the phases and the products."""
        return observe(self._halted(label), without)

    def operand_bits(self, label: str) -> Counts:
        """V, the total length of the products' operands."""
        products = self.observed(label).products
        return products.volume if products else {}

    def longest_operand(self, label: str) -> Counts:
        products = self.observed(label).products
        return products.longest if products else {}

    def multiplications(self, label: str) -> Counts:
        return {run.size: run.tallies.get("multiplications", 0) for run in self._halted(label)}
