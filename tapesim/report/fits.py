"""Fits and crossovers, as the API returns them and as they are shown."""

import math
from collections.abc import Iterable, Iterator, Sequence

import attrs

from tapesim.report.comparison import measured_table
from tapesim.report.table import Cell, Figure, Format, Table, percent, render, to_html, to_json
from tapesim.study.crossovers import (
    HORIZON,
    Crossover,
    extrapolated_crossovers,
    measured_crossovers,
)
from tapesim.study.digits import size_label
from tapesim.study.fits import Fit, Law, fit_steps
from tapesim.study.series import Comparison

_RIVALS_SHOWN = 4


@attrs.frozen
class Analysis:
    """The fits and crossovers of one comparison."""

    title: str
    fits: Sequence[Fit]
    crossovers: Sequence[Crossover]
    unfitted: Sequence[str]
    has_rivals: bool

    def tables(self) -> list[Table]:
        return [*map(fit_table, self.fits), *self.crossover_tables()]

    def crossover_tables(self) -> list[Table]:
        if not self.has_rivals:
            return []
        measured = measured_table(self.title, [item for item in self.crossovers if item.measured])
        if not measured.rows:
            measured = Table(measured.title, [], [], ["None at the sizes that were run."])
        foretold = [item for item in self.crossovers if not item.measured]
        return [measured, *([_extrapolated_table(self.title, foretold)] if foretold else [])]


def analyse(
    comparison: Comparison, bounds: Sequence[str] = (), smallest: int | None = None
) -> Analysis:
    fits = {}
    for series in comparison.series:
        label, declared = series.label, series.latest.bound
        if fit := fit_steps(
            series.steps, label=label, declared=declared, bounds=bounds, smallest=smallest
        ):
            fits[label] = fit
    return Analysis(
        comparison.title,
        list(fits.values()),
        [*measured_crossovers(comparison), *extrapolated_crossovers(comparison, fits)],
        [series.label for series in comparison.series if series.label not in fits],
        len(comparison.series) > 1,
    )


def fit_table(fit: Fit) -> Table:
    """The best few bounds, and those that were declared or given wherever they rank."""
    rows: list[list[Cell]] = [
        [rank, law.bound, law.role, law.constant, *_misfit(law), law.verdict]
        for rank, law in enumerate(fit.laws, 1)
        if rank <= _RIVALS_SHOWN or law.role != "rival" or law in fit.consistent
        if law.role != "rival" or law.verdict != "too few sizes"
    ]
    columns = ["rank", "bound", "role", "constant", "error", "drift", "verdict"]
    span = " to ".join(map(size_label, sorted({fit.sizes[0], fit.sizes[-1]})))
    return Table(f"{fit.label}: fit over n = {span}", columns, rows, [conclusion(fit)])


def _misfit(law: Law) -> list[Cell]:
    error = percent(law.error) if law.error < 10 else Figure(law.error, ">1000%")
    return [error, percent(law.drift, signed=True)]


def conclusion(fit: Fit) -> str:
    """What the data say of the bounds, in a sentence."""
    if fit.best.verdict == "too few sizes":
        return "To judge a bound takes three sizes or more, spanning a factor of 8."
    match [law.bound for law in fit.consistent]:
        case []:
            return "None of these bounds fits at these sizes."
        case [only]:
            return f"Of these bounds, only {only} fits."
        case [first, second]:
            return f"The data cannot tell {first} from {second}."
        case several:
            return f"The data cannot tell the {len(several)} consistent bounds apart."


def _extrapolated_table(title: str, crossovers: Iterable[Crossover]) -> Table:
    def near(size: float | None) -> Figure:
        return Figure(size, f"past 2^{HORIZON}" if size is None else f"2^{math.log2(size):.0f}")

    ordered = sorted(crossovers, key=lambda item: item.size)
    rows: list[list[Cell]] = [
        [item.winner, item.loser, near(item.size), near(item.low), near(item.high)]
        for item in ordered
    ]
    bounds = {
        label: bound
        for item in ordered
        for label, bound in zip((item.winner, item.loser), item.along or (), strict=True)
    }
    notes = [f"{label} is continued along {bound}." for label, bound in bounds.items()]
    return Table(
        f"{title}: extrapolated crossovers (not measured)",
        ["algorithm", "would overtake", "near", "earliest", "latest"],
        rows,
        [*notes, "Earliest and latest try every other consistent bound as well."],
    )


@attrs.frozen(repr=False)
class Fits:
    """A `Fit` for each machine, by its label, and where the machines cross."""

    _analyses: Sequence[Analysis]

    def __iter__(self) -> Iterator[Fit]:
        return (fit for analysis in self._analyses for fit in analysis.fits)

    def __getitem__(self, label: str) -> Fit:
        for fit in self:
            if fit.label == label:
                return fit
        raise KeyError(label)

    @property
    def crossovers(self) -> list[Crossover]:
        return [item for analysis in self._analyses for item in analysis.crossovers]

    def render(self, format: Format = "text") -> str:
        """As text, Markdown, LaTeX, CSV (a row for each bound) or JSON (with the crossovers)."""
        if format == "json":
            fits, crossovers = map(attrs.asdict, self), map(attrs.asdict, self.crossovers)
            return to_json({"fits": list(fits), "crossovers": list(crossovers)})
        if format == "csv":
            columns = ["label", "smallest", "largest", *attrs.fields_dict(Law)]
            rows: list[list[Cell]] = [
                [fit.label, fit.sizes[0], fit.sizes[-1], *attrs.astuple(law)]
                for fit in self
                for law in fit.laws
            ]
            return render(Table("", columns, rows), format)
        return render(self._tables(), format)

    def _tables(self) -> list[Table]:
        tables = [table for analysis in self._analyses for table in analysis.tables()]
        notes = [
            f"{label} has no finished run to fit, at n of 4 or more."
            for analysis in self._analyses
            for label in analysis.unfitted
        ]
        return [*tables, Table("", [], [], [LEGEND, *notes] if any(self) else notes)]

    def __repr__(self) -> str:
        return self.render()

    def _repr_html_(self) -> str:
        return "\n".join(map(to_html, self._tables()))


LEGEND = (
    "Steps are about constant × bound. Error is the typical relative miss; "
    "drift is the change in steps / bound when n doubles."
)
