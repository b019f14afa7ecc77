"""What every engine hands back."""

from collections.abc import Callable
from typing import Literal, Protocol

import attrs

from tapesim.machine.cost import Cost

Stop = Literal["halted", "step-limit", "memory-limit", "out-of-memory"]
"""At "memory-limit" the tapes passed `max_memory`; at "out-of-memory" the system refused more."""


class TapeView(Protocol):
    """Read access to a tape. Position 0 is where the head began."""

    @property
    def head(self) -> int: ...

    @property
    def span(self) -> range:
        """The positions that held input or were visited. All others are blank."""

    def read(self, start: int, stop: int) -> bytes:
        """The symbols from `start` up to `stop`, for any positions."""


@attrs.frozen
class TapeCopy:
    """A `TapeView` that outlives its run, and can be sent to another process."""

    head: int
    span: range
    cells: bytes = attrs.field(repr=False)
    """The symbols at the positions of `span`."""

    @classmethod
    def of(cls, tape: TapeView) -> "TapeCopy":
        return cls(tape.head, tape.span, tape.read(tape.span.start, tape.span.stop))

    def read(self, start: int, stop: int) -> bytes:
        zero = -self.span.start
        return read_within(self.span, lambda a, b: self.cells[zero + a : zero + b], start, stop)


class TapePart:
    """Some of a tape's cells, left where they are. Another process gets a `TapeCopy` of them."""

    def __init__(self, tape: TapeView, span: range) -> None:
        self.head, self.span, self._tape = tape.head, span, tape

    def read(self, start: int, stop: int) -> bytes:
        return read_within(self.span, self._tape.read, start, stop)

    def __reduce__(self) -> tuple[object, ...]:
        return TapeCopy, (self.head, self.span, self.read(self.span.start, self.span.stop))


def read_within(span: range, read: Callable[[int, int], bytes], start: int, stop: int) -> bytes:
    """What `read` gives for the positions in `span`, and blanks for the others."""
    first, last = max(start, span.start), min(stop, span.stop)
    if first >= last:
        return bytes(max(stop - start, 0))
    return bytes(first - start) + read(first, last) + bytes(stop - last)


@attrs.frozen
class Execution:
    """A machine where it stopped. One that halts at exactly the step limit has halted."""

    stop: Stop
    state: int
    cost: Cost
    tapes: tuple[TapeView, ...]
    seconds: float
    """The simulation alone, without compiling."""
    operands: tuple[tuple[str, tuple[int, ...]], ...] = ()
    """If asked for: the name and the operands' lengths of each tally that has operands."""
