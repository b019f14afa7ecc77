"""Keeps a command from writing over a file that it reads.

A user's program may import any module and open any file, so no list of inputs would be complete.
Python's audit events tell of each file as it is opened or run.
"""

import contextlib
import functools
import os
import stat
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import attrs

from tapesim.machine.errors import InputError

_Identity = tuple[int, int]
"""A regular file's device and inode, which are the same under all its names and links."""


@attrs.define
class _Output:
    path: Path
    identity: _Identity | None
    was_read: bool = False


_outputs: list[_Output] = []


@contextlib.contextmanager
def reserved(path: Path) -> Iterator[None]:
    """`path` is about to be replaced, so an attempt to read it ends the work at once."""
    output = _Output(path, _identity(path))
    if output.identity:
        _listen()
    _outputs.append(output)
    try:
        yield
    finally:
        _outputs.remove(output)


def require_unread(path: Path) -> None:
    """The last check before writing, in case a user's code has caught the refusal."""
    if not (identity := _identity(path)):
        return
    sources = (
        getattr(module, "__dict__", {}).get("__file__") for module in [*sys.modules.values()]
    )
    was_read = any(output.was_read for output in _outputs if output.identity == identity)
    if was_read or identity in map(_identity, sources):
        raise _refusal(path)


def is_same_file(path: Path, other: Path) -> bool:
    """Whether writing one would replace the other. Neither need exist."""
    if os.path.exists(path):
        return _identity(path) is not None and _identity(path) == _identity(other)
    return os.path.realpath(path) == os.path.realpath(other)


@functools.cache
def _listen() -> None:
    # A hook cannot be removed, so it is added once, and only when there is a file to lose.
    sys.addaudithook(_notice)


def _notice(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "open" and _outputs and not arguments[2] & os.O_WRONLY:
        identity = _identity(arguments[0])
    elif event == "exec" and _outputs:  # An import opens only the bytecode, if that is cached.
        identity = _identity(getattr(arguments[0], "co_filename", None))
    else:
        return
    for output in _outputs:
        if identity and output.identity == identity:
            output.was_read = True
            raise _refusal(output.path)


def _identity(path: Any) -> _Identity | None:
    try:
        status = os.stat(path)
    except (OSError, TypeError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def _refusal(path: Path) -> InputError:
    return InputError(f"{path} would be overwritten, but it is an input; write to another file")
