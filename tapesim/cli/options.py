"""The options that several commands share. Each passes on the keyword that the API takes."""

import re
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, TypeVar

import click

from tapesim.cli.outputs import announce, encode_for
from tapesim.machine.errors import InputError
from tapesim.notation.numbers import parse_bytes, parse_number, parse_seconds, parse_sizes, quoted
from tapesim.report.figures import plot_path
from tapesim.report.files import writable
from tapesim.report.plots import PANELS, check_panels
from tapesim.report.table import FORMATS
from tapesim.runs.families import INPUT_FAMILIES
from tapesim.runs.settings import ENGINES
from tapesim.runs.words import ShellWord
from tapesim.sweeps.ladder import AUTO

Command = TypeVar("Command", bound=Callable[..., Any])

if TYPE_CHECKING:
    _ParamType = click.ParamType[Any]
else:  # It takes no type argument before click 8.4.
    _ParamType = click.ParamType


def together(*decorators: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


class WithInputs(click.Command):
    """A command whose arguments may be negative, where click would take `-5` for an option."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        valued = [
            each for each in self.params if isinstance(each, click.Option) and not each.is_flag
        ]
        before_a_value = {name for option in valued for name in option.opts}
        words = [
            f"\0{word}" if re.match(r"-[0-9.]", word) and before not in before_a_value else word
            for before, word in zip(["", *args], args, strict=False)
        ]
        rest = super().parse_args(ctx, words)
        for name in (str(each.name) for each in self.params if isinstance(each, click.Argument)):
            if isinstance(given := ctx.params.get(name), tuple):
                ctx.params[name] = tuple(ShellWord(word.removeprefix("\0")) for word in given)
            elif isinstance(given, str):
                ctx.params[name] = given.removeprefix("\0")
        return rest


class Parsed(_ParamType):
    """A value that a function reads from text, raising InputError if it cannot."""

    def __init__(self, name: str, parse: Callable[[str], object]) -> None:
        self.name, self.parse = name, parse

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self.parse(value) if isinstance(value, str) else value
        except InputError as error:
            name = param and next((it for it in param.opts if it[:2] == "--"), param.opts[-1])
            raise InputError(f"{name}: {error}" if name else str(error)) from None


def _assignment(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not name or not value:
        raise InputError(f"{quoted(text)} is not NAME=VALUE")
    return name, value


def _settings(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    settings: dict[str, str] = {}
    for name, value in pairs:
        if settings.setdefault(name, value) != value:
            both = f"{quoted(settings[name])} and {quoted(value)}"
            raise InputError(f"--option {quoted(name)} is given twice, as {both}; choose one")
    return settings


NUMBER = Parsed("number", parse_number)
NEW_FILE = Parsed("file", lambda name: announce(writable(name)))
GROWING_FILE = Parsed("file", lambda name: announce(writable(name), added_to=True))

format_option = click.option(
    "--format",
    type=click.Choice(FORMATS),
    default="text",
    callback=lambda context, parameter, format: encode_for(format),
    help="How to print the results.",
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

problem_option = click.option(
    "--problem", metavar="NAME", help="Give a plain function this problem's inputs and oracle."
)

option_option = click.option(
    "--option",
    "options",
    type=Parsed("name=value", _assignment),
    multiple=True,
    callback=lambda context, parameter, pairs: _settings(pairs),
    help="Set another compile-time option, such as digits=wide.",
)

limit_options = together(max_steps_option, max_memory_option)
build_options = together(
    click.option("--multiplier", metavar="ALGORITHM", help="Build on this multiplication."),
    click.option("--sieve", metavar="ALGORITHM", help="Build on this prime sieve."),
    option_option,
    click.option("--tapes", type=NUMBER, help="Insist on this many tapes, such as 4."),
)
input_options = together(
    click.argument("inputs", nargs=-1, metavar="[VALUE|@FILE|NAME=VALUE]..."),
    click.option(
        "--size", type=NUMBER, help="Draw an input: n, bits of each operand, or length of a list."
    ),
    seed_option,
)
plot_option = click.option(
    "--plot",
    type=Parsed("file", lambda name: announce(plot_path(name))),
    help="Draw a plot: a .png, .svg or .pdf file.",
)
brief_option = click.option(
    "--brief", is_flag=True, help="Print one table, with a row for each algorithm."
)
plot_options = together(
    plot_option,
    click.option(
        "--panels",
        type=Parsed("names", check_panels),
        default=",".join(PANELS),
        show_default=True,
        help="What the plot shows.",
    ),
)
sizes_option = click.option(
    "--sizes",
    type=Parsed("sizes", lambda text: text if text == AUTO else parse_sizes(text)),
    help="Such as 2^10..2^20 (doubling), 1e3..1e6:x10, 10..90:+20, '100, 200, 500' or auto.",
)
batch_options = together(
    click.option(
        "--results",
        type=GROWING_FILE,
        help="Add each run to this file, and skip those already in it.",
    ),
    click.option(
        "--budget", type=Parsed("time", parse_seconds), help="Stop after 90s, 10m or 2h, say."
    ),
    click.option("-j", "--jobs", type=NUMBER, help="Runs at a time. Default: one for each core."),
)
sweep_options = together(
    sizes_option,
    seed_option,
    click.option(
        "--seeds", type=NUMBER, default=1, help="Draw this many random inputs at each size."
    ),
    problem_option,
    click.option(
        "--inputs",
        metavar="FAMILIES",
        multiple=True,
        help=f"Any of {', '.join(INPUT_FAMILIES)}; or FILE.py:NAME, a function of (size, rng).",
    ),
    click.option(
        "--vary",
        metavar="NAME=VALUES",
        multiple=True,
        help="Try each value of an option or a keyword, as in segment=16..4096. May be repeated.",
    ),
    batch_options,
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers."),
    build_options,
    engine_option,
    limit_options,
)
