"""What every engine hands back."""

from typing import Literal, Protocol

import attrs

from tapesim.machine.cost import Cost

Stop = Literal["halted", "step-limit", "memory-limit"]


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
