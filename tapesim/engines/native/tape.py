"""A tape as native code uses it: a byte for each cell, in a buffer with blank room at both ends.

The room is address space only. The system supplies a page when a head first comes to it. It is
not asked for huge pages: in a virtual machine that returns free memory to its host, they can cost
four times as much as small ones.
"""

import ctypes
import mmap
import sys
from array import array
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from tapesim.engines.native.context import HEAD, HIGHEST, LEFTMOST, LEFTS, LOWEST, tape_word

OVERHANG = 256
"""Vector code looks this far beyond a head, at most."""
CHUNK = 1 << 21
"""Buffers are copied this much at a time."""


class NativeTape:
    def __init__(self, context: "array[int]", tape: int, cells: bytes, room: int) -> None:
        self._context, self._words = context, tape_word(tape)
        self._input_length = len(cells)
        self._leftmost = self._rightmost = 0  # Before the present reach.
        self._buffer = _allocate(len(cells) + 2 * (room + OVERHANG) + 1)
        self._zero = room + OVERHANG  # Where position 0 is in the buffer.
        self._buffer[self._zero : self._zero + len(cells)] = cells
        self._origin = _address(self._buffer) + self._zero  # Where it is in memory.
        for word in (HEAD, LOWEST, HIGHEST, LEFTMOST):
            context[self._words + word] = self._origin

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
        return range(visited.start, max(visited.stop, self._input_length))

    def read(self, start: int, stop: int) -> bytes:
        first, last = max(start, -self._zero), min(stop, len(self._buffer) - self._zero)
        if first >= last:
            return bytes(max(stop - start, 0))
        cells = self._buffer[self._zero + first : self._zero + last]
        return bytes(first - start) + cells + bytes(stop - last)

    def reset_reach(self) -> None:
        visited, context, words = self.visited, self._context, self._words
        self._leftmost, self._rightmost = visited.start, visited.stop - 1
        context[words + LEFTMOST] = self._origin + visited.start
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

    def _regrow(self, size: int, zero: int) -> None:
        if zero == self._zero and sys.platform == "linux":
            with _out_of_memory():
                self._buffer.resize(size)  # Moves pages, not cells.
        else:
            self._move(_allocate(size), zero)
        origin = _address(self._buffer) + zero
        for word in (HEAD, LOWEST, HIGHEST, LEFTMOST):
            self._context[self._words + word] += origin - self._origin
        self._zero, self._origin = zero, origin

    def _move(self, buffer: mmap.mmap, zero: int) -> None:
        """Copy the cells, giving old pages back on the way so that they are never held twice."""
        span, old = self.span, self._buffer
        first, last, shift = self._zero + span.start, self._zero + span.stop, zero - self._zero
        for chunk in range(first - first % CHUNK, last, CHUNK):
            start, stop = max(chunk, first), min(chunk + CHUNK, last)
            buffer[start + shift : stop + shift] = old[start:stop]
            if stop < last:
                _give_back(old, chunk, CHUNK)
        self._buffer = buffer


def _allocate(size: int) -> mmap.mmap:
    with _out_of_memory():
        if sys.platform == "win32":
            return mmap.mmap(-1, size)
        return mmap.mmap(-1, size, flags=mmap.MAP_PRIVATE)


@contextmanager
def _out_of_memory() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise MemoryError from error


def _address(buffer: mmap.mmap) -> int:
    return ctypes.addressof(ctypes.c_char.from_buffer(buffer))


def _give_back(buffer: mmap.mmap, start: int, length: int) -> None:
    if sys.platform != "win32":
        with suppress(OSError):
            buffer.madvise(mmap.MADV_DONTNEED, start, length)
