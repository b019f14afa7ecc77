"""Turns a graph into a table, folding all that lies between two steps into one rule.

A routine's graph is inlined many times, so its decision trees are listed once, as `_Way`s. For each
copy it is then only left to number the states and to put the caller before each origin.
"""

import itertools
from pathlib import PurePath
from typing import NamedTuple

from tapesim.lang.source import error_at
from tapesim.lang.table.graph import Exit, Fault, Halt, Inline, LabelNode, Node, Note, Step, Test
from tapesim.machine.errors import CompileError
from tapesim.machine.symbols import ALPHABET, TAPES
from tapesim.machine.table import FAULT, OWN_WORK, Event, Location, Machine, Origin, Rule, State

_Row = tuple[int | None, ...]
_new = tuple.__new__  # twice as quick as calling a named tuple's class


def flatten(start: LabelNode, tapes: int = TAPES) -> Machine:
    return _Table(tapes).machine(start)


class _Known:
    """What the tests since the last step have shown. Equal ones are the same object."""

    def __init__(self, read: _Row, excluded: frozenset[tuple[int, int]]) -> None:
        self.read, self.excluded = read, excluded
        self.ways: dict[Node, list[_Way]] = {}
        """From each node that has been reached knowing this much."""
        self.splits: dict[tuple[int, int], tuple[_Known | None, _Known | None]] = {}
        """For a test's tape and symbol, what is known after a yes and a no that can happen."""


class _Way(NamedTuple):
    """A path through tests and notes, to the first node of another kind."""

    known: _Known
    events: tuple[Event, ...]
    end: Node
    write: _Row | None
    """None unless the end is a step."""
    move: tuple[int, ...]


class _Copy:
    """One inlined copy of a routine's graph, or the graph outside all of them."""

    __slots__ = ("callers", "exits", "jumps", "name", "origin", "origins", "states")

    def __init__(self, inline: Inline | None) -> None:
        self.origin = inline.origin if inline else ()
        self.callers = {f"{at.routine}:{at.line}": None for at in self.origin if at != OWN_WORK}
        self.name = "/".join(self.callers)
        """Begins the name of each of its states."""
        self.exits = inline.exits if inline else {}
        self.states: dict[Node, int] = {}
        self.jumps: dict[Node, tuple[Node, _Copy, Location]] = {}
        self.origins: dict[int, Origin] = {}


