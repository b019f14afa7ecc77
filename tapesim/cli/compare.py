from pathlib import Path
from typing import Any

import click

from tapesim.analysis.series import comparisons
from tapesim.api import sweeps
from tapesim.cli import options
from tapesim.notation.digits import size_label
from tapesim.registry.catalogue import select
from tapesim.registry.user_files import names_a_file
from tapesim.report.overview import narrowed, overview_table
from tapesim.report.table import Format, render
from tapesim.runs.targets import is_algorithm

_NEED_EVERY_RUN = "sizes", "results", "budget", "max_steps", "max_memory"
"""With these, the runs that `--brief` does not show are asked for, or decide what it shows."""


@click.command()
@click.argument("algorithms", nargs=-1, required=True, metavar="FAMILY|ALGORITHM...")
@options.sweep_options
@options.plot_options
@options.format_option
@options.brief_option
def compare(
    algorithms: tuple[str, ...],
    plot: Path | None,
    panels: str,
    format: Format,
    brief: bool,
    **keywords: Any,
) -> None:
    """Run algorithms over a range of sizes, on all cores, and show which wins where.

    The families are sieves, sorting, multiplication, factorials and binomials.
    """
    is_experiment = any(keywords[name] for name in ("problem", "inputs", "vary"))
    if (
        brief
        and not (plot or is_experiment)
        and all(keywords[name] is None for name in _NEED_EVERY_RUN)
    ):
        click.echo(_brief(algorithms, format, keywords))
        return
    results = sweeps.compare(*algorithms, **keywords)
    click.echo(results.render(format, brief=brief))
    for each in select(
        name for name in algorithms if is_algorithm(name) and not names_a_file(name)
    ):
        if each.reach and not any(run.algorithm == each.name for run in results):
            reach = size_label(each.reach)
            click.echo(f"{each.name} is left out: it cannot go past n = {reach}.", err=True)
    if plot:
        results.plot(plot, panels=panels)


def _brief(algorithms: tuple[str, ...], format: Format, keywords: dict[str, Any]) -> str:
    """Makes only the runs that it shows."""
    shown, left_out = narrowed(select(algorithms))
    results = sweeps.compare(*shown, **keywords)
    return render([overview_table(each, left_out) for each in comparisons(results)], format)
