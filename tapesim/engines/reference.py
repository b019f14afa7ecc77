"""The reference engine: one step at a time, in plain Python. It is the definition."""

from collections import Counter
from collections.abc import Mapping, Sequence

from tapesim.engines.events import OpenPhases, open_tallies
from tapesim.engines.run import Pause, RuleIndex, Run, RunOptions, each_tape
from tapesim.machine.cost import Cost
from tapesim.machine.table import Machine, Rule

BURST = 2048


class ReferenceTape:
    def __init__(self, cells: bytes, head: int) -> None:
        self.right = bytearray(cells[head:] or b"\0")  # Positions 0, 1, 2, ...
        self.left = bytearray(cells[:head][::-1])  # Positions -1, -2, ...
        self.head = self.leftmost = self.rightmost = self.moves = 0
        self.lowest = self.highest = 0  # The head's reach in this advance.

    @property
    def span(self) -> range:
        return range(-len(self.left), len(self.right))

    def symbol(self, position: int) -> int:
        side, index = (self.right, position) if position >= 0 else (self.left, ~position)
        return side[index] if index < len(side) else 0

    def read(self, start: int, stop: int) -> bytes:
        return bytes(map(self.symbol, range(start, stop)))

    def apply(self, write: int | None, move: int) -> None:
        if write is not None:
            side, index = (self.right, self.head) if self.head >= 0 else (self.left, ~self.head)
            side[index] = write
        if move:
            self.head += move
            self.moves += 1
            if self.head == len(self.right):
                self.right.append(0)
            elif ~self.head == len(self.left):
                self.left.append(0)
            self.leftmost = min(self.leftmost, self.head)
            self.rightmost = max(self.rightmost, self.head)
            self.lowest = min(self.lowest, self.head)
            self.highest = max(self.highest, self.head)


class ReferenceRun(Run):
    tapes: list[ReferenceTape]

    def __init__(self, machine: Machine, inputs: Sequence[bytes], options: RunOptions) -> None:
        super().__init__(machine, inputs, options)
        self.tapes = [ReferenceTape(*tape) for tape in each_tape(machine, inputs, options.heads)]
        self.state = machine.start
        self._phases_open = OpenPhases()
        self._tallies_open: Counter[str] = Counter()
        self._phases: Counter[str] = Counter()
        self._tallies: Counter[str] = Counter()
        self._operand_bits: Counter[str] = Counter()
        self._longest_operand: Counter[str] = Counter()
        self._tally_steps: Counter[str] = Counter()
        self._fired: Counter[RuleIndex] = Counter()

    def _step(self, most: int | None, room: int, phase: str | None) -> Pause:
        for _ in range(min(most or BURST, BURST)):
            place = self._next_place()
            if place is None:
                return "halted"
            rule = self.machine.states[self.state].rules[place]
            if phase is not None and self._phases_open.after(rule.events).outermost != phase:
                return "phase-change"
            if self._options.count_rules:
                self._fired[self.state, place] += 1
            self._fire(rule)
        return "step-limit"

    def _fire(self, rule: Rule) -> None:
        if rule.events:
            self._phases_open = self._phases_open.after(rule.events)
            counted = open_tallies(self._tallies_open, rule.events)
            self._tallies.update(event.name for event in counted)
            measured = self._measure_operands(counted)
            for name, lengths in measured:
                self._operand_bits[name] += sum(lengths)
                self._longest_operand[name] = max(self._longest_operand[name], *lengths)
            if self._options.list_operands:
                self.operands += measured
        for tape, write, move in zip(self.tapes, rule.write, rule.move, strict=True):
            tape.apply(write, move)
        self.state = rule.next
        self.steps += 1
        self._phases[self._phases_open.outermost] += 1
        for name, depth in self._tallies_open.items():
            self._tally_steps[name] += depth > 0

    def _symbols(self) -> list[int]:
        return [tape.symbol(tape.head) for tape in self.tapes]

    def _reset_reach(self) -> None:
        for tape in self.tapes:
            tape.lowest = tape.highest = tape.head

    @property
    def _open_phases(self) -> OpenPhases:
        return self._phases_open

    @property
    def reach(self) -> tuple[range, ...]:
        return tuple(range(tape.lowest, tape.highest + 1) for tape in self.tapes)

    @property
    def rule_counts(self) -> Mapping[RuleIndex, int]:
        return dict(self._fired)

    @property
    def cost(self) -> Cost:
        return Cost(
            self.steps,
            tuple(tape.moves for tape in self.tapes),
            tuple(tape.rightmost - tape.leftmost + 1 for tape in self.tapes),
            dict(self._phases),
            dict(self._tallies),
            dict(+self._operand_bits),
            dict(+self._longest_operand),
            dict(+self._tally_steps),
        )
