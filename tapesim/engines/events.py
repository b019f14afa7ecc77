"""What a rule's events do to the open phases and tallies."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from tapesim.engines.execution import TapeView
from tapesim.machine.cost import UNNAMED_PHASE
from tapesim.machine.table import Event, Machine


class OpenPhases(NamedTuple):
    depth: int = 0
    outermost: str = UNNAMED_PHASE

    def after(self, events: Iterable[Event]) -> "OpenPhases":
        depth, outermost = self
        for event in events:
            if event.kind == "enter-phase":
                depth, outermost = depth + 1, outermost if depth else event.name
            elif event.kind == "leave-phase":
                depth, outermost = (depth - 1, outermost) if depth > 1 else OpenPhases()
        return OpenPhases(depth, outermost)


def open_tallies(depths: Counter[str], events: Iterable[Event]) -> list[Event]:
    """Apply `events` to each tally's depth, and return those that count."""
    counted = []
    for event in events:
        if event.kind == "enter-tally":
            if not depths[event.name]:
                counted.append(event)
            depths[event.name] += 1
        elif event.kind == "leave-tally" and depths[event.name]:
            depths[event.name] -= 1
    return counted


def operand_length(machine: Machine, tape: TapeView) -> int:
    """How many binary digits lie in a row from the head leftwards."""
    digits = bytes(index for index, name in enumerate(machine.alphabet) if name in ("0", "1"))
    stop, window = tape.head + 1, 64
    while True:
        start = max(stop - window, tape.span.start)
        rest = tape.read(start, stop).rstrip(digits)
        if rest or start == tape.span.start:
            return stop - start - len(rest)
        window *= 8
