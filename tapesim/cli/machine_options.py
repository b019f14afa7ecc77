"""The input of the commands that take a machine file as well as an algorithm."""

from collections.abc import Sequence

import click

from tapesim.cli.options import together
from tapesim.formats.loading import load
from tapesim.formats.text import read_text
from tapesim.machine.errors import InputError, warn
from tapesim.registry.catalogue import find
from tapesim.runs.targets import is_algorithm

text_options = together(
    click.option(
        "--input",
        "texts",
        metavar="TEXT",
        multiple=True,
        help="What a machine file finds on its first tape. Repeat it for the next tapes.",
    ),
    click.option(
        "--input-file", metavar="FILE", help="Take those texts from a file, one line a tape."
    ),
)


def tape_texts(texts: Sequence[str], input_file: str | None) -> Sequence[str]:
    if input_file is None:
        return texts
    if texts:
        raise InputError("give either --input or --input-file, not both")
    if not (text := read_text(input_file).rstrip()):
        warn(f"{input_file} is empty, so the tapes start blank")
    return [line.strip() for line in text.split("\n")]


def one_input(
    target: str, numbers: Sequence[str], texts: Sequence[str], input_file: str | None
) -> Sequence[str]:
    """The two are kept apart, since 100 is a hundred to one and three symbols to the other."""
    texts = tape_texts(texts, input_file)
    if not is_algorithm(target):
        if numbers:
            load(target)  # A file that cannot be read is the first thing to mend.
            raise InputError(f"{target} is a machine file, so give its tape as --input TEXT")
        return texts
    if texts:
        find(target)  # A mistyped name is the likelier fault.
        raise InputError(f"{target} is an algorithm, so it takes numbers or --size, not --input")
    return numbers


def warn_of_limit(outcome: str | None, steps: int) -> None:
    if outcome == "step-limit":
        warn(f"the machine has not halted after {steps:,} steps; --max-steps sets the limit")
