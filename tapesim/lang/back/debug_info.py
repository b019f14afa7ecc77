"""Debug information: which value lies where on the tapes, for each rule of a machine.

It is gathered only within `recording()`. There, the first location in each rule's origin is a
`Site`, which equals the plain location, so the table is the same as in any other build.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING

import attrs

from tapesim.machine.table import Location

if TYPE_CHECKING:
    from tapesim.lang.back.path import Path, Slot
    from tapesim.lang.back.versions import Version
    from tapesim.lang.ir.instructions import Function


@attrs.frozen(eq=False)
class Point:
    """The start of a tree of instructions, or a call within one. Each head is on its top there."""

    function: Function
    place: Location
    layout: dict[int, list[Slot]]
    """For each tape, the function's own entries, bottom first."""
    callers: list[Point | None]
    """For each return label, the caller as it waits. None is the machine's entry."""
    tree: object
    """The same for all the points of one tree."""


class Site(Location):
    """One inlined routine."""

    point: Point
    """The last one before it."""


_callers: ContextVar[dict[int, list[Point | None]] | None] = ContextVar("callers", default=None)


@contextmanager
def recording() -> Iterator[None]:
    token = _callers.set(defaultdict(list))
    try:
        yield
    finally:
        _callers.reset(token)


def note_tree(path: Path, version: Version) -> None:
    if (callers := _callers.get()) is not None:
        function = version.placement.function
        path.point = Point(function, path.place, _layout(path), callers[id(version)], object())


def note_call(path: Path, callee: Version, absent: Collection[Slot]) -> None:
    """`path` has just returned. The `absent` entries are the results, and those that it lent."""
    if (callers := _callers.get()) is not None:
        point = path.point and attrs.evolve(path.point, place=path.place, layout=_layout(path))
        callers[id(callee)].append(point and attrs.evolve(point, layout=_layout(path, absent)))
        path.point = point


def site_of(path: Path) -> Location:
    if not path.point:
        return path.place
    site = Site(*path.place)
    site.point = path.point
    return site


def _layout(path: Path, absent: Collection[Slot] = ()) -> dict[int, list[Slot]]:
    return {t.index: [s for s in stack if s not in absent] for t, stack in path.layout.items()}