class _Table:
    def __init__(self, tapes: int) -> None:
        self.tapes = tapes
        self.any: _Row = (None,) * tapes
        self.stay = (0,) * tapes
        self.nothing_known = _Known(self.any, frozenset())
        self.knowns: dict[object, _Known] = {}
        self.rows: dict[object, tuple[_Row, tuple[int, ...]]] = {}
        self.outside = _Copy(None)
        self.copies: dict[Inline, _Copy] = {}
        self.faults: dict[str, int] = {}
        self.waiting: list[tuple[str, Node, _Copy, Location]] = []
        # For the state in hand: its rules, what each knows, and whether it can halt.
        self.rules: list[Rule] = []
        self.reasons: list[_Known] = []
        self.can_halt = False

    def machine(self, start: LabelNode) -> Machine:
        self.state_at(start, self.outside)
        states, rules = [], self.rules
        for name, node, copy, place in self.waiting:  # grows as states are found
            self.add_rules(node, copy, place, self.nothing_known, (), ())
            if self.can_halt:
                rules[:], self.can_halt = self.without_defaults(), False
            states.append(_new(State, (name, tuple(rules))))
            del rules[:], self.reasons[:]
        return Machine._unchecked(tapes=self.tapes, alphabet=ALPHABET, states=tuple(states))

    def add_rules(
        self,
        node: Node,
        copy: _Copy,
        place: Location,
        known: _Known,
        before: tuple[Event, ...],
        passed: tuple[tuple[Node, _Copy], ...],
    ) -> None:
        """Lists the rules from `node` on. `passed` has the jumps' targets since the last step."""
        rules, reasons = self.rules, self.reasons
        while True:
            ways = known.ways.get(node) or self.list_ways(node, known)
            states, origins, last = copy.states, copy.origins, ways[-1]
            for way in ways:
                known, events, end, write, move = way
                events = before + events
                if write is not None:
                    step: Step = end  # type: ignore[assignment]
                    after = states.get(step.next)
                    if after is None:
                        after = self.state_at(step.next, copy)
                    origin = origins.get(id(step.origin))
                    if origin is None:
                        origin = origins[id(step.origin)] = copy.origin + step.origin
                    rules.append(_new(Rule, (known.read, write, move, after, events, origin)))
                    reasons.append(known)
                elif type(end) is Fault:
                    origin = copy.origin + end.origin
                    self.add_idle_rule(known, self.fault_state(end.reason, origin), events, origin)
                elif type(end) is Halt:
                    self.can_halt = True
                    if any(event.kind == "enter-tally" for event in events):
                        raise error_at(place, "a tally needs a step after it to be counted")
                else:
                    target, inside, at = copy.jumps.get(end) or self.jump(end, copy, place)
                    onward = (*passed, (node, copy))
                    if (target, inside) in onward:
                        # A loop with no step in it. As in Python, it runs for ever.
                        after = self.state_of(target, inside, at)
                        self.add_idle_rule(known, after, events, inside.origin or (at,))
                    elif way is last:  # without recursion, as such a chain may be long
                        node, copy, place, before, passed = target, inside, at, events, onward
                        break
                    else:
                        self.add_rules(target, inside, at, known, events, onward)
            else:
                return

    def add_idle_rule(
        self, known: _Known, after: int, events: tuple[Event, ...], origin: Origin
    ) -> None:
        self.rules.append(Rule(known.read, self.any, self.stay, after, events, origin))
        self.reasons.append(known)

    def list_ways(self, start: Node, at_start: _Known) -> list[_Way]:
        """A `yes` comes before its `no`, whose rule has a wildcard for the symbol."""
        ways = at_start.ways[start] = []
        waiting: list[tuple[Node, _Known, tuple[Event, ...]]] = [(start, at_start, ())]
        while waiting:
            node, known, events = waiting.pop()
            if type(node) is Test:
                yes, no = known.splits.get((node.tape, node.symbol)) or self.split(known, node)
                if no:
                    waiting.append((node.no, no, events))
                if yes:
                    waiting.append((node.yes, yes, events))
            elif type(node) is Note:
                waiting.append((node.next, known, (*events, node.event)))
            elif type(node) is Step:
                rows = self.rows.get(node.actions) or self.rows_of(node)
                ways.append(_new(_Way, (known, events, node, *rows)))
            else:
                ways.append(_new(_Way, (known, events, node, None, ())))
        return ways

    def split(self, known: _Known, test: Test) -> tuple[_Known | None, _Known | None]:
        tape, symbol, read = self.checked(test.tape), test.symbol, known.read
        if read[tape] is None and (tape, symbol) not in known.excluded:
            yes = self.known((*read[:tape], symbol, *read[tape + 1 :]), known.excluded)
            known.splits[tape, symbol] = yes, self.known(read, known.excluded | {(tape, symbol)})
        else:
            known.splits[tape, symbol] = (known, None) if read[tape] == symbol else (None, known)
        return known.splits[tape, symbol]

    def known(self, read: _Row, excluded: frozenset[tuple[int, int]]) -> _Known:
        key = read, excluded
        return self.knowns.get(key) or self.knowns.setdefault(key, _Known(read, excluded))

    def rows_of(self, step: Step) -> tuple[_Row, tuple[int, ...]]:
        write, move = list(self.any), list(self.stay)
        for tape, written, moved in step.actions:
            write[self.checked(tape)], move[tape] = written, moved
        rows = self.rows[step.actions] = tuple(write), tuple(move)
        return rows

    def checked(self, tape: int) -> int:
        if tape >= self.tapes:
            raise CompileError(
                f"a routine uses Tape({tape}), but the machine has {self.tapes} tapes: "
                "take the tape as a parameter"
            )
        return tape

    def jump(self, start: Node, origin: _Copy, place: Location) -> tuple[Node, _Copy, Location]:
        """Follows labels, calls and returns. Gives the last label's place too."""
        node, copy, passed = start, origin, set()
        while True:
            if type(node) is LabelNode:
                if copy is self.outside:
                    if node in passed:
                        break
                    passed.add(node)
                assert node.target is not None
                place, node = node.place, node.target
            elif type(node) is Inline:
                copy = self.copies.get(node) or self.copies.setdefault(node, _Copy(node))
                node = node.entry
            elif type(node) is Exit:
                node, copy = copy.exits[node.result], self.outside
            else:
                break
        origin.jumps[start] = node, copy, place
        return node, copy, place

    def state_at(self, label: LabelNode, copy: _Copy) -> int:
        target = label.target
        if type(target) is Test or type(target) is Step:
            state = self.state_of(target, copy, label.place)
        else:
            state = self.state_of(*self.jump(label, copy, label.place))
        copy.states[label] = state
        return state

    def state_of(self, node: Node, copy: _Copy, place: Location) -> int:
        state = copy.states.get(node)
        if state is None:
            own = f"{place.routine}:{place.line}"
            name = copy.name if own in copy.callers else f"{copy.name}/{own}".lstrip("/")
            state = copy.states[node] = len(self.waiting)
            self.waiting.append((name, node, copy, place))
        return state

    def fault_state(self, reason: str, origin: Origin) -> int:
        place = origin[0]
        name = f"{FAULT}{reason} ({PurePath(place.file).name}:{place.line})"
        if name not in self.faults:
            self.faults[name] = len(self.waiting)
            self.waiting.append((name, Halt(), self.outside, place))
        return self.faults[name]

    def without_defaults(self) -> list[Rule]:
        """Spells the wildcards out, so that none catches the symbols on which the state halts."""
        rules = []
        for rule, known in zip(self.rules, self.reasons, strict=True):
            tested = {tape for tape, _ in known.excluded}
            choices = [
                [s for s in range(len(ALPHABET)) if (tape, s) not in known.excluded]
                if symbol is None and tape in tested
                else [symbol]
                for tape, symbol in enumerate(rule.read)
            ]
            rules += [rule._replace(read=read) for read in itertools.product(*choices)]
        return rules
