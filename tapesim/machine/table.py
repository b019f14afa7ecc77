"""A machine is a finite table of rules. Engines run it; the compiler and the readers make it.

Symbols and states are indices, and symbol 0 is the blank. Rules and states are named tuples
because a large machine has tens of thousands, and they are built at every start.
"""

import hashlib
from functools import cache, cached_property
from typing import Literal, NamedTuple

import attrs

from tapesim.machine.errors import InputError

FAULT = "fault: "
"""Begins the name of a state in which a compiled program halts because it cannot go on."""


class Event(NamedTuple):
    """A note for whoever watches a run. It fires just before its rule's step and costs nothing.

    Only the outermost scope counts: a phase inside a phase is part of the outer one, and a
    tally inside a tally of the same name is not counted.
    """

    kind: Literal["enter-phase", "leave-phase", "enter-tally", "leave-tally"]
    name: str
    operands: tuple[int, ...] = ()
    """For `enter-tally`: the tapes whose heads stand on the last digit of an operand."""


class Location(NamedTuple):
    """A line of source code, or of an imported machine file."""

    routine: str
    file: str
    line: int


Origin = tuple[Location, ...]
"""The inlined calls that lead to a step, outermost first."""

OWN_WORK = Location("own work", "", 0)
"""Follows the program's line in the origin of a step that only the compiler needs: one that
moves, copies, recounts or walks over a value, beyond what the table of costs allows for."""


class Rule(NamedTuple):
    """One step. In `read`, None matches any symbol; in `write`, it leaves the cell as it is."""

    read: tuple[int | None, ...]
    write: tuple[int | None, ...]
    move: tuple[int, ...]
    next: int
    events: tuple[Event, ...] = ()
    origin: Origin = ()


class State(NamedTuple):
    """The first rule that matches fires. With none, the machine halts, which is not a step."""

    name: str
    rules: tuple[Rule, ...]


@attrs.frozen(slots=False, repr=False)
class Machine:
    """A deterministic Turing machine on tapes that are infinite both ways."""

    tapes: int
    alphabet: tuple[str, ...]
    states: tuple[State, ...]
    start: int = 0
    accepting: frozenset[int] | None = None
    """The states in which a halt accepts, or None if the machine gives no verdict."""

    def __attrs_post_init__(self) -> None:
        if self.tapes < 1:
            raise InputError("a machine needs at least one tape")
        if not 1 <= len(self.alphabet) <= 256 or len(set(self.alphabet)) < len(self.alphabet):
            raise InputError("an alphabet needs 1 to 256 symbols, all different")
        rules = [rule for state in self.states for rule in state.rules]
        named = {self.start, *(self.accepting or ()), *(rule.next for rule in rules)}
        if unknown := named - set(range(len(self.states))):
            raise InputError(f"the machine has no state {min(unknown)}")
        symbols = {None, *range(len(self.alphabet))}
        for part, rows, allowed in (
            ("read", {rule.read for rule in rules}, symbols),
            ("write", {rule.write for rule in rules}, symbols),
            ("move", {rule.move for rule in rules}, {-1, 0, 1}),
        ):
            for row in rows:
                if len(row) != self.tapes or not set(row) <= allowed:
                    raise InputError(f"a rule of this machine cannot {part} {list(row)}")

    @classmethod
    def _unchecked(cls, **fields: object) -> "Machine":
        """For a table that the compiler made, which is too large to check at every start."""
        machine = object.__new__(cls)
        vars(machine).update({"start": 0, "accepting": None} | fields)
        return machine

    @cached_property
    def fingerprint(self) -> str:
        """Names the table: it changes with any rule, but not with names, lines or events."""
        # The text is the repr of (tapes, alphabet, start, each state's list of rule[:4]).
        spell = cache(repr)  # A table has few different rows.
        states = [
            ", ".join(
                [
                    f"({spell(read)}, {spell(write)}, {spell(move)}, {after})"
                    for read, write, move, after, _, _ in rules
                ]
            )
            for _, rules in self.states
        ]
        text = f"({self.tapes}, {self.alphabet!r}, {self.start}, [[{'], ['.join(states)}]])"
        return hashlib.sha256(text.encode()).hexdigest()[:16]

    def __repr__(self) -> str:
        return f"<Machine {self.fingerprint}: {self.tapes} tapes, {len(self.states)} states>"
