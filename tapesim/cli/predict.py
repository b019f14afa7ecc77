from typing import Any

import click

import tapesim
from tapesim.cli import options
from tapesim.notation.numbers import parse_sizes
from tapesim.report.table import Format


@click.command()
@click.argument("algorithms", nargs=-1, required=True, metavar="FAMILY|ALGORITHM...")
@click.option(
    "--sizes",
    type=options.Parsed("sizes", parse_sizes),
    help="Up to 2^1024, such as 2^30..2^40 or '1e12, 2^64'.",
)
@options.option_option
@options.format_option
def predict(algorithms: tuple[str, ...], format: Format, **keywords: Any) -> None:
    """Predict steps beyond reach, from the cost models of the sieves and the multipliers.

    Nothing is run. Each model says how well it matched runs that it was not calibrated on.
    """
    click.echo(tapesim.predict(*algorithms, **keywords).render(format))
