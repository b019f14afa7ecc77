"""One HTML page that holds a sweep's tables, plots and fits, and needs no other file."""

import base64
import html
import importlib.metadata
import importlib.resources
import re
from collections.abc import Sequence

from tapesim.analysis.series import Comparison, comparisons
from tapesim.analysis.summary import analyse
from tapesim.notation.messages import counted
from tapesim.problems import PRIMES
from tapesim.report.comparison import count_tables
from tapesim.report.figures import figure_bytes
from tapesim.report.fits import LEGEND, crossover_tables, declared_table, fit_tables
from tapesim.report.flat import flat_table
from tapesim.report.notes import has_oracle
from tapesim.report.overview import findings, overview_table
from tapesim.report.phase_plots import PhaseStyles, phase_styles
from tapesim.report.plots import Panel, draw
from tapesim.report.table import POWER, Table, render, to_html
from tapesim.runs.record import Record


def page(records: Sequence[Record], title: str) -> str:
    import jinja2
    from markupsafe import Markup

    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.filters["table"] = lambda table: Markup(to_html(table))
    template = importlib.resources.files(__package__).joinpath("page.html").read_text("utf-8")
    environment.filters["raised"] = lambda text: Markup(
        re.sub(POWER, r"<sup>\1</sup>", html.escape(text))
    )
    ordered = sorted(comparisons(records), key=_prominence)
    styles = phase_styles(ordered)
    return environment.from_string(template).render(
        title=title,
        runs=counted(len(records), "run"),
        halted=sum(record.halted for record in records),
        by_oracle=sum(run.verified and has_oracle(run) for run in records),
        by_python=sum(run.verified and not has_oracle(run) for run in records),
        sections=[_section(comparison, styles) for comparison in ordered],
        legend=LEGEND,
        csv=_address("text/csv", render(flat_table(records), "csv").encode(errors="replace")),
        version=importlib.metadata.version("tapesim"),
    )


def _prominence(comparison: Comparison) -> tuple[int, int]:
    """The sieves come first, and then the problems on which the most machines compete."""
    return comparison.title != PRIMES.name, -len(comparison.series)


def _section(comparison: Comparison, styles: PhaseStyles) -> dict[str, object]:
    analysis = analyse(comparison)
    machines = [
        [series.label, series.latest.machine, _options(series.latest), series.latest.bound]
        for series in comparison.series
    ]
    rivals = len(comparison.series) > 1
    return {
        "title": comparison.title,
        "findings": findings(analysis),
        "overview": [overview_table(comparison)] if rivals else [],
        "curves": _picture(comparison, ["steps", "best" if rivals else "ratio", "vary"], styles),
        "ratios": _picture(comparison, ["ratio"], styles) if rivals else None,
        "phases": _picture(comparison, ["phases"], styles),
        "counts": count_tables(comparison),
        "crossovers": crossover_tables(analysis),
        "bounds": declared_table(analysis.fits),
        "fits": fit_tables(analysis),
        "machines": Table("", ["algorithm", "fingerprint", "options", "bound"], machines),
    }


def _options(record: Record) -> str:
    return ", ".join(f"{name}={value}" for name, value in record.options.items())


def _picture(comparison: Comparison, panels: Sequence[Panel], styles: PhaseStyles) -> str | None:
    figure = draw([comparison], panels, styles)
    return _address("image/svg+xml", figure_bytes(figure, "svg")) if figure else None


def _address(kind: str, data: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(data).decode()}"
