"""Fits and crossovers as tables."""

import math
from collections.abc import Iterable

from tapesim.analysis.crossovers import (
    HORIZON,
    Crossover,
)
from tapesim.analysis.fits import Fit, Law
from tapesim.analysis.summary import Analysis
from tapesim.notation.digits import size_label
from tapesim.report.comparison import measured_table
from tapesim.report.table import Cell, Figure, Table, percent

_RIVALS_SHOWN = 4


def analysis_tables(analysis: Analysis) -> list[Table]:
    return [*map(fit_table, analysis.fits), *crossover_tables(analysis)]


def crossover_tables(analysis: Analysis) -> list[Table]:
    if not analysis.has_rivals:
        return []
    measured = measured_table(
        analysis.title, [item for item in analysis.crossovers if item.measured]
    )
    if not measured.rows:
        measured = Table(measured.title, [], [], ["None at the sizes that were run."])
    foretold = [item for item in analysis.crossovers if not item.measured]
    return [measured, *([_extrapolated_table(analysis.title, foretold)] if foretold else [])]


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


LEGEND = (
    "Steps are about constant × bound. Error is the typical relative miss; "
    "drift is the change in steps / bound when n doubles."
)
