"""Saves what a user's code writes to files in a fork, which may be killed at any time.

A fork has a copy of each file's buffer. So the buffers are emptied before it starts, or their
text would be written twice, and after each call in it, or its own text would be lost.
"""

import contextlib
import gc
import io
import os
import stat
import sys
from collections.abc import Iterable
from concurrent.futures import wait
from typing import IO, Any, NamedTuple

from tapesim.sweeps.processes import in_background

_BUFFERED = io.BufferedWriter, io.BufferedRandom
_KINDS = frozenset({io.TextIOWrapper, *_BUFFERED})
_COMPRESSED = {
    "gzip": "GzipFile",
    "bz2": "BZ2File",
    "lzma": "LZMAFile",
    "compression.zstd": "ZstdFile",
}
_STUCK_SECONDS = 2


class OpenFiles(NamedTuple):
    ordinary: list[IO[Any]]
    any_compressed: bool
    """Two processes cannot both add to a compressed file."""


def open_files() -> OpenFiles:
    """The files that are open for writing, among the objects that are not frozen.

    It looks at each object only once, since a process that has built many tables has millions.
    """
    compressed = {getattr(sys.modules.get(at), name, None) for at, name in _COMPRESSED.items()}
    kinds = _KINDS | compressed
    found = [each for each in gc.get_objects() if type(each) in kinds]
    return OpenFiles(
        [file for file in found if type(file) in _KINDS and _is_ordinary(file)],
        any(type(file) in compressed and not file.closed and file.writable() for file in found),
    )


def flush(files: Iterable[IO[Any]]) -> None:
    for file in files:
        with contextlib.suppress(Exception):
            file.flush()


class ForkedFiles:
    """The files of this fork: those that it inherited, and those opened since."""

    def __init__(self, inherited: Iterable[IO[Any]]) -> None:
        self._files = [file for file in inherited if _is_ordinary(file) and _emptied(file)]

    def save(self) -> None:
        """Each object is looked at once, and then frozen."""
        gc.collect()
        self._files = [*filter(_is_ordinary, self._files), *open_files().ordinary]
        gc.freeze()
        flush(self._files)


def _is_ordinary(file: Any) -> bool:
    with contextlib.suppress(Exception):  # It may be closed, or detached.
        buffered = getattr(file, "buffer", file)
        if isinstance(buffered, _BUFFERED) and isinstance(buffered.raw, io.FileIO):
            return stat.S_ISREG(os.fstat(buffered.fileno()).st_mode)
    return False


def _emptied(file: IO[Any]) -> bool:
    """Drops what another thread wrote just before the fork, which is the parent's to save.

    False if that thread was inside a write, and so holds the file's lock for good.
    """
    descriptor = file.fileno()
    is_inheritable, kept = os.get_inheritable(descriptor), os.dup(descriptor)
    with open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), descriptor)
    try:
        return bool(wait([in_background(file.flush)], _STUCK_SECONDS).done)
    finally:
        os.dup2(kept, descriptor, is_inheritable)
        os.close(kept)
