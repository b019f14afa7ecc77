"""One HTML page that holds a sweep's tables, plots and fits, and needs no other file."""

import base64
import importlib.metadata
import importlib.resources
from collections.abc import Sequence

from tapesim.analysis.series import Comparison, comparisons
from tapesim.analysis.summary import analyse
from tapesim.notation.messages import counted
from tapesim.report.comparison import count_tables
from tapesim.report.figures import figure_bytes
from tapesim.report.fits import LEGEND, crossover_tables, fit_table
from tapesim.report.flat import flat_table
from tapesim.report.plots import Panel, draw
from tapesim.report.table import Table, render, to_html
from tapesim.runs.record import Record


def page(records: Sequence[Record], title: str) -> str:
    import jinja2
    from markupsafe import Markup

    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.filters["table"] = lambda table: Markup(to_html(table))
    template = importlib.resources.files(__package__).joinpath("page.html").read_text("utf-8")
    return environment.from_string(template).render(
        title=title,
        runs=counted(len(records), "run"),
        halted=sum(record.halted for record in records),
        verified=sum(record.verified for record in records),
        sections=[_section(comparison) for comparison in comparisons(records)],
        legend=LEGEND,
        csv=_address("text/csv", render(flat_table(records), "csv").encode(errors="replace")),
        version=importlib.metadata.version("tapesim"),
    )


def _section(comparison: Comparison) -> dict[str, object]:
    analysis = analyse(comparison)
    machines = [
        [series.label, series.latest.machine, _options(series.latest), series.latest.bound]
        for series in comparison.series
    ]
    return {
        "title": comparison.title,
        "curves": _picture(comparison, ["steps", "ratio"]),
        "phases": _picture(comparison, ["phases"]),
        "counts": count_tables(comparison),
        "crossovers": crossover_tables(analysis),
        "fits": list(map(fit_table, analysis.fits)),
        "machines": Table("", ["algorithm", "fingerprint", "options", "bound"], machines),
    }


def _options(record: Record) -> str:
    return ", ".join(f"{name}={value}" for name, value in record.options.items())


def _picture(comparison: Comparison, panels: Sequence[Panel]) -> str | None:
    figure = draw([comparison], panels)
    return _address("image/svg+xml", figure_bytes(figure, "svg")) if figure else None


def _address(kind: str, data: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(data).decode()}"
