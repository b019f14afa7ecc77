from pathlib import Path
from typing import Any

import click

from tapesim.api import inspection
from tapesim.cli import machine_options, options
from tapesim.machine.errors import InputError
from tapesim.report.table import Format
from tapesim.report.trace import render_frames


@click.command(cls=options.WithInputs)
@click.argument("target", metavar="ALGORITHM|FILE")
@options.input_options
@machine_options.text_options
@click.option("--from", "--start", "start", type=options.NUMBER, help="The first step. Default: 0.")
@click.option("--steps", type=options.NUMBER, help="How many steps. Default: 20; in a plot, all.")
@click.option("--last", type=options.NUMBER, help="Show this many steps before the end instead.")
@click.option("--width", type=options.NUMBER, default=31, help="Cells shown of each tape.")
@options.plot_option
@options.build_options
@options.engine_option
@options.limit_options
@options.format_option
def trace(
    target: str,
    inputs: tuple[str, ...],
    texts: tuple[str, ...],
    input_file: str | None,
    last: int | None,
    width: int,
    plot: Path | None,
    format: Format,
    **keywords: Any,
) -> None:
    """Show the tapes, state and source line step by step, or plot the heads' paths.

    The run goes at full speed up to --from. With --plot, each head's position is drawn against
    time, with the phases shaded. An algorithm takes numbers or --size, as in `run`. A machine
    file takes --input, as in `simulate`.
    """
    given = machine_options.one_input(target, inputs, texts, input_file)
    keywords = {name: value for name, value in keywords.items() if value is not None}
    if last is not None:
        if plot or keywords.keys() & {"start", "steps"}:
            raise InputError("--last does not go with --from, --steps or --plot")
        keywords |= {"start": last, "steps": last, "from_end": True}
    if plot:
        paths = inspection.head_paths(target, *given, **keywords)
        paths.plot(plot)
        click.echo(paths.render(format))
        if "steps" not in keywords:
            machine_options.warn_of_limit(paths.outcome, paths.slices[-1].stop)
        return
    for piece in render_frames(inspection.trace(target, *given, width=width, **keywords), format):
        click.echo(piece)
