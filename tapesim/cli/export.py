from pathlib import Path
from typing import Any

import click

from tapesim.api import exchange
from tapesim.cli import machine_options, options
from tapesim.formats.saving import FORMATS
from tapesim.notation.messages import counted
from tapesim.runs.targets import is_algorithm


def _words(text: str) -> list[str]:
    """Splits at the spaces that are outside brackets."""
    words: list[str] = []
    depth = 0
    for piece in text.split():
        words.append(f"{words.pop()} {piece}" if depth > 0 else piece)
        depth += sum(map(piece.count, "([")) - sum(map(piece.count, ")]"))
    return words


@click.command(cls=options.WithInputs)
@click.argument("target", metavar="ALGORITHM|FILE")
@click.option("-o", "--output", type=options.NEW_FILE, required=True, help="The file to write.")
@click.option(
    "--to",
    metavar="FORMAT",
    help=f"{', '.join(FORMATS)}. Default: tapesim, unless the file ends in .jff, .dot or .gv.",
)
@options.input_options
@machine_options.text_options
@click.option(
    "--for",
    "runs",
    metavar="INPUT",
    multiple=True,
    help="Keep only the rules used on this input: an algorithm's arguments with spaces between, "
    "or a machine file's first tape. Repeat it for more runs.",
)
@options.build_options
@options.limit_options
def export(
    target: str,
    output: Path,
    inputs: tuple[str, ...],
    texts: tuple[str, ...],
    input_file: str | None,
    runs: tuple[str, ...],
    **keywords: Any,
) -> None:
    """Write a machine's table to a file, for tapesim, another simulator or Graphviz.

    With no input, the whole table is written. With inputs, only the rules that they use are,
    and the file is marked as partial: that is for formats without wildcards, in which the
    whole table would be enormous.
    """
    used_on = [_words(run) if is_algorithm(target) else [run] for run in runs]
    if given := machine_options.one_input(target, inputs, texts, input_file):
        used_on.append(list(given))
    machine = exchange.export(target, output, used_on=used_on, **keywords)
    whole = not used_on and keywords["size"] is None
    extent = "the whole table" if whole else "a partial table, right only for the inputs given"
    click.echo(f"wrote {output}: {counted(len(machine.states), 'state')}, {extent}", err=True)
