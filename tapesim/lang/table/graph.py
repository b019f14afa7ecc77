"""What both levels of the language compile to: a graph in which only `Step` costs anything.

A state of the machine is a node that a step leads to. Its rules are the ways from there,
through tests and notes, to the next step. Nodes are told apart by identity, and only a
label changes once it is made.
"""

from collections.abc import Hashable, Mapping
from typing import TypeAlias

import attrs

from tapesim.machine.table import Event, Location, Origin


@attrs.define(eq=False)
class LabelNode:
    """A place to jump to, filled in later. Every cycle passes through one."""

    place: Location
    target: "Node | None" = None


@attrs.define(eq=False)
class Test:
    tape: int
    symbol: int
    yes: "Node"
    no: "Node"


@attrs.define(eq=False)
class Step:
    actions: tuple[tuple[int, int | None, int], ...]
    """For each head that acts: its tape, the symbol that it writes if any, and its move."""
    next: LabelNode
    origin: Origin


@attrs.define(eq=False)
class Note:
    event: Event
    next: "Node"


@attrs.define(eq=False)
class Exit:
    """Leaves a routine's graph, with what the routine returned."""

    result: Hashable


@attrs.define(eq=False)
class Inline:
    """A copy of a routine's graph, and where to go on for each of its results."""

    entry: "Node"
    exits: Mapping[Hashable, "Node"]
    origin: Origin


@attrs.define(eq=False)
class Fault:
    """Stops the machine in a state that names the reason."""

    reason: str
    origin: Origin


@attrs.define(eq=False)
class Halt:
    pass


Node: TypeAlias = LabelNode | Test | Step | Note | Exit | Inline | Fault | Halt
