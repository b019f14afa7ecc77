"""Holds rivals' answers to each other, where no oracle holds them to the truth."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from tapesim.runs.record import Record


class Pair(NamedTuple):
    """Two machines' runs of one input."""

    labels: tuple[str, str]
    runs: tuple[Record, Record]

    @property
    def differ(self) -> bool:
        first, second = (run.returned.rpartition(" ")[2] for run in self.runs)
        return first != second

    @property
    def varied(self) -> list[str]:
        """The varied names that set the two apart, and may rightly change the answer."""
        first, second = (run.varied for run in self.runs)
        return [name for name, value in first.items() if second.get(name, value) != value]


def pairs_of(runs_by_label: Mapping[str, Sequence[Record]]) -> Iterator[Pair]:
    """The smallest inputs first."""
    by_input: dict[tuple[int, str], list[tuple[str, Record]]] = {}
    for label, runs in runs_by_label.items():
        for run in runs:
            if run.returned:
                by_input.setdefault((run.size, run.input), []).append((label, run))
    for _, rivals in sorted(by_input.items()):
        for (first, one), (second, other) in itertools.combinations(rivals, 2):
            if (one.machine, one.varied) != (other.machine, other.varied):
                yield Pair((first, second), (one, other))
