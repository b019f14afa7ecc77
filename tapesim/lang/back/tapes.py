"""Which tapes a function keeps its data on, and when it takes another."""

import itertools
from collections.abc import Iterable

import attrs

from tapesim.lang.tapes import Tape
from tapesim.machine.symbols import TAPES

FRAME = Tape(3)
DATA = (Tape(0), Tape(1), Tape(2))


def others(*taken: Tape) -> list[Tape]:
    """Tapes to use as scratch, best first. Those beyond the fourth come last."""
    return [tape for tape in map(Tape, range(TAPES + len(taken))) if tape not in taken]


class OutOfTapes(Exception):
    """The machine would need more tapes than it is allowed."""


@attrs.define
class Allowance:
    """Shared by all the functions of a machine."""

    limit: int | None
    used: int = TAPES

    def permits(self, tape: Tape) -> bool:
        return self.limit is None or tape.index < self.limit

    def use(self, tape: Tape) -> None:
        if not self.permits(tape):
            raise OutOfTapes
        self.used = max(self.used, tape.index + 1)


class Pool:
    """One function's data tapes."""

    def __init__(self, allowance: Allowance, given: Iterable[Tape] = (), optimises: bool = False):
        self.allowance = allowance
        self.tapes = sorted({*DATA, *given} - {FRAME}, key=lambda tape: tape.index)
        self.optimises = optimises
        """The function takes another tape rather than move a list back and forth. Code that is
        tuned by hand for four tapes does the opposite."""
        self.for_results: list[Tape] = []
        """In a recursion, where lists come back. A number beneath one would be dear to reach."""

    @property
    def _next(self) -> Tape:
        return next(t for t in map(Tape, itertools.count(TAPES)) if t not in self.tapes)

    def grow(self) -> Tape:
        if not self.allowance.permits(tape := self._next):
            raise OutOfTapes
        self.tapes.append(tape)
        return tape

    def grow_if_allowed(self) -> list[Tape]:
        return [self.grow()] if self.optimises and self.allowance.permits(self._next) else []

    def can_hold(self, count: int) -> bool:
        limit = self.allowance.limit
        return limit is None or count < limit
