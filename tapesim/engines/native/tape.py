"""A tape as native code uses it: a byte for each cell, in a buffer with blank room at both ends.

The room is address space only. The system supplies a page when a head first comes to it. It is
not asked for huge pages: in a virtual machine that returns free memory to its host, they can cost
four times as much as small ones.
"""

import ctypes
import mmap
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from tapesim.engines.execution import read_within
from tapesim.engines.native.context import HEAD, HIGHEST, LEFTMOST, LEFTS, LOWEST, tape_word

OVERHANG = 256
"""Vector code looks this far beyond a head, at most."""
CHUNK = 1 << 21
"""Buffers are copied this much at a time."""
LEAST_GROWTH = 1 << 15
"""Cells in one burst, below which it does not pay to ask for more."""

T = TypeVar("T")


class NativeTape:
    def __init__(self, context: memoryview, tape: int, cells: bytes, head: int, room: int) -> None:
        self._context, self._words = context, tape_word(tape)
        self._input = range(-head, len(cells) - head)
        self._leftmost = self._rightmost = 0  # Before the present reach.
        self._last_span = self._supplied = self._input
        self._buffer = allocate(len(cells) + 2 * (room + OVERHANG) + 1)
        self._zero = room + OVERHANG + head  # Where position 0 is in the buffer.
        self._buffer[self._zero - head : self._zero + self._input.stop] = cells
        self._origin = buffer_address(self._buffer) + self._zero  # Where it is in memory.
        for word in (HEAD, LOWEST, HIGHEST):
            context[self._words + word] = self._origin
        context[self._words + LEFTMOST] = self._origin - head

    @property
    def head(self) -> int:
        return self._context[self._words + HEAD] - self._origin

    @property
    def symbol(self) -> int:
        return self._buffer[self._zero + self.head]

    @property
    def moves(self) -> int:
        return 2 * self._context[self._words + LEFTS] + self.head

    @property
    def reach(self) -> range:
        context, words, origin = self._context, self._words, self._origin
        return range(context[words + LOWEST] - origin, context[words + HIGHEST] - origin + 1)

    @property
    def visited(self) -> range:
        reach = self.reach
        return range(min(self._leftmost, reach.start), max(self._rightmost + 1, reach.stop))

    @property
    def span(self) -> range:
        visited = self.visited
        return range(min(visited.start, self._input.start), max(visited.stop, self._input.stop))

    def read(self, start: int, stop: int) -> bytes:
        buffer, zero = self._buffer, self._zero
        held = range(-zero, len(buffer) - zero)
        return read_within(held, lambda a, b: buffer[zero + a : zero + b], start, stop)

    def reset_reach(self) -> None:
        visited, context, words = self.visited, self._context, self._words
        self._leftmost, self._rightmost = visited.start, visited.stop - 1
        context[words + LEFTMOST] = self._origin + self.span.start
        context[words + LOWEST] = context[words + HIGHEST] = context[words + HEAD]

    def reserve(self, steps: int, most_cells: int) -> None:
        """Make it safe to take `steps` steps. No more than `most_cells` will ever be added."""
        index, needed = self._zero + self.head, steps + OVERHANG
        short_left, short_right = index < needed, len(self._buffer) - index <= needed
        if not (short_left or short_right):
            return
        span = self.span
        growth = min(len(span), most_cells)
        while True:
            # A side that has not run short keeps its room, or the two would take turns.
            left, right = self._zero + span.start, len(self._buffer) - self._zero - span.stop
            left = 2 * needed + growth if short_left else left
            right = 2 * needed + growth if short_right else right
            try:
                self._regrow(left + len(span) + right, left - span.start)
                return
            except MemoryError:
                if growth <= len(span) // 16:
                    raise
                growth //= 2

    def fresh_memory(self, cells: int) -> list[range]:
        """The addresses of up to so many cells beyond each end that has grown since last asked."""
        span, last, supplied = self.span, self._last_span, self._supplied
        start, stop = min(span.start, supplied.start), max(span.stop, supplied.stop)
        first, end = start, stop
        if (growth := last.start - span.start) > LEAST_GROWTH:
            first = min(max(span.start - min(4 * growth, cells), -self._zero), start)
        if (growth := span.stop - last.stop) > LEAST_GROWTH:
            end = max(min(span.stop + min(4 * growth, cells), len(self._buffer) - self._zero), stop)
        self._last_span, self._supplied = span, range(first, end)
        stretches = (first, start), (stop, end)
        return [range(self._origin + a, self._origin + b) for a, b in stretches if a < b]

    def _regrow(self, size: int, zero: int) -> None:
        old = self._buffer
        if sys.platform == "linux":
            # Moves pages, not cells, and never needs room for both sizes.
            _or_out_of_memory(lambda: old.resize(size))
        else:
            self._buffer = allocate(size)
        if zero != self._zero or self._buffer is not old:
            self._move(old, zero - self._zero)
        origin = buffer_address(self._buffer) + zero
        for word in (HEAD, LOWEST, HIGHEST, LEFTMOST):
            self._context[self._words + word] += origin - self._origin
        self._zero, self._origin = zero, origin

    def _move(self, old: mmap.mmap, shift: int) -> None:
        """Move the cells to the right, the last first, so that they are never held twice."""
        first, last = self._zero + self.span.start, self._zero + self.span.stop
        for chunk in reversed(range(first - first % CHUNK, last, CHUNK)):
            start, stop = max(chunk, first), min(chunk + CHUNK, last)
            cells = old[start:stop]
            if not _give_back(old, chunk, CHUNK) and old is self._buffer:
                old[start:stop] = bytes(stop - start)
            self._buffer[start + shift : stop + shift] = cells


def allocate(size: int) -> mmap.mmap:
    if sys.platform == "win32":
        return _or_out_of_memory(lambda: mmap.mmap(-1, size))
    return _or_out_of_memory(lambda: mmap.mmap(-1, size, flags=mmap.MAP_PRIVATE))


def _or_out_of_memory(request: Callable[[], T]) -> T:
    """Not a `contextmanager`: on newer Pythons its error would keep the full tapes in memory."""
    try:
        return request()
    except OSError as error:
        raise MemoryError from error


def buffer_address(buffer: mmap.mmap) -> int:
    return ctypes.addressof(ctypes.c_char.from_buffer(buffer))


def _give_back(buffer: mmap.mmap, start: int, length: int) -> bool:
    """Whether the system took the pages. On Linux they are then blank."""
    if sys.platform != "win32":
        with suppress(OSError):
            buffer.madvise(mmap.MADV_DONTNEED, start, length)
            return True
    return False
