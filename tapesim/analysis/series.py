"""Records sorted into what may be compared: one machine to a series, one problem to a table."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import TypeVar

import attrs

from tapesim.runs.record import Record

_Key = TypeVar("_Key", bound=Hashable)


@attrs.frozen
class Series:
    """The runs of one machine, by ascending size."""

    label: str
    """The algorithm's name, with the options or fingerprint that set it apart from its twins."""
    runs: Mapping[int, Record]
    latest: Record

    @property
    def halted(self) -> list[Record]:
        return [record for record in self.runs.values() if record.halted]

    def ratio(self, size: int) -> float | None:
        """Steps over the bound. A bound that was declared anew holds for older runs too."""
        record = self.runs.get(size)
        return attrs.evolve(record, bound=self.latest.bound).ratio if record else None

    @property
    def steps(self) -> dict[int, int]:
        """The steps at each size where the machine halted."""
        return {record.size: record.steps for record in self.halted}


@attrs.frozen
class Comparison:
    """Machines that solve one problem, on the same inputs."""

    title: str
    series: Sequence[Series]

    @property
    def sizes(self) -> list[int]:
        return sorted({size for series in self.series for size in series.runs})

    def winners(
        self, size: int, measure: Callable[[Record], int] = lambda record: record.steps
    ) -> list[Series]:
        """The machines that halted at this size with the least of a measure."""
        finished = [
            (series, measure(record))
            for series in self.series
            if (record := series.runs.get(size)) and record.halted
        ]
        least = min((cost for _, cost in finished), default=None)
        return [series for series, cost in finished if cost == least]


def _grouped(records: Iterable[Record], key: Callable[[Record], _Key]) -> dict[_Key, list[Record]]:
    groups: dict[_Key, list[Record]] = {}
    for record in records:
        groups.setdefault(key(record), []).append(record)
    return groups


def comparisons(records: Iterable[Record]) -> list[Comparison]:
    """One for each problem, or for each seed of it where the seeds drew different inputs."""
    found = []
    for problem, runs in _grouped(records, lambda record: record.problem).items():
        by_seed = _grouped(runs, lambda record: record.seed)
        inputs = {(record.size, record.input) for record in runs}
        if len(by_seed) > 1 and len(inputs) > len({size for size, _ in inputs}):
            found += [
                Comparison(f"{problem}, seed {seed}", _series(part))
                for seed, part in by_seed.items()
            ]
        else:
            found.append(Comparison(problem, _series(runs)))
    return found


def _series(records: Iterable[Record]) -> list[Series]:
    found = []
    for name, runs in _grouped(records, lambda record: record.algorithm).items():
        by_options = _grouped(runs, lambda record: frozenset(record.options.items()))
        shared = frozenset.intersection(*by_options)
        for options, alike in by_options.items():
            versions = _grouped(alike, lambda record: record.machine)
            for machine, version in versions.items():
                marks = [f"{option}={value}" for option, value in sorted(options - shared)]
                marks += [machine[:8]] if len(versions) > 1 else []
                label = f"{name} ({', '.join(marks)})" if marks else name
                ordered = sorted(version, key=lambda record: (record.size, record.halted))
                found.append(Series(label, {run.size: run for run in ordered}, version[-1]))
    return found
