"""The tables that `compare` prints."""

from collections.abc import Callable, Iterable, Sequence

import attrs

from tapesim.analysis.crossovers import Crossover, measured_crossovers
from tapesim.analysis.series import Comparison, Series
from tapesim.notation.digits import size_label
from tapesim.notation.numbers import bytes_label
from tapesim.report.table import Cell, Figure, Table
from tapesim.runs.record import Record

_USUAL_TAPES = 4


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


def steps_cell(series: Series, size: int, wins: bool = False) -> Cell:
    return _count(series, size, lambda record: record.steps, wins)


def _count(series: Series, size: int, measure: Callable[[Record], int], wins: bool) -> Cell:
    if (record := series.runs.get(size)) is None:
        return None
    if not record.halted:
        return Figure(None, record.outcome)
    spread = series.spread(size, measure)
    text = f"{measure(record):,}" + ("" if spread is None else f" ±{spread:.1%}")
    return Figure(measure(record), text, wins)


def _ranking(
    comparison: Comparison, what: str, measure: Callable[[Record], int], notes: Sequence[str]
) -> Table:
    names = _short_labels(comparison)
    rows = []
    doubt = "A ? marks a winner that a stopped run might still have beaten."
    for size in comparison.sizes:
        winners = [series.label for series in comparison.winners(size, measure)]
        runs = {series.label: series.runs.get(size) for series in comparison.series}
        counts = [_count(each, size, measure, each.label in winners) for each in comparison.series]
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
        row = [size_cell(size), steps_cell(series, size)]
        if record.halted:
            row += [record.tallies.get(name, 0) for name in tallies]
            row += [series.ratio(size)] if bound else []
            row.append(sum(record.cells))
        rows.append(row + [None] * (len(columns) - len(row)))
    notes = [f"bound: {bound}"] if bound else []
    return Table(f"{comparison.title}: {series.label}", columns, rows, notes + _notes(comparison))


def _notes(comparison: Comparison) -> list[str]:
    """What a reader needs to trust the steps: options, inputs, unchecked answers, marked cells."""
    notes = option_notes(comparison.series) + input_notes(comparison)
    notes += verification_notes(comparison.series)
    if any(len(series.runs) < len(comparison.sizes) for series in comparison.series):
        notes.append("An empty cell was not run: a slow algorithm's own sizes end sooner.")
    stopped = (
        run for series in comparison.series for run in series.runs.values() if not run.halted
    )
    return notes + list(dict.fromkeys(map(_explanation, stopped)))


def verification_notes(all_series: Iterable[Series]) -> list[str]:
    unchecked = [
        series.label for series in all_series if not all(run.verified for run in series.halted)
    ]
    return [f"Not verified at every size: {', '.join(unchecked)}."] if unchecked else []


def input_notes(comparison: Comparison) -> list[str]:
    """Which figures are averages, or of one random input, and so no worst case."""
    samples, notes = comparison.samples, []
    counts = sorted({len(runs) for runs in samples})
    seeds = sorted({run.seed or 0 for runs in samples for run in runs if _is_random(run)})
    if counts and counts[-1] > 1:
        how_many = " to ".join(map(str, sorted({counts[0], counts[-1]})))
        notes.append(
            f"Figures are averages over {how_many} inputs of each size, and no worst case; "
            "± is the standard deviation."
        )
    elif seeds:
        seed = f"seed {', '.join(map(str, seeds))}"
        notes.append(
            f"Each figure is of one random input ({seed}): near the average, and no worst case. "
            "--seeds K gives the spread."
        )
    if not comparison.has_same_inputs:
        notes.append("The machines did not all run the same inputs.")
    return notes


def _is_random(run: Record) -> bool:
    """A record does not say so, but an input that is n, or n and n/2, was not left to chance."""
    fixed = str(run.size), f"{run.size},{run.size // 2}"
    return run.seed is not None and run.input not in fixed


def option_notes(all_series: Sequence[Series]) -> list[str]:
    """The options that the labels leave out, and any number of tapes but the usual four."""
    settings = {
        setting
        for series in all_series
        for option, value in series.latest.options.items()
        if (setting := f"{option}={value}") not in series.label
    }
    notes = [f"Built with {', '.join(sorted(settings))}."] if settings else []
    tapes = {each.label: each.halted[-1].tapes for each in all_series if each.halted}
    unusual = [
        f"{label} has {count}" for label, count in tapes.items() if count not in (0, _USUAL_TAPES)
    ]
    return notes + ([f"Not on four tapes: {', '.join(unusual)}."] if unusual else [])


def _explanation(record: Record) -> str:
    reason = {
        "step-limit": f"stopped after {record.steps:,} steps (--max-steps)",
        "out-of-memory": "was refused memory by the system",
        "memory-limit": f"needed more than {bytes_label(record.limit or 0)} (--max-memory)",
        "time-budget": "not finished within the time budget (--budget)",
        "crashed": "the worker process died, as when memory runs out",
    }[record.outcome]
    return f"{record.outcome}: {reason}."
