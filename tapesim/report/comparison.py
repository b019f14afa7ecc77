"""The tables that `compare` prints."""

from collections.abc import Callable, Iterable, Sequence

import attrs

from tapesim.analysis.crossovers import Crossover, measured_crossovers
from tapesim.analysis.series import Comparison, Series
from tapesim.notation.digits import size_label
from tapesim.notation.numbers import bytes_label
from tapesim.report.table import Cell, Figure, Table
from tapesim.runs.record import Record


def size_cell(size: int) -> Figure:
    return Figure(size, size_label(size))


def comparison_tables(comparison: Comparison) -> list[Table]:
    crossovers = measured_table(comparison.title, measured_crossovers(comparison))
    return [*count_tables(comparison), *([crossovers] if crossovers.rows else [])]


def count_tables(comparison: Comparison) -> list[Table]:
    """Steps, tallies, and steps over the bound. One machine gets a single table."""
    if len(comparison.series) == 1:
        return [_series_table(comparison)]
    tables = [steps_table(comparison)]
    tables += [tally_table(comparison, name) for name in _tallies(comparison)]
    if any(series.latest.bound for series in comparison.series):
        tables.append(ratio_table(comparison))
    return tables


def steps_table(comparison: Comparison) -> Table:
    return _ranking(comparison, "steps", lambda record: record.steps, _notes(comparison))


def tally_table(comparison: Comparison, name: str) -> Table:
    """Only the machines that keep this tally. A lone one wins nothing."""
    keepers = [
        series
        for series in comparison.series
        if any(run.tallies.get(name) for run in series.halted)
    ]
    table = _ranking(
        attrs.evolve(comparison, series=keepers), name, lambda run: run.tallies.get(name, 0), []
    )
    if len(keepers) > 1:
        return table
    return Table(table.title, table.columns[:-1], [row[:-1] for row in table.rows])


def ratio_table(comparison: Comparison) -> Table:
    names = _short_labels(comparison)
    bounded = [series for series in comparison.series if series.latest.bound]
    rows = [
        [size_cell(size), *(series.ratio(size) for series in bounded)] for size in comparison.sizes
    ]
    return Table(
        f"{comparison.title}: steps / bound",
        ["n", *(names[series.label] for series in bounded)],
        rows,
        [f"{names[series.label]}: {series.latest.bound}" for series in bounded],
    )


def measured_table(title: str, crossovers: Iterable[Crossover]) -> Table:
    """The last change of lead between each two machines."""
    pairs: dict[frozenset[str], list[Crossover]] = {}
    for crossover in crossovers:
        pairs.setdefault(frozenset((crossover.winner, crossover.loser)), []).append(crossover)
    columns = ["algorithm", "overtakes", "behind at", "ahead from", "changes of lead"]
    rows: list[Sequence[Cell]] = [
        [
            last.winner,
            last.loser,
            size_cell(int(last.low)),
            size_cell(int(last.high or 0)),
            len(rest) + 1,
        ]
        for *rest, last in sorted(pairs.values(), key=lambda changes: changes[-1].size)
    ]
    if all(len(changes) == 1 for changes in pairs.values()):
        columns, rows = columns[:-1], [row[:-1] for row in rows]
    return Table(f"{title}: measured crossovers", columns, rows)


def _tallies(comparison: Comparison) -> list[str]:
    """Those worth a table. A multiplier's one multiplication is not."""
    runs = [record for series in comparison.series for record in series.halted]
    return sorted({name for run in runs for name, count in run.tallies.items() if count > 1})


def _short_labels(comparison: Comparison) -> dict[str, str]:
    """Under the title "factorial", `factorial-split` is `split`."""
    labels = [series.label for series in comparison.series]
    prefix = f"{comparison.series[0].latest.problem}-"
    shared = all(label.startswith(prefix) for label in labels)
    return {label: label.removeprefix(prefix) if shared else label for label in labels}


def _count(record: Record | None, measure: Callable[[Record], int], wins: bool = False) -> Cell:
    if record is None:
        return None
    if not record.halted:
        return Figure(None, record.outcome)
    return Figure(measure(record), f"{measure(record):,}", wins)


def _ranking(
    comparison: Comparison, what: str, measure: Callable[[Record], int], notes: Sequence[str]
) -> Table:
    names = _short_labels(comparison)
    rows = []
    doubt = "A ? marks a winner that a stopped run might still have beaten."
    for size in comparison.sizes:
        winners = [series.label for series in comparison.winners(size, measure)]
        runs = {series.label: series.runs.get(size) for series in comparison.series}
        counts = [_count(run, measure, label in winners) for label, run in runs.items()]
        verdict = " = ".join(names[label] for label in winners)
        if winners and (best := runs[winners[0]]):
            stopped = [run for run in runs.values() if run and not run.halted]
            if any(measure(run) < measure(best) for run in stopped):
                verdict += " ?"
                notes = notes if doubt in notes else [*notes, doubt]
        rows.append([size_cell(size), *counts, verdict])
    return Table(f"{comparison.title}: {what}", ["n", *names.values(), "wins"], rows, notes)


def _series_table(comparison: Comparison) -> Table:
    (series,) = comparison.series
    tallies, bound = _tallies(comparison), series.latest.bound
    columns = ["n", "steps", *tallies, *(["steps / bound"] if bound else []), "cells"]
    rows = []
    for size, record in series.runs.items():
        row = [size_cell(size), _count(record, lambda record: record.steps)]
        if record.halted:
            row += [record.tallies.get(name, 0) for name in tallies]
            row += [series.ratio(size)] if bound else []
            row.append(sum(record.cells))
        rows.append(row + [None] * (len(columns) - len(row)))
    notes = [f"bound: {bound}"] if bound else []
    return Table(f"{comparison.title}: {series.label}", columns, rows, notes + _notes(comparison))


def _notes(comparison: Comparison) -> list[str]:
    """What a reader needs to trust the steps: options, unchecked answers, and marked cells."""
    notes = _option_notes(comparison.series)
    if unchecked := [
        series.label
        for series in comparison.series
        if any(not record.verified for record in series.halted)
    ]:
        notes.append(f"Not verified, for want of an oracle: {', '.join(unchecked)}.")
    if any(len(series.runs) < len(comparison.sizes) for series in comparison.series):
        notes.append("An empty cell was not run.")
    stopped = (
        run for series in comparison.series for run in series.runs.values() if not run.halted
    )
    return notes + list(dict.fromkeys(map(_explanation, stopped)))


def _option_notes(all_series: Iterable[Series]) -> list[str]:
    """The options that the labels leave out."""
    settings = {
        setting
        for series in all_series
        for option, value in series.latest.options.items()
        if (setting := f"{option}={value}") not in series.label
    }
    return [f"Built with {', '.join(sorted(settings))}."] if settings else []


def _explanation(record: Record) -> str:
    reason = {
        "step-limit": f"stopped after {record.steps:,} steps (--max-steps)",
        "out-of-memory": "was refused memory by the system",
        "memory-limit": f"needed more than {bytes_label(record.limit or 0)} (--max-memory)",
        "time-budget": "not finished within the time budget (--budget)",
        "crashed": "the worker process died, as when memory runs out",
    }[record.outcome]
    return f"{record.outcome}: {reason}."
