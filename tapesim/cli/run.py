from pathlib import Path
from typing import Any

import click

from tapesim.api import runs
from tapesim.api.result import ANSWER_TEXT, RunStoppedError
from tapesim.cli import options
from tapesim.formats.suffixes import refuse_unless_text
from tapesim.machine.errors import InputError
from tapesim.registry.building import gather_options
from tapesim.report.table import Format


@click.command(cls=options.WithInputs)
@click.argument("algorithm")
@options.input_options
@options.problem_option
@options.build_options
@options.engine_option
@options.limit_options
@click.option(
    "--list-operands",
    "--multiplications",
    "list_operands",
    is_flag=True,
    help="List each multiplication, or other tallied operation, with its operands' lengths.",
)
@click.option("-o", "--output", type=options.NEW_FILE, help="Write the whole answer to this file.")
@click.option("--ir", is_flag=True, help="Print the compiler's intermediate form, and run nothing.")
@click.option("--stage", metavar="NAME", help="Print it as it is after this stage. Implies --ir.")
@options.format_option
def run(
    algorithm: str,
    inputs: tuple[str, ...],
    output: Path | None,
    ir: bool,
    stage: str | None,
    format: Format,
    **keywords: Any,
) -> None:
    """Run one algorithm, check its answer and show what it cost.

    ALGORITHM is a name from `tapesim list`, or path/to/file.py:function. A number may be
    1000000, 1_000_000, 1e6, 10^6, 2**20, 2^20-1 or 0xff. @FILE stands for the numbers in a file,
    and @FILE:2 for those in its second column. A function of your own may also take -5, True,
    "[1, 3]", "(1, 2)", "{1: 2}", a word, and keywords such as base=2.
    """
    if ir or stage is not None:
        if output:
            raise InputError("--ir runs nothing, so there is no answer for --output")
        choices = gather_options(keywords["multiplier"], keywords["sieve"], keywords["options"])
        click.echo(runs.intermediate_form(algorithm, inputs, choices, stage).rstrip())
        return
    if output:
        refuse_unless_text(output, ANSWER_TEXT)
    try:
        result = runs.run(algorithm, *inputs, **keywords)
    except RunStoppedError as stopped:
        click.echo(stopped.result.render(format))
        raise
    click.echo(result.render(format))
    if output:
        result.write_output(output)
