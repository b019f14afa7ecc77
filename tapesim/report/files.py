"""Writes the files that a user asks for."""

import contextlib
import os
import shutil
from collections.abc import Iterable
from pathlib import Path

from tapesim.machine.errors import InputError


def writable(name: str | os.PathLike[str]) -> Path:
    """A path that can be written. Check it before the work, so that none is lost."""
    path = Path(os.path.expanduser(name))
    if os.path.isdir(path):
        raise InputError(f"cannot write {path}: it is a folder")
    if not os.path.isdir(path.parent):
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    if not os.access(path if os.path.exists(path) else path.parent, os.W_OK):
        raise InputError(f"cannot write {path}: permission denied")
    return path


def write_file(name: str | os.PathLike[str], pieces: Iterable[bytes]) -> None:
    """Replace a file whole or not at all. A pipe, a device or a link is written through."""
    path = writable(name)
    through = os.path.islink(path) or (os.path.exists(path) and not os.path.isfile(path))
    through = through or not os.access(path.parent, os.W_OK)
    target = path if through else path.with_name(f".{os.urandom(6).hex()}.part")
    try:
        with target.open("wb") as file:
            file.writelines(pieces)
        if not through:
            if path.exists():
                shutil.copymode(path, target)
            target.replace(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        if not through:
            with contextlib.suppress(OSError):
                target.unlink()
