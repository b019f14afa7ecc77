from typing import Any

import click

import tapesim
from tapesim.cli import options
from tapesim.report.table import Format

run_options = options.together(
    click.option(
        "--results",
        type=options.NEW_FILE,
        help="Keep the runs in this file, and reuse those in it.",
    ),
    click.option("--budget", metavar="TIME", help="Stop the machines after 90s, 10m or 2h, say."),
    click.option("-j", "--jobs", type=options.NUMBER, help="Runs at a time. Default: one a core."),
)


@click.command()
@click.option("--full", is_flag=True, help="Go to larger sizes, which takes much longer.")
@run_options
@options.format_option
def claims(format: Format, **keywords: Any) -> None:
    """Test each bound, count and identity that the papers claim.

    The verdict is consistent, cannot tell at these sizes, or contradicted.
    """
    click.echo(tapesim.claims(**keywords).render(format))
