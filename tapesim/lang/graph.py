"""What both levels of the language compile to: a graph in which only `Step` costs anything.

A state of the machine is a node that a step leads to. Its rules are the ways from there,
through tests and notes, to the next step.
"""

from collections.abc import Hashable, Mapping
from typing import TypeAlias

import attrs

from tapesim.machine.table import Event, Location, Origin


@attrs.define(eq=False)
class Label:
    """A place to jump to, filled in later. Every cycle passes through one."""

    place: Location
    target: "Node | None" = None


@attrs.frozen(cache_hash=True)
class Test:
    tape: int
    symbol: int
    yes: "Node"
    no: "Node"


@attrs.frozen(cache_hash=True)
class Step:
    actions: tuple[tuple[int, int | None, int], ...]
    """For each head that acts: its tape, the symbol that it writes if any, and its move."""
    next: Label
    origin: Origin


@attrs.frozen(cache_hash=True)
class Note:
    event: Event
    next: "Node"


@attrs.frozen
class Exit:
    """Leaves a routine's graph, with what the routine returned."""

    result: Hashable


@attrs.frozen(eq=False)
class Inline:
    """A copy of a routine's graph, and where to go on for each of its results."""

    entry: "Node"
    exits: Mapping[Hashable, "Node"]
    origin: Origin
    note: str = ""
    """Serves as the note of each `Fault` inside the routine."""


@attrs.frozen
class Fault:
    """Stops the machine in a state that names the reason."""

    reason: str
    origin: Origin
    note: str = ""
    """Tells fault states apart. If there is one, it ends the state's name, after a newline."""


@attrs.frozen
class Halt:
    pass


Node: TypeAlias = Label | Test | Step | Note | Exit | Inline | Fault | Halt
