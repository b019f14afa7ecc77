"""The reference engine: one step at a time, in plain Python. It is the definition."""

from collections import Counter
from collections.abc import Sequence

from tapesim.machine.cost import UNNAMED_PHASE, Cost
from tapesim.machine.table import Event, Machine, Rule


class Tape:
    def __init__(self, cells: bytes) -> None:
        self.cells = dict(enumerate(cells))
        self.input_length = len(cells)
        self.head = self.leftmost = self.rightmost = self.moves = 0

    @property
    def span(self) -> range:
        return range(self.leftmost, max(self.rightmost + 1, self.input_length))

    def read(self, start: int, stop: int) -> bytes:
        return bytes(self.cells.get(position, 0) for position in range(start, stop))

    def apply(self, write: int | None, move: int) -> None:
        if write is not None:
            self.cells[self.head] = write
        if move:
            self.head += move
            self.moves += 1
            self.leftmost = min(self.leftmost, self.head)
            self.rightmost = max(self.rightmost, self.head)


class ReferenceRun:
    def __init__(self, machine: Machine, inputs: Sequence[bytes]) -> None:
        self.machine = machine
        self.tapes = [Tape(inputs[k] if k < len(inputs) else b"") for k in range(machine.tapes)]
        self.state = machine.start
        self.steps = 0
        self.phases: Counter[str] = Counter()
        self.tallies: Counter[str] = Counter()
        self.open_phases: list[str] = []
        self.open_tallies: Counter[str] = Counter()

    def next_rule(self) -> Rule | None:
        symbols = [tape.cells.get(tape.head, 0) for tape in self.tapes]
        for rule in self.machine.states[self.state].rules:
            if all(want in (None, have) for want, have in zip(rule.read, symbols, strict=True)):
                return rule
        return None

    def fire(self, rule: Rule) -> None:
        for event in rule.events:
            self.observe(event)
        for tape, write, move in zip(self.tapes, rule.write, rule.move, strict=True):
            tape.apply(write, move)
        self.state = rule.next
        self.steps += 1
        self.phases[self.open_phases[0] if self.open_phases else UNNAMED_PHASE] += 1

    def observe(self, event: Event) -> None:
        if event.kind == "enter-phase":
            self.open_phases.append(event.name)
        elif event.kind == "leave-phase":
            del self.open_phases[-1:]
        elif event.kind == "enter-tally":
            if not self.open_tallies[event.name]:
                self.tallies[event.name] += 1
            self.open_tallies[event.name] += 1
        elif self.open_tallies[event.name]:
            self.open_tallies[event.name] -= 1

    @property
    def cost(self) -> Cost:
        return Cost(
            self.steps,
            tuple(tape.moves for tape in self.tapes),
            tuple(tape.rightmost - tape.leftmost + 1 for tape in self.tapes),
            dict(self.phases),
            dict(self.tallies),
        )
