from typing import Any

import click

from tapesim.api import inspection
from tapesim.cli import machine_options, options
from tapesim.report.table import Format


@click.command()
@click.argument("file")
@machine_options.text_options
@options.engine_option
@options.limit_options
@options.format_option
def simulate(
    file: str, texts: tuple[str, ...], input_file: str | None, format: Format, **keywords: Any
) -> None:
    """Run a machine file, tapesim's or another simulator's, and show what it cost.

    FILE is a tapesim machine file; one for JFLAP, turingmachinesimulator.com, turingmachine.io or
    Morphett's simulator; one in the #Q course format; or bbchallenge text, which may also be typed
    in its place. The content tells which. The run stops after 10^8 steps unless --max-steps says
    otherwise.
    """
    result = inspection.simulate(file, *machine_options.tape_texts(texts, input_file), **keywords)
    click.echo(result.render(format))
    machine_options.warn_of_limit(result.outcome, result.steps)
