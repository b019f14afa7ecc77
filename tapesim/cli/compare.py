from pathlib import Path
from typing import Any

import click

from tapesim.api import sweeps
from tapesim.cli import options
from tapesim.report.table import Format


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
    results = sweeps.compare(*algorithms, **keywords)
    click.echo(results.render(format, brief=brief))
    if plot:
        results.plot(plot, panels=panels)
