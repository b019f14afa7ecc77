"""The papers' claims and their verdicts, as the API returns them and as they are shown."""

import itertools
import textwrap
import typing
from collections import Counter
from collections.abc import Iterator, Sequence

import attrs

from tapesim.analysis.claims.claim import ClaimVerdict, FailureKind
from tapesim.analysis.claims.findings import Finding
from tapesim.report.table import Format, Table, render, to_html

_WIDTHS = {"source": 15, "claim": 38, "measurement": 34, "verdict": 14}
_LINE = 108
_ROWS_ON_A_PAGE = 10
_HEADINGS: dict[FailureKind, str] = {
    "error": "Errors that change a result",
    "another model": "True in the paper's own model, but not on tapes",
    "slip": "Slips with an obvious repair, which change no result",
}
_LEGEND = (
    "Excess: count / bound grows like lg n to this power; in brackets is its 98% interval.",
    "Shortfall: the same for bound / count, which a lower bound is judged by.",
    "A bound in M is judged by V, the total bits of the operands, and by the other steps.",
    "A bound is consistent only if a control fails: the same count, made too large for the claim.",
    "By cost model: the runs leave it open, so a model that fits them predicts it.",
    "By algebra: the row is checked by arithmetic alone, and no run of a machine can fail it.",
    "Counts on random inputs are of one input a size: near the average, and no worst case.",
    "A verdict on a bound describes the sizes run, and proves nothing about larger ones.",
)


@attrs.frozen(repr=False)
class Findings:
    """A `Finding` for each claim, in the order of the papers."""

    _findings: Sequence[Finding]

    def __iter__(self) -> Iterator[Finding]:
        return iter(self._findings)

    def render(self, format: Format = "text") -> str:
        """A summary and a table for each paper as text, Markdown or LaTeX, or one table for all
        as CSV or JSON."""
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
            Table(paper, list(_WIDTHS), list(map(_row, findings)))
            for paper, findings in itertools.groupby(self, lambda finding: finding.paper)
        ]
        return [*self._summary(), *tables, Table("", [], [], _LEGEND)]

    def _summary(self) -> list[Table]:
        verdicts = [finding.verdict for finding in self]
        tally = ", ".join(
            f"{verdicts.count(each)} {each}" for each in typing.get_args(ClaimVerdict)
        )
        tables = [Table("Summary", [], [], [f"Of {len(verdicts)} claims: {tally}."])]
        for kind, heading in _HEADINGS.items():
            found = [finding for finding in self if finding.kind == kind]
            lines = _places(found) if kind == "slip" else list(map(_sentence, found))
            tables += [Table(heading, [], [], lines)] if found else []
        modelled = _places([each for each in self if each.rests_on == "cost model"])
        heading = "Consistent by a cost model's predictions, where no run can tell"
        return [*tables, Table(heading, [], [], modelled)] if modelled else tables

    def __repr__(self) -> str:
        return self.render()

    def _repr_html_(self) -> str:
        return "\n".join(map(to_html, self._tables()))


def _sentence(finding: Finding) -> str:
    return f"{finding.paper}, {finding.source}: {finding.claim}. {finding.note}".strip()


def _places(findings: Sequence[Finding]) -> list[str]:
    lines = []
    for paper, group in itertools.groupby(findings, lambda finding: finding.paper):
        counts = Counter(finding.source for finding in group)
        places = (place + (f" ({count})" if count > 1 else "") for place, count in counts.items())
        lines.append(f"{paper}: {'; '.join(places)}.")
    return lines


def _row(finding: Finding) -> list[str]:
    verdict = finding.verdict + (f" ({finding.kind})" if finding.kind else "")
    measurement = f"{finding.measurement}. {finding.note}" if finding.note else finding.measurement
    basis = "" if finding.rests_on == "runs" else f"By {finding.rests_on}: "
    return [finding.source, finding.claim, basis + measurement, verdict]


def _wrapped(table: Table) -> Table:
    """Each row as several short lines, and an empty one between rows."""
    lines: list[Sequence[str]] = []
    for row in table.rows:
        cells = [
            textwrap.wrap(str(cell), width, break_long_words=False, break_on_hyphens=False)
            for cell, width in zip(row, _WIDTHS.values(), strict=True)
        ]
        lines += [*itertools.zip_longest(*cells, fillvalue=""), [""] * len(cells)]
    notes = [line for note in table.notes for line in textwrap.wrap(note, _LINE)]
    return attrs.evolve(table, rows=lines[:-1], notes=notes)
