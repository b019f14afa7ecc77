"""Records sorted into what may be compared: one machine to a series, one problem to a table."""

import itertools
import statistics
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import TypeVar

import attrs

from tapesim.analysis.answers import Pair, pairs_of
from tapesim.registry.algorithm import UNDECLARED
from tapesim.runs.families import WORST
from tapesim.runs.record import Record

_Key = TypeVar("_Key", bound=Hashable)
_Item = TypeVar("_Item")
_UNRELATED_TO_INPUT = ("time-budget", "crashed")


@attrs.frozen
class Series:
    """The runs of one machine, by ascending size."""

    label: str
    """The algorithm's name, with the options or fingerprint that set it apart from its twins."""
    runs: Mapping[int, Record]
    """One record for each size. Where several inputs ran, it holds their mean counts."""
    latest: Record
    samples: Mapping[int, Sequence[Record]]
    """The finished runs behind each of those records, one for each input."""
    marks: Sequence[str] = ()
    """What its label has in brackets."""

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

    def spread(
        self, size: int, measure: Callable[[Record], int] = lambda record: record.steps
    ) -> float | None:
        """The standard deviation over the inputs, as a share of the mean. None for one input."""
        counts = list(map(measure, self.samples.get(size, ())))
        if len(counts) < 2:
            return None
        return statistics.stdev(counts) / statistics.fmean(counts) if any(counts) else 0.0


@attrs.frozen
class Comparison:
    """Machines that solve one problem."""

    title: str
    series: Sequence[Series]

    @property
    def sizes(self) -> list[int]:
        return sorted({size for series in self.series for size in series.runs})

    @property
    def samples(self) -> list[Sequence[Record]]:
        """The finished runs of each machine at each size."""
        return [runs for series in self.series for runs in series.samples.values() if runs]

    @property
    def has_same_inputs(self) -> bool:
        """Whether the machines that finished a size of a family all ran the same inputs there."""
        inputs = {
            ((runs[0].size, runs[0].input_family), frozenset(run.input for run in runs))
            for runs in self.samples
            if runs[0].input_family != WORST
        }
        return len(inputs) == len({case for case, _ in inputs})

    @cached_property
    def contests(self) -> list["Comparison"]:
        """Machines compete only on one family of inputs."""
        by_family = grouped(self.series, lambda series: series.latest.input_family)
        if len(by_family) < 2:
            return [self]
        return [Comparison(family or "usual", each) for family, each in by_family.items()]

    @cached_property
    def answers(self) -> list[Pair]:
        runs = {each.label: [*itertools.chain(*each.samples.values())] for each in self.series}
        return list(pairs_of(runs))

    @cached_property
    def disagreement(self) -> Pair | None:
        """The smallest input on which two rivals differ. They then do different jobs."""
        return next((pair for pair in self.answers if pair.differ and not pair.varied), None)

    @property
    def rivals(self) -> list[tuple[Series, Series]]:
        contests = [] if self.disagreement else self.contests
        return [pair for each in contests for pair in itertools.combinations(each.series, 2)]

    def winners(
        self, size: int, measure: Callable[[Record], int] = lambda record: record.steps
    ) -> list[Series]:
        """The cheapest of each contest."""
        contests = [each for each in self.contests if len(each.series) > 1 or each is self]
        contests = [] if self.disagreement else contests
        return [series for each in contests for series in each.cheapest(size, measure)]

    def cheapest(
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


def grouped(items: Iterable[_Item], key: Callable[[_Item], _Key]) -> dict[_Key, list[_Item]]:
    groups: dict[_Key, list[_Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def comparisons(records: Iterable[Record]) -> list[Comparison]:
    """One for each problem."""
    return [
        Comparison("plain functions" if problem == UNDECLARED.name else problem, _all_series(runs))
        for problem, runs in grouped(records, lambda record: record.problem).items()
    ]


def _all_series(records: Sequence[Record]) -> list[Series]:
    found = []
    has_families = len({record.input_source for record in records}) > 1
    for name, runs in grouped(records, lambda record: record.algorithm).items():
        kinds = grouped(runs, lambda run: (frozenset(run.settings.items()), run.input_family))
        shared = frozenset.intersection(*(settings for settings, _ in kinds))
        for (settings, family), alike in kinds.items():
            versions = grouped(alike, lambda record: record.machine)
            for machine, version in versions.items():
                marks = [f"{option}={value}" for option, value in sorted(settings - shared)]
                marks += [alike[0].input_source] if has_families and family else []
                marks += [machine[:8]] if len(versions) > 1 else []
                label = f"{name} ({', '.join(marks)})" if marks else name
                found.append(attrs.evolve(series_of(label, version), marks=marks))
    return found


def series_of(label: str, records: Sequence[Record]) -> Series:
    """`records` are of one machine, and there is at least one."""
    runs, samples = {}, {}
    for size, attempts in sorted(grouped(records, lambda record: record.size).items()):
        # A seed that has drawn two inputs tells of a generator that was edited in between.
        by_input = {
            run.seed if run.input_family else run.input: run
            for run in sorted(attempts, key=lambda run: run.halted)
        }
        finished = [run for run in by_input.values() if run.halted]
        if records[0].input_family == WORST:
            finished = sorted(finished, key=lambda run: run.steps)[-1:]
        stopped = [run for run in by_input.values() if not run.halted]
        # A limit stops the dearest inputs, so the mean of the others would be too low.
        limited = [run for run in stopped if run.outcome not in _UNRELATED_TO_INPUT]
        samples[size] = [] if limited else finished
        runs[size] = _mean(finished) if samples[size] else (limited or stopped)[-1]
    return Series(label, runs, records[-1], samples)


def _mean(runs: Sequence[Record]) -> Record:
    if len(runs) == 1:
        return runs[0]

    def mean(counts: Iterable[int]) -> int:
        return (2 * sum(counts) + len(runs)) // (2 * len(runs))

    def by_tape(rows: Iterable[tuple[int, ...]]) -> tuple[int, ...]:
        return tuple(mean(column) for column in zip(*rows, strict=False))

    def by_name(field: str) -> dict[str, int]:
        tables = [getattr(run, field) for run in runs]
        names = dict.fromkeys(name for table in tables for name in table)
        return {name: mean(table.get(name, 0) for table in tables) for name in names}

    return attrs.evolve(
        runs[0],
        verified=all(run.verified for run in runs),
        steps=mean(run.steps for run in runs),
        moves=by_tape(run.moves for run in runs),
        cells=by_tape(run.cells for run in runs),
        phases=by_name("phases"),
        parts=by_name("parts") if all(run.parts for run in runs) else {},
        tallies=by_name("tallies"),
        tally_steps=by_name("tally_steps"),
        operand_bits=by_name("operand_bits"),
        longest_operand=by_name("longest_operand"),
    )
