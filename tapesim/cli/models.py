from typing import Any

import click

import tapesim
from tapesim.cli import options
from tapesim.cli.claims import run_options
from tapesim.report.table import Format


@click.command()
@click.argument("family")
@click.option("--sizes", metavar="SIZES", help="Such as 2^10..2^18:x4 or 100,200,500.")
@run_options
@options.format_option
def models(family: str, format: Format, **keywords: Any) -> None:
    """Rank a family by steps, and beside that in its usual cost model.

    For sieves that is word operations on a RAM; for factorials and binomials, multiplications.
    """
    click.echo(tapesim.models(family, **keywords).render(format))
