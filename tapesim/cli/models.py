from typing import Any

import click

import tapesim
from tapesim.cli import options
from tapesim.report.table import Format


@click.command()
@click.argument("family", metavar="FAMILY|FILE.py:NAME")
@options.sizes_option
@options.seed_option
@options.build_options
@options.batch_options
@options.format_option
def models(family: str, format: Format, **keywords: Any) -> None:
    """Rank a family by steps, and beside that in its usual cost model.

    For sieves that is word operations on a RAM; for factorials and binomials, multiplications.
    A function of your own is priced in steps and in word operations, with the growth of each.
    """
    click.echo(tapesim.models(family, **keywords).render(format))
