import os
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from tapesim.api import sweeps
from tapesim.cli import options
from tapesim.machine.errors import InputError
from tapesim.notation.formula import Formula
from tapesim.problems.failures import reported_as
from tapesim.registry.user_files import names_a_file
from tapesim.report.table import Format
from tapesim.sweeps.experiment import read_vary
from tapesim.sweeps.ladder import AUTO


@click.command()
@click.argument("names", nargs=-1, required=True, metavar="RESULTS [NAME]... | FAMILY|ALGORITHM...")
@click.option(
    "--bound",
    "bounds",
    metavar="FORMULA",
    multiple=True,
    help="A bound of your own, such as 'n * lg(n)^2', or 'n * m' if m is varied. May be repeated.",
)
@click.option(
    "--from",
    "smallest",
    type=options.NUMBER,
    help="The smallest size to fit. Default: the upper half of the range.",
)
@options.sweep_options
@options.plot_options
@options.format_option
def fit(
    names: tuple[str, ...],
    bounds: tuple[str, ...],
    smallest: int | None,
    plot: Path | None,
    panels: str,
    format: Format,
    **keywords: Any,
) -> None:
    """Name the likely law, forecast the steps, test bounds, and locate crossovers.

    Give a results file, and any names to pick from it; or give algorithms, which are first run
    as `compare` runs them, by default with --sizes auto.
    """
    first, *others = names
    is_machine = keywords["inputs"] or Path(first).suffix in (".yaml", ".yml", ".jff", ".tm")
    is_results = Path(first).suffix == ".jsonl" or (os.path.isfile(first) and not is_machine)
    if is_results and not names_a_file(first):
        source = click.get_current_context().get_parameter_source
        if any(source(name) is ParameterSource.COMMANDLINE for name in keywords):
            raise InputError("a results file is fitted as it is; to run more, use --results FILE")
        results = sweeps.load(first).only(*others) if others else sweeps.load(first)
    else:
        for bound in bounds:
            with reported_as("--bound"):
                Formula(bound, tuple(read_vary(keywords["vary"])))
        keywords["sizes"] = keywords["sizes"] or AUTO
        results = sweeps.compare(*names, **keywords)
    click.echo(results.fit(*bounds, smallest=smallest).render(format))
    if plot:
        results.plot(plot, panels=panels)
