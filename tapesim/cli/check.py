from typing import Any

import click

from tapesim.api import checking
from tapesim.cli import options
from tapesim.report.table import Format


@click.command()
@click.argument("algorithm")
@click.option("--examples", type=options.NUMBER, default=100, help="Inputs to draw. Default: 100.")
@click.option("--max-size", type=options.NUMBER, help="The largest size to draw. Default: 100.")
@options.seed_option
@options.problem_option
@options.build_options
@click.option(
    "--max-steps", type=options.NUMBER, help="Give up an input at this step. Default: 10^7."
)
@options.max_memory_option
@options.format_option
def check(algorithm: str, format: Format, **keywords: Any) -> None:
    """Look for an input on which an algorithm goes wrong.

    Inputs are drawn from its parameters' types and its problem, edge values included. The machine
    is compared with the program run as Python, with the oracle, and on one engine with the other.
    Exits with 1 and the smallest failing input, if there is one.
    """
    click.echo(checking.check(algorithm, **keywords).render(format))
