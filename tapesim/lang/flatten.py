"""Turns a graph into a table, folding all that lies between two steps into one rule."""

import itertools
from pathlib import PurePath

from tapesim.lang.graph import Exit, Fault, Halt, Inline, Label, Node, Note, Step, Test
from tapesim.lang.source import error_at
from tapesim.machine.symbols import ALPHABET, TAPES
from tapesim.machine.table import FAULT, Event, Location, Machine, Rule, State

LOOP_WITHOUT_STEP = "this loop can go round without taking a step"

_Read = tuple[int | None, ...]
_Excluded = tuple[tuple[int, int], ...]


def flatten(start: Label, tapes: int = TAPES) -> Machine:
    return _Table(start, tapes).machine()


class _Table:
    def __init__(self, start: Label, tapes: int) -> None:
        self.tapes = tapes
        self.any: _Read = (None,) * tapes
        self.numbers: dict[tuple[int, int], int] = {}
        self.waiting: list[tuple[str, Node, Inline | None]] = []
        self.faults: dict[str, int] = {}
        # For the state in hand: its rules, what each has ruled out, and whether it can halt.
        self.rules: list[Rule] = []
        self.exclusions: list[_Excluded] = []
        self.can_halt = False
        self.state_at(start, None)

    def machine(self) -> Machine:
        states = []
        for name, node, inline in self.waiting:  # grows as states are found
            self.rules, self.exclusions, self.can_halt = [], [], False
            self.walk(node, inline, self.any, (), (), ())
            rules = self.without_defaults() if self.can_halt else self.rules
            states.append(State(name, tuple(rules)))
        return Machine(self.tapes, ALPHABET, tuple(states))

    def state_at(self, label: Label, inline: Inline | None) -> int:
        known = self.numbers.get((id(label), id(inline)))
        if known is None:
            node, inside, passed = _skip_jumps(label, inline, ())
            known = self.numbers.get((id(node), id(inside)))
            if known is None:
                places = [*(inside.origin if inside else ()), passed[-1].place]
                name = "/".join(dict.fromkeys(f"{at.routine}:{at.line}" for at in places))
                known = self.add_state(name, node, inside)
            self.numbers[id(label), id(inline)] = known
        return known

    def add_state(self, name: str, node: Node, inline: Inline | None) -> int:
        self.numbers[id(node), id(inline)] = len(self.waiting)
        self.waiting.append((name, node, inline))
        return len(self.waiting) - 1

    def walk(
        self,
        node: Node,
        inline: Inline | None,
        read: _Read,
        excluded: _Excluded,
        events: tuple[Event, ...],
        passed: tuple[Label, ...],
    ) -> None:
        """Lists the rules from `node` on. A `yes` comes before its `no`, which is a wildcard."""
        while not isinstance(node, Step | Fault | Halt):
            if isinstance(node, Test):
                tape, symbol = node.tape, node.symbol
                if read[tape] is None and (tape, symbol) not in excluded:
                    narrowed = (*read[:tape], symbol, *read[tape + 1 :])
                    self.walk(node.yes, inline, narrowed, excluded, events, passed)
                    excluded += ((tape, symbol),)
                node = node.yes if read[tape] == symbol else node.no
            elif isinstance(node, Note):
                events, node = (*events, node.event), node.next
            else:
                node, inline, passed = _skip_jumps(node, inline, passed)
        if isinstance(node, Halt):
            self.can_halt = True
            if any(event.kind == "enter-tally" for event in events):
                raise error_at(passed[-1].place, "a tally needs a step after it to be counted")
            return
        origin = inline.origin + node.origin if inline else node.origin
        if isinstance(node, Step):
            after = self.state_at(node.next, inline)
            write, move = list(self.any), [0] * self.tapes
            for tape, written, moved in node.actions:
                write[tape], move[tape] = written, moved
            self.rules.append(Rule(read, tuple(write), tuple(move), after, events, origin))
        else:
            note = node.note or (inline.note if inline else "")
            after = self.fault_state(node.reason, origin[0], note)
            self.rules.append(Rule(read, self.any, (0,) * self.tapes, after, events, origin))
        self.exclusions.append(excluded)

    def fault_state(self, reason: str, place: Location, note: str) -> int:
        name = f"{FAULT}{reason} ({PurePath(place.file).name}:{place.line})"
        if note:
            name += f"\n{note}"
        if name not in self.faults:
            self.faults[name] = self.add_state(name, Halt(), None)
        return self.faults[name]

    def without_defaults(self) -> list[Rule]:
        """Spells the wildcards out, so that none catches the symbols on which the state halts."""
        rules = []
        for rule, excluded in zip(self.rules, self.exclusions, strict=True):
            tested = {tape for tape, _ in excluded}
            choices = [
                [s for s in range(len(ALPHABET)) if (tape, s) not in excluded]
                if symbol is None and tape in tested
                else [symbol]
                for tape, symbol in enumerate(rule.read)
            ]
            rules += [rule._replace(read=read) for read in itertools.product(*choices)]
        return rules


def _skip_jumps(
    node: Node, inline: Inline | None, passed: tuple[Label, ...]
) -> tuple[Node, Inline | None, tuple[Label, ...]]:
    while True:
        if isinstance(node, Label):
            if inline is None and node in passed:
                raise error_at(node.place, LOOP_WITHOUT_STEP, "Make it change something.")
            assert node.target is not None
            passed, node = (*passed, node), node.target
        elif isinstance(node, Inline):
            inline, node = node, node.entry
        elif isinstance(node, Exit):
            assert inline is not None
            node, inline = inline.exits[node.result], None
        else:
            return node, inline, passed
