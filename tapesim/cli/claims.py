from typing import Any

import click

import tapesim
from tapesim.cli import options
from tapesim.report.table import Format


@click.command()
@click.option("--full", is_flag=True, help="Go to larger sizes, which takes much longer.")
@options.batch_options
@options.format_option
def claims(format: Format, **keywords: Any) -> None:
    """Test each bound, count and identity that the papers claim.

    A summary of what fails comes first.
    The verdict is consistent, cannot tell at these sizes, or contradicted.
    """
    click.echo(tapesim.claims(**keywords).render(format))
