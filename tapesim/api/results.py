"""The records of a sweep, and everything that is made from them."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, overload

from tapesim.analysis.own_work import overheads
from tapesim.analysis.series import Series, comparisons
from tapesim.analysis.summary import analyse
from tapesim.api.fits import Fits
from tapesim.formats.suffixes import check_suffix
from tapesim.machine.errors import InputError, warn
from tapesim.notation.digits import size_label
from tapesim.notation.formula import Formula
from tapesim.notation.messages import counted, suggestion
from tapesim.notation.numbers import Number, quoted, whole_number
from tapesim.problems import FAMILIES
from tapesim.report.comparison import comparison_tables
from tapesim.report.figures import save_figure
from tapesim.report.files import write_file
from tapesim.report.flat import flat_table
from tapesim.report.notes import difference_note, has_round_inputs
from tapesim.report.overview import listed, overview_table
from tapesim.report.page import page
from tapesim.report.plots import PANELS, check_panels, draw
from tapesim.report.table import Format, Table, render, to_html, to_json
from tapesim.runs.record import MACHINE_FILES, Record

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Results(Sequence[Record]):
    """A sequence of records that shows itself as tables, in a terminal or a notebook."""

    def __init__(self, records: Iterable[Record]) -> None:
        self._records = tuple(records)
        self._tapes: int | None = None
        """The limit that the sweep was given, where that is known."""

    @overload
    def __getitem__(self, index: int) -> Record: ...
    @overload
    def __getitem__(self, index: slice) -> Results: ...
    def __getitem__(self, index: int | slice) -> Record | Results:
        return Results(self._records[index]) if isinstance(index, slice) else self._records[index]

    def __len__(self) -> int:
        return len(self._records)

    def only(self, *names: str) -> Results:
        """The runs of these algorithms, problems, families or machine fingerprints."""
        kept = {record.key for name in names for record in self._named(name)}
        return Results(record for record in self if record.key in kept)

    def _named(self, name: str) -> list[Record]:
        problem = FAMILIES[name].name if name in FAMILIES else name
        found = (
            [record for record in self if record.algorithm == name]
            or [record for record in self if record.problem == problem]
            or [record for record in self if len(name) >= 8 and record.machine.startswith(name)]
        )
        if not found:
            known = sorted({record.algorithm for record in self})
            hint = suggestion(name, known, f"they have {', '.join(known) or 'no runs'}")
            raise InputError(f"the results have no {quoted(name)}; {hint}")
        return found

    def render(self, format: Format = "text", *, brief: bool = False) -> str:
        """Tables as text, Markdown or LaTeX, or the records themselves as CSV or JSON.

        `brief` gives one table for each problem, with a row for each machine, in any format.
        """
        if brief and self:
            return render(list(map(overview_table, comparisons(self))), format)
        if format == "json":
            return to_json([record.to_dict() for record in self])
        return render(flat_table(self) if format == "csv" else self._tables(), format)

    def fit(self, *bounds: str, smallest: Number | None = None) -> Fits:
        """Each machine against its declared bound, these bounds and the usual rivals."""
        numeric = {
            name: None for run in self for name, text in run.varied.items() if text.isdigit()
        }
        texts = [Formula(bound, tuple(numeric)).text for bound in bounds]
        start = None if smallest is None else whole_number(smallest)
        self._warn()
        return Fits([analyse(comparison, texts, start) for comparison in comparisons(self)])

    def plot(
        self, path: str | os.PathLike[str] | None = None, *, panels: str | Iterable[str] = PANELS
    ) -> Figure:
        """A matplotlib figure, saved as PNG, SVG or PDF if there is a path."""
        if not (figure := draw(comparisons(self), check_panels(panels))):
            raise InputError("nothing to plot: no finished run has what these panels show")
        if path is not None:
            save_figure(figure, path)
        return figure

    def write_report(self, path: str | os.PathLike[str], *, title: str = "Step counts") -> None:
        """Write one self-contained HTML page."""
        check_suffix(path, "an HTML page", "HTML")
        write_file(path, [page(self, title).encode(errors="replace")])

    def to_pandas(self) -> Any:
        """A `pandas.DataFrame` with a row for each run, and the columns of the CSV."""
        import pandas  # type: ignore[import-untyped]

        table = flat_table(self)
        # Nullable columns, since a gap would turn exact counts into floats.
        columns = zip(table.columns, zip(*table.rows, strict=True), strict=True)
        return pandas.DataFrame({name: pandas.array(list(cells)) for name, cells in columns})

    def _warn(self) -> None:
        """Of whatever could make a reader draw a false conclusion from the counts."""
        warn_of_unverified(self)
        for comparison in comparisons(self):
            if comparison.disagreement:
                warn(difference_note(comparison.disagreement))
            for series in comparison.series:
                warn_of_round_sizes(series)
                warn_of_own_work(series, series.latest.varied.get("tapes", self._tapes))

    def _tables(self) -> list[Table]:
        tables = [table for part in comparisons(self) for table in comparison_tables(part)]
        return tables or [Table("", [], [], ["No runs."])]

    def __repr__(self) -> str:
        return self.render()

    def _repr_html_(self) -> str:
        return "\n".join(map(to_html, self._tables()))


def warn_of_round_sizes(series: Series) -> None:
    """Where the steps hardly grow, as those of trial division do not on even numbers."""
    if has_round_inputs(series):
        (smaller, fewer), *_, (larger, more) = list(series.steps.items())[-3:]
        if more**2 * smaller < fewer**2 * larger:
            warn(
                f"{series.latest.algorithm} ran only on powers of two, which may be its easiest "
                "inputs; try --inputs random,primes,worst"
            )


def warn_of_own_work(series: Series, tapes: int | str | None) -> None:
    if found := list(overheads(series)):
        lines = listed([f"{each.line} ({each.share:.0%})" for each in found])
        limit = f"; --tapes {tapes} may be the cause, by making values share a tape"
        warn(
            f"{series.label}: the compiler's own work, moving and walking over values, outgrows "
            f"the program's by about n^{found[0].power:.1f}, so the steps overstate the "
            f"algorithm's growth. Its share at n = {size_label(found[0].size)} is spent at {lines}"
            f"{limit if tapes else ''}. `tapesim profile` shows it line by line"
        )


def warn_of_unverified(records: Iterable[Record]) -> None:
    sizes: dict[str, list[int]] = {}
    for record in records:
        if record.halted and not record.verified and record.problem != MACHINE_FILES:
            sizes.setdefault(record.algorithm, []).append(record.size)
    for name, unverified in sizes.items():
        warn(
            f"{name} is not verified in {counted(len(unverified), 'run')}, from "
            f"n = {size_label(min(unverified))}: neither an oracle nor Python could give the answer"
        )
