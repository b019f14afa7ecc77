"""What a command writes: the files that its options name, and standard output."""

import os
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any, TextIO, cast

import click

from tapesim.machine.errors import InputError
from tapesim.report.overwriting import is_same_file, reserved


def announce(path: Path, *, added_to: bool = False) -> Path:
    """The command will write `path`, which may be no input of it unless it is only `added_to`."""
    # The outermost context is closed even if a later option is refused.
    context = click.get_current_context().find_root()
    others = context.meta.setdefault(__name__, [])
    if any(is_same_file(path, other) for other in others):
        raise InputError(f"{path} would be overwritten; give each file a name of its own")
    others.append(path)
    if not added_to:
        context.with_resource(reserved(path))
    if sys.stdout and sys.stderr:
        context.with_resource(redirect_stdout(cast(TextIO, _OutlivingItsReader(sys.stdout))))
        context.with_resource(redirect_stderr(cast(TextIO, _OutlivingItsReader(sys.stderr))))
    return path


class _OutlivingItsReader:
    """A stream that carries on when its pipe closes, as after `| head`: files are yet to come."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        # Given the buffer, click would write to that in an ASCII locale, and pass this by.
        if name == "buffer":
            raise AttributeError(name)
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
            self._stream.flush()
        except BrokenPipeError:
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
        return len(text)


def encode_for(format: str) -> str:
    """CSV and the like are data, so in a file or a pipe they are UTF-8, whatever the locale."""
    if format != "text" and hasattr(sys.stdout, "reconfigure") and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    return format
