"""The command line: a thin layer over the Python API."""

import functools
import importlib
import os
import re
import sys
import warnings
from collections import Counter
from collections.abc import Sequence
from typing import NoReturn

import click

from tapesim.cli.collector import collect_seldom
from tapesim.machine.errors import InputError, LimitError, TapesimError, TapesimWarning, warn
from tapesim.notation.messages import suggestion

# Each command is the function of its own name in the module named here.
_COMMANDS = {
    "list": "listing",
    "run": "run",
    "check": "check",
    "compare": "compare",
    "fit": "fit",
    "report": "report",
    "models": "models",
    "claims": "claims",
    "predict": "predict",
    "profile": "profile",
    "trace": "trace",
    "watch": "watch",
    "simulate": "simulate",
    "export": "export",
}


class _Commands(click.Group):
    """Imports only the command that is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if not (module := _COMMANDS.get(cmd_name)):
            hint = suggestion(cmd_name, _COMMANDS, "see `tapesim --help`")
            raise InputError(f"there is no command {cmd_name!r}; {hint}")
        command: click.Command = getattr(importlib.import_module(f"{__name__}.{module}"), module)
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, words = super().resolve_command(ctx, args)
        if command and not ctx.resilient_parsing:
            _warn_of_repeats(command, words)
        return name, command, words


def _warn_of_repeats(command: click.Command, words: list[str]) -> None:
    """Click keeps the last value of an option, and drops the others without a word."""
    lenient = click.Context(command, resilient_parsing=True, ignore_unknown_options=True)
    _, _, given = command.make_parser(lenient).parse_args(list(words))
    for option, count in Counter(given).items():
        if (
            count > 1
            and isinstance(option, click.Option)
            and not (option.multiple or option.is_flag)
        ):
            warn(f"{max(option.opts, key=len)} is given {count} times, and only the last counts")


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="tapesim")
def commands() -> None:
    """Exact step counts for algorithms on a multitape Turing machine.

    Start with `tapesim list`, `tapesim run schonhage 1e6` or `tapesim compare sieves`.
    """


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Exits 1 for a wrong answer or a failure, 2 for bad input, 3 at a limit, 130 on Ctrl-C."""
    if arguments is None:  # The process is the command's own.
        collect_seldom()
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.simplefilter("always", TapesimWarning)
        # An old matplotlib with a new pyparsing is nothing that the user can mend here.
        warnings.filterwarnings("ignore", "", DeprecationWarning, "matplotlib|pyparsing")
        show_once = functools.cache(lambda text: click.echo(f"warning: {text}", err=True))
        warnings.showwarning = lambda message, *place: show_once(str(message))
        sys.exit(_status(arguments))


def _status(arguments: Sequence[str] | None) -> int:
    try:
        return int(commands.main(arguments, "tapesim", standalone_mode=False) or 0)
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return 2
    except click.NoSuchOption as error:
        if re.match(r"-[0-9.]", error.option_name):
            return _fail("a number is negative; the machines take whole numbers from 0 up", 2)
        return _fail(error.format_message(), 2)
    except click.ClickException as error:
        return _fail(" ".join(error.format_message().split()), 2)
    except InputError as error:
        return _fail(error, 2)
    except LimitError as error:
        return _fail(error, 3)
    except TapesimError as error:
        return _fail(error, 1)
    except MemoryError:
        return _fail("out of memory", 3)
    except OSError as error:
        # What is left in the buffer would fail again when Python exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        return _fail(error, 1)
    except (click.Abort, KeyboardInterrupt):
        return _fail("interrupted", 130)


def _fail(message: object, status: int) -> int:
    click.echo(f"tapesim: {message}", err=True)
    return status
