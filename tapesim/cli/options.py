"""The options that several commands share. Each passes on the keyword that the API takes."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from tapesim.machine.errors import InputError
from tapesim.report.table import FORMATS
from tapesim.study.job import ENGINES
from tapesim.study.numbers import parse_bytes, parse_number, quoted

Command = TypeVar("Command", bound=Callable[..., Any])


def together(*decorators: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


class Parsed(click.ParamType[Any]):
    """A value that a function reads from text, raising InputError if it cannot."""

    def __init__(self, name: str, parse: Callable[[str], object]) -> None:
        self.name, self.parse = name, parse

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self.parse(value) if isinstance(value, str) else value
        except InputError as error:
            raise InputError(f"{param.opts[-1]}: {error}" if param else str(error)) from None


def writable(text: str) -> Path:
    """A path that can be written. It is checked before the work, so that none is lost."""
    path = Path(text).expanduser()
    if os.path.isdir(path):
        raise InputError(f"cannot write {path}: it is a folder")
    if not os.path.isdir(path.parent):
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    if not os.access(path if os.path.exists(path) else path.parent, os.W_OK):
        raise InputError(f"cannot write {path}: permission denied")
    return path


def _assignment(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not name or not value:
        raise InputError(f"{quoted(text)} is not NAME=VALUE")
    return name, value


NUMBER = Parsed("number", parse_number)
NEW_FILE = Parsed("file", writable)

format_option = click.option(
    "--format", type=click.Choice(FORMATS), default="text", help="How to print the results."
)
engine_option = click.option(
    "--engine",
    type=click.Choice(ENGINES),
    default="native",
    help="Native code (the default), or the slow Python that defines the model.",
)
max_steps_option = click.option("--max-steps", type=NUMBER, help="Stop at exactly this step.")
max_memory_option = click.option(
    "--max-memory",
    type=Parsed("bytes", parse_bytes),
    help="Stop when the tapes need more, such as 512M or 4G. Default: half of the memory.",
)
seed_option = click.option("--seed", type=NUMBER, help="The seed for random inputs. Default: 0.")

limit_options = together(max_steps_option, max_memory_option)
build_options = together(
    click.option("--multiplier", metavar="ALGORITHM", help="Build on this multiplication."),
    click.option("--sieve", metavar="ALGORITHM", help="Build on this prime sieve."),
    click.option(
        "--option",
        "options",
        type=Parsed("name=value", _assignment),
        multiple=True,
        callback=lambda context, parameter, pairs: dict(pairs),
        help="Set another compile-time option, such as digits=wide.",
    ),
)
input_options = together(
    click.argument("inputs", nargs=-1, metavar="[NUMBER|@FILE]..."),
    click.option(
        "--size", type=NUMBER, help="Draw an input: n, bits of each operand, or length of a list."
    ),
    seed_option,
)
