"""The tables that `compare` prints."""

from collections.abc import Callable, Iterable, Mapping, Sequence

import attrs

from tapesim.analysis.axes import axes_of
from tapesim.analysis.crossovers import Crossover, measured_crossovers
from tapesim.analysis.series import Comparison, Series
from tapesim.notation.digits import size_label
from tapesim.report.notes import all_notes, size_notes
from tapesim.report.table import Cell, Figure, Table
from tapesim.runs.families import WORST
from tapesim.runs.record import Record

_LONGEST_INPUT = 160


def size_cell(size: int) -> Figure:
    return Figure(size, size_label(size))


def comparison_tables(comparison: Comparison) -> list[Table]:
    crossovers = measured_table(comparison.title, measured_crossovers(comparison))
    return [*count_tables(comparison), *([crossovers] if crossovers.rows else [])]


def count_tables(comparison: Comparison) -> list[Table]:
    """Steps, tallies, and steps over the bound. One machine gets a single table."""
    if len(comparison.series) == 1:
        return [_series_table(comparison), *_worst_tables(comparison)]
    tables = [steps_table(comparison)]
    tables += [tally_table(comparison, name) for name in _tallies(comparison)]
    if any(series.latest.bound for series in comparison.series):
        tables.append(ratio_table(comparison))
    return tables + _worst_tables(comparison)


def steps_table(comparison: Comparison) -> Table:
    return _ranking(comparison, "steps", lambda record: record.steps, all_notes(comparison))


def tally_table(comparison: Comparison, name: str) -> Table:
    """Only the machines that keep this tally. A lone one wins nothing."""
    keepers = [
        series
        for series in comparison.series
        if any(run.tallies.get(name) for run in series.halted)
    ]
    table = _ranking(
        attrs.evolve(comparison, series=keepers),
        name,
        lambda run: run.tallies.get(name, 0),
        _unit(comparison),
    )
    if len(keepers) > 1:
        return table
    return Table(table.title, table.columns[:-1], [row[:-1] for row in table.rows], table.notes)


def ratio_table(comparison: Comparison) -> Table:
    names = _short_labels(comparison)
    bounded = [series for series in comparison.series if series.latest.bound]
    rows = [
        [size_cell(size), *(series.ratio(size) for series in bounded)] for size in comparison.sizes
    ]
    return Table(
        f"{_title(comparison)}: steps / bound",
        ["n", *(names[series.label] for series in bounded)],
        rows,
        [f"{names[series.label]}: {series.latest.bound}" for series in bounded] + _unit(comparison),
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
    if _lone_name(comparison):
        return {series.label: ", ".join(series.marks) for series in comparison.series}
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
    """With a column for each contest's winner, and for the best value on each axis."""
    names, axes = _short_labels(comparison), axes_of(comparison)
    contests = [each for each in comparison.contests if len(each.series) > 1 or each is comparison]
    verdicts = [
        ("wins" if each is comparison else f"wins on {each.title}", each, names)
        for each in contests
        if all(each.series != axis.contest.series for axis in axes)
    ]
    for axis in axes:
        values = {series.label: value for value, series in axis.series.items()}
        verdicts.append(
            (f"best {axis.name}" + f" for {axis.label}" * (len(axes) > 1), axis.contest, values)
        )
    rows: list[Sequence[Cell]] = []
    for size in comparison.sizes:
        winners = comparison.winners(size, measure)
        row = [_count(each, size, measure, each in winners) for each in comparison.series]
        for heading, contest, words in verdicts:
            is_void = comparison.disagreement and heading.startswith("wins")
            row.append("none" if is_void else _verdict(contest, size, measure, words))
        rows.append([size_cell(size), *row])
    if any(isinstance(cell, str) and cell.endswith(" ?") for row in rows for cell in row):
        notes = [*notes, "A ? marks a winner that a stopped run might still have beaten."]
    columns = ["n", *names.values(), *(heading for heading, _, _ in verdicts)]
    if axes and len(names) > len(rows):  # Many values and few sizes read better down the page.
        header = ["", *(f"n = {size_label(size)}" for size in comparison.sizes)]
        columns, rows = header, [*zip(columns, *rows, strict=True)]
        del rows[0]
    return Table(f"{_title(comparison)}: {what}", columns, rows, notes)


def _verdict(
    contest: Comparison, size: int, measure: Callable[[Record], int], words: Mapping[str, str]
) -> str:
    winners = contest.cheapest(size, measure)
    stopped = [run for each in contest.series if (run := each.runs.get(size)) and not run.halted]
    is_open = winners and any(measure(run) < measure(winners[0].runs[size]) for run in stopped)
    return " = ".join(words[each.label] for each in winners) + " ?" * bool(is_open)


def _worst_tables(comparison: Comparison) -> list[Table]:
    rows: list[Sequence[Cell]] = [
        [series.label, size_cell(run.size), run.steps, _shortened(run.input)]
        for series in comparison.series
        for run in series.halted
        if run.input_family == WORST
    ]
    notes = ["`tapesim run` takes an input as it stands here. CSV and JSON hold a long one whole."]
    title = f"{comparison.title}: the dearest inputs found"
    return [Table(title, ["algorithm", "n", "steps", "input"], rows, notes)] if rows else []


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_INPUT else f"{text[: _LONGEST_INPUT - 3]}..."


def _lone_name(comparison: Comparison) -> str | None:
    """The one algorithm of an experiment, whose columns then need not repeat its name."""
    runs = [series.latest for series in comparison.series]
    is_experiment = any(run.varied or run.input_family for run in runs)
    is_lone = len({run.algorithm for run in runs}) == 1 and all(s.marks for s in comparison.series)
    return runs[0].algorithm if is_experiment and is_lone else None


def _unit(comparison: Comparison) -> list[str]:
    return size_notes([series.latest for series in comparison.series])


def _title(comparison: Comparison) -> str:
    return _lone_name(comparison) or comparison.title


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
    return Table(
        f"{comparison.title}: {series.label}", columns, rows, notes + all_notes(comparison)
    )
