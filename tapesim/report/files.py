"""Writes the files that a user asks for."""

import contextlib
import os
import re
import shutil
import sys
from collections.abc import Iterable
from pathlib import Path

from tapesim.machine.errors import InputError
from tapesim.report.overwriting import require_unread


def writable(name: str | os.PathLike[str]) -> Path:
    """A path that can be written. Check it before the work, so that none is lost."""
    path = Path(os.path.expanduser(name))
    if os.path.isdir(path):
        raise InputError(f"cannot write {path}: it is a folder")
    if not os.path.isdir(path.parent):
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    if _descriptor(path) is not None:
        return path
    if not os.access(path if os.path.exists(path) else path.parent, os.W_OK):
        raise InputError(f"cannot write {path}: permission denied")
    return path


def write_file(name: str | os.PathLike[str], pieces: Iterable[bytes]) -> None:
    """Replace a file whole or not at all. A pipe, a device or an open stream is written through."""
    path = writable(name)
    require_unread(path)
    target = Path(os.path.realpath(path))
    try:
        if (descriptor := _descriptor(path)) is not None:
            _continue_stream(descriptor, pieces)
        elif (path.exists() and not path.is_file()) or not os.access(target.parent, os.W_OK):
            with path.open("wb") as file:
                file.writelines(pieces)
        else:
            _replace(target, pieces)
    except BrokenPipeError:
        pass  # The reader has had enough, as `head` does.
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _descriptor(path: Path) -> int | None:
    """The open stream that `path` names. Opening it anew would empty a log that it appends to."""
    numbered = re.fullmatch(r"/(?:dev|proc/self)/fd/([0-9]{1,6})", os.fspath(path))
    for descriptor in (int(numbered[1]),) if numbered else (1, 2):
        with contextlib.suppress(OSError):
            if os.path.samestat(os.stat(path), os.fstat(descriptor)):
                return descriptor
    return None


def _continue_stream(descriptor: int, pieces: Iterable[bytes]) -> None:
    for stream in filter(None, (sys.stdout, sys.stderr)):
        stream.flush()
    with open(descriptor, "wb", closefd=False) as file:
        file.writelines(pieces)


def _replace(path: Path, pieces: Iterable[bytes]) -> None:
    draft = path.with_name(f".{os.urandom(6).hex()}.part")
    try:
        with draft.open("wb") as file:
            file.writelines(pieces)
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
