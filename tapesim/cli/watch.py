import os
import tempfile
import webbrowser
from pathlib import Path
from typing import Any

import click

from tapesim.api import watching
from tapesim.cli import machine_options, options


@click.command(cls=options.WithInputs)
@click.argument("target", metavar="ALGORITHM|FILE")
@options.input_options
@machine_options.text_options
@click.option(
    "-o",
    "--output",
    type=options.NEW_FILE,
    help="The HTML file to write. Default: a temporary one, which opens in the browser.",
)
@click.option("--from", "--start", "start", type=options.NUMBER, help="The first step. Default: 0.")
@click.option(
    "--steps", type=options.NUMBER, help=f"How many steps. Default: {watching.USUAL_STEPS:,}."
)
@options.build_options
@options.engine_option
@options.limit_options
def watch(
    target: str,
    inputs: tuple[str, ...],
    texts: tuple[str, ...],
    input_file: str | None,
    output: Path | None,
    **keywords: Any,
) -> None:
    """Write a web page that plays a run: its source, tapes and variables, step by step.

    The page is one file, and needs no network. An algorithm takes numbers or --size, as in `run`.
    A machine file takes --input, as in `simulate`.
    """
    given = machine_options.one_input(target, inputs, texts, input_file)
    keywords = {name: value for name, value in keywords.items() if value is not None}
    player = watching.watch(target, *given, **keywords)
    player.save(path := output or _temporary_file())
    rest = "" if player.outcome else " of a longer run; --from and --steps choose others"
    click.echo(f"wrote {path}: steps {player.start:,} to {player.stop:,}{rest}", err=True)
    if not (output or webbrowser.open(path.as_uri())):
        click.echo("no browser was found, so open that file in one", err=True)


def _temporary_file() -> Path:
    descriptor, name = tempfile.mkstemp(prefix="tapesim-", suffix=".html")
    os.close(descriptor)
    return Path(name)
