"""Reads a compiled machine's tapes as a debugger reads a stack: call by call, from the top down."""

from functools import lru_cache
from itertools import repeat
from typing import Any, NamedTuple

from tapesim.lang.back.debug_info import Point, Site, recording
from tapesim.lang.back.kinds import Kind
from tapesim.lang.back.path import Slot
from tapesim.lang.back.versions import RETURN_LABEL
from tapesim.lang.boundary.cells import parsed, put_together
from tapesim.lang.driver.build import compile_program
from tapesim.lang.host import generations
from tapesim.lang.ir.types import BLOCK
from tapesim.machine.symbols import ALPHABET
from tapesim.machine.table import Machine, Rule
from tapesim.player.replay import Replay
from tapesim.registry.building import Built

MOST_CALLS = 24
"""Of a deeper chain of calls, only the innermost are read."""

_TO_TEXT = bytes.maketrans(bytes(range(len(ALPHABET))), "".join(ALPHABET).encode())


class Entry(NamedTuple):
    """One value on a tape."""

    slot: Slot
    tape: int
    start: int
    stop: int
    value: Any
    """None for a Block, whose cells mean what its routines want."""


class Activation(NamedTuple):
    point: Point
    entries: list[Entry]


def with_debug_info(built: Built, tapes: int | None) -> Machine:
    """The same table, built anew."""
    generations.begin()
    with recording():
        return compile_program(
            built.algorithm.program, built.choose, built.interface, tapes
        ).machine


def site_of(rule: Rule) -> Site | None:
    """There is none while the input is read, the answer written or a return label taken off."""
    return site if isinstance(site := rule.origin[0], Site) else None


class Arrivals:
    """Tells from the sites that a run passes through when it stands at a `Point`."""

    def __init__(self, at_start: bool) -> None:
        self._is_lost = not at_start
        self._tree: object = None
        self._first: Site | None = None

    def at_point(self, site: Site | None) -> bool:
        """To be asked whenever the site changes."""
        tree = site and site.point.tree
        # A tree has no loop in it, so to be back at its first site is to begin it again.
        if tree is self._tree and site is not self._first:
            return False
        was_lost, self._is_lost = self._is_lost, False
        self._tree, self._first = tree, None if was_lost else site
        return site is not None and not was_lost


def unwind(point: Point | None, replay: Replay) -> list[Activation]:
    """Innermost first. It ends early at a value that is too long for the replay to hold."""
    tops = [head + 1 for head in replay.heads]
    calls: list[Activation] = []
    while point and len(calls) < MOST_CALLS:
        entries, caller = [], None
        for tape, slots in point.layout.items():
            for slot in reversed(slots):
                cells, stop = replay.cells[tape], tops[tape]
                start = tops[tape] = cells.rfind(_delimiter(slot.kind), 0, stop)
                if start < 0:
                    return calls
                value = _value(slot.kind, bytes(cells[start + 1 : stop]))
                first = replay.firsts[tape]
                entries.append(Entry(slot, tape, first + start, first + stop, value))
                if slot == RETURN_LABEL and value is not None and value < len(point.callers):
                    caller = point.callers[value]
        calls.append(Activation(point, entries))
        point = caller
    return calls


@lru_cache(maxsize=256)
def _delimiter(kind: Kind) -> int:
    return ALPHABET.index(kind.shape.delimiter.value)


@lru_cache(maxsize=256)
def _value(kind: Kind, cells: bytes) -> Any:
    if kind.type is BLOCK:
        return None
    text = cells.translate(_TO_TEXT).decode()
    text = text[::-1] if kind.is_mirrored else text
    try:
        if not kind.is_number and kind.item.is_number and "#" not in text:
            return list(map(int, text.split(",")[1:], repeat(2)))  # The usual case, done quickly.
        value = put_together(kind.type, iter([parsed(kind.type, text)]))
    except ValueError:  # A routine has the value in a form of its own.
        return None
    return value if kind.is_number else list(value)
