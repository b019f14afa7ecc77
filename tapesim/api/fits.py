"""Fits and crossovers, as the API returns them."""

from collections.abc import Iterator, Sequence

import attrs

from tapesim.analysis.crossovers import Crossover
from tapesim.analysis.fits import Fit, Law
from tapesim.analysis.summary import Analysis
from tapesim.report.fits import LEGEND, analysis_tables
from tapesim.report.table import Cell, Format, Table, render, to_html, to_json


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
            fits = (attrs.asdict(fit, filter=attrs.filters.exclude("trends")) for fit in self)
            crossovers = map(attrs.asdict, self.crossovers)
            return to_json({"fits": list(fits), "crossovers": list(crossovers)})
        if format == "csv":
            columns = ["label", "smallest", "largest", *attrs.fields_dict(Law), "likely"]
            rows: list[list[Cell]] = [
                [fit.label, fit.sizes[0], fit.sizes[-1], *attrs.astuple(law), fit.likely]
                for fit in self
                for law in fit.laws
            ]
            return render(Table("", columns, rows), format)
        return render(self._tables(), format)

    def _tables(self) -> list[Table]:
        tables = [table for analysis in self._analyses for table in analysis_tables(analysis)]
        notes = [
            f"{label} has no finished run to fit, at n of 4 or more."
            for analysis in self._analyses
            for label in analysis.unfitted
        ]
        return [*tables, Table("", [], [], [*LEGEND, *notes] if any(self) else notes)]

    def __repr__(self) -> str:
        return self.render()

    def _repr_html_(self) -> str:
        return "\n".join(map(to_html, self._tables()))
