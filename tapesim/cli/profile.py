from typing import Any

import click

from tapesim.api import inspection
from tapesim.cli import machine_options, options
from tapesim.report.profile import DEFAULT_TOP, VIEWS, View
from tapesim.report.table import Format


@click.command(cls=options.WithInputs)
@click.argument("target", metavar="ALGORITHM|FILE")
@options.input_options
@machine_options.text_options
@click.option(
    "--by", type=click.Choice(VIEWS), multiple=True, help="Show this table. May be repeated."
)
@click.option(
    "--top",
    type=options.NUMBER,
    help=f"Rows in each table; one more sums the rest. 0 shows all. Default: {DEFAULT_TOP}.",
)
@options.build_options
@options.engine_option
@options.limit_options
@options.format_option
def profile(
    target: str,
    inputs: tuple[str, ...],
    texts: tuple[str, ...],
    input_file: str | None,
    by: tuple[View, ...],
    top: int | None,
    format: Format,
    **keywords: Any,
) -> None:
    """Show where a run's steps go: by phase, procedure, routine and source line.

    An algorithm takes numbers or --size, as in `run`. A machine file takes --input, as in
    `simulate`. Every table adds up to the total.
    """
    given = machine_options.one_input(target, inputs, texts, input_file)
    result = inspection.profile(target, *given, **keywords)
    click.echo(result.render(format, by=by, top=top))
    machine_options.warn_of_limit(result.outcome, result.steps)
