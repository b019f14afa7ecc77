"""Asks Linux for the pages that the heads are about to come to.

Left to itself it supplies a page when a head reads it, and another when the head writes there. On a
machine that visits many cells, that is a quarter of the time. Asked, it supplies each page once,
and can do so on a second core.
"""

import ctypes
import mmap
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache

_POPULATE_WRITE = 23
"""Linux before 5.14 refuses this, which does no harm."""


@contextmanager
def supplying(stretches: Sequence[range], *, beside: bool) -> Iterator[None]:
    """The stretches are of addresses, and must stay where they are until the block ends."""
    thread = None
    if stretches and sys.platform == "linux":
        thread = threading.Thread(target=_supply, args=[stretches], name="tapesim pages")
        if not (beside and _started(thread)):
            thread = None
            _supply(stretches)
    try:
        yield
    finally:
        if thread:
            thread.join()


def _started(thread: threading.Thread) -> bool:
    try:
        thread.start()
    except RuntimeError:
        return False
    return True


def _supply(stretches: Sequence[range]) -> None:
    for stretch in stretches:
        first = stretch.start - stretch.start % mmap.PAGESIZE
        _madvise()(first, stretch.stop - first, _POPULATE_WRITE)


@cache
def _madvise() -> Callable[[int, int, int], int]:
    """Unlike `mmap`'s own, this lets go of Python's lock."""
    function = ctypes.CDLL(None).madvise
    function.argtypes = ctypes.c_void_p, ctypes.c_size_t, ctypes.c_int
    return function
