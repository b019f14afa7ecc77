"""The papers' claims and their verdicts, as the API returns them and as they are shown."""

import itertools
import textwrap
import typing
from collections.abc import Iterator, Sequence

import attrs

from tapesim.analysis.claims.claim import Verdict
from tapesim.analysis.claims.findings import Finding
from tapesim.report.table import Format, Table, render, to_html

_WIDTHS = {"source": 15, "claim": 38, "measurement": 34, "verdict": 12}
_ROWS_ON_A_PAGE = 12
_LEGEND = (
    "A ratio is the count over the bound, and M(x) the measured steps of multiply on x bits.",
    "A verdict on a bound describes the sizes run, and proves nothing about larger ones.",
)


@attrs.frozen(repr=False)
class Findings:
    """A `Finding` for each claim, in the order of the papers."""

    _findings: Sequence[Finding]

    def __iter__(self) -> Iterator[Finding]:
        return iter(self._findings)

    def render(self, format: Format = "text") -> str:
        """A table for each paper as text, Markdown or LaTeX, or one for all as CSV or JSON."""
        if format in ("csv", "json"):
            rows = list(map(attrs.astuple, self))
            return render(Table("", list(attrs.fields_dict(Finding)), rows), format)
        tables = self._tables()
        if format == "latex":  # a float cannot run over a page
            tables = [
                attrs.evolve(table, rows=table.rows[start : start + _ROWS_ON_A_PAGE])
                for table in tables
                for start in range(0, len(table.rows) or 1, _ROWS_ON_A_PAGE)
            ]
        return render(tables if format == "markdown" else map(_wrapped, tables), format)

    def _tables(self) -> list[Table]:
        tables = [
            Table(paper, list(_WIDTHS), [attrs.astuple(finding)[1:] for finding in findings])
            for paper, findings in itertools.groupby(self, lambda finding: finding.paper)
        ]
        verdicts = [finding.verdict for finding in self]
        tally = ", ".join(f"{verdicts.count(each)} {each}" for each in typing.get_args(Verdict))
        return [*tables, Table("", [], [], [f"Of {len(verdicts)} claims: {tally}.", *_LEGEND])]

    def __repr__(self) -> str:
        return self.render()

    def _repr_html_(self) -> str:
        return "\n".join(map(to_html, self._tables()))


def _wrapped(table: Table) -> Table:
    """Each row as several short lines, and an empty one between rows."""
    lines: list[Sequence[str]] = []
    for row in table.rows:
        cells = [
            textwrap.wrap(str(cell), width, break_long_words=False, break_on_hyphens=False)
            for cell, width in zip(row, _WIDTHS.values(), strict=True)
        ]
        lines += [*itertools.zip_longest(*cells, fillvalue=""), [""] * len(cells)]
    return attrs.evolve(table, rows=lines[:-1])
