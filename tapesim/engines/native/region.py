"""Compiles some of a machine's states into one function: a state is a block, a head a register.

The function starts at the entry that the context names. It returns 0 on reaching a state outside
the region, and 1 when the interpreter has to take the next step.

It checks no bounds, as the heads have room for all the fuel. Nor does it check the fuel at each
step: it sets aside as much as the longest path between two checks can use.
"""

import sys
from collections import defaultdict
from collections.abc import Sequence

from tapesim.engines.native import context
from tapesim.engines.native.cases import Cases, Point
from tapesim.engines.native.edges import Edge, total
from tapesim.engines.native.heads import HeadsFunction
from tapesim.engines.native.layout import Layout
from tapesim.engines.native.scalar import Reading
from tapesim.engines.native.turns import facing_after
from tapesim.engines.native.vector import VectorLoop
from tapesim.machine.table import Machine

# An exit is one word: a state, a bit that calls for the interpreter, and each head's facing.
_STUCK_BIT, _FACING_BIT, _MAX_TAPES = 32, 33, 24


def can_compile(machine: Machine) -> bool:
    return machine.tapes <= _MAX_TAPES and sys.byteorder == "little"


class RegionFunction(HeadsFunction):
    def __init__(self, machine: Machine, layout: Layout, first_rule: Sequence[int] | None) -> None:
        """With `first_rule`, the number of each state's first rule, the code counts rules."""
        super().__init__(machine.tapes)
        self.machine, self.layout, self.first_rule = machine, layout, first_rule
        self.facing = layout.facing
        self.loops = {
            node: VectorLoop(self, loop, first_rule) for node, loop in layout.loops.items()
        }
        self.blocks = {state: self.label() for state in layout.order}
        self.exits: dict[int, str] = {}

        self.begin_function()
        after_opening = {state: self.label() for state in layout.opens_with}
        for state in layout.order:
            self.begin(self.blocks[state])
            if state in layout.checked:
                self.leave_if(self.out_of_fuel(), self.stuck(state))
            if state in layout.opens_with:
                self.start_loop(state, layout.opens_with[state])
                self.begin(after_opening[state])
            self.dispatch(state)
        for node, loop in layout.loops.items():
            ends = {state: self.label() for state in loop.codes}
            self.loops[node].emit(ends)
            for state, label in ends.items():
                self.begin(label)
                self.turn(self.loop_facing(node), self.facing[state])
                self.jump(after_opening.get(state, self.blocks[state]))
        self.end_function()

    def loop_facing(self, node: int) -> int:
        return facing_after(self.facing[node], self.layout.loops[node].move)

    def start_loop(self, state: int, node: int) -> None:
        self.turn(self.facing[state], self.loop_facing(node))
        self.loops[node].enter(state)

    def begin_function(self) -> None:
        self.set(self.fuel, self.op("sub", self.word(context.FUEL), self.layout.slack))
        with self.when(self.out_of_fuel(), (0, 1)):
            self.do("ret i64 1")
            self.begin(self.label())
        for tape, head in enumerate(self.heads):
            self.set(head, self.pointer(self.word(context.tape_word(tape))))
        # Outside, all heads face right.
        entry = self.word(context.ENTRY)
        self.face(self.look_up([self.facing[state] for state in self.layout.entries], entry), "add")
        blocks = {number: self.blocks[state] for number, state in enumerate(self.layout.entries)}
        default = blocks.pop(0)
        self.switch(entry, blocks, default)

    def face(self, facing: str, operation: str) -> None:
        for tape, head in enumerate(self.heads):
            left = self.test("ne", self.op("and", facing, 1 << tape), 0)
            here = self.select(left, self.address(self.get(head)), 0)
            lefts = context.tape_word(tape, context.LEFTS)
            self.set_word(lefts, self.op(operation, self.word(lefts), here))

    def end_function(self) -> None:
        outcome, finish = self.variable(), self.label()
        for word, label in self.exits.items():
            self.begin(label)
            self.set(outcome, word)
            self.jump(finish)
        self.begin(finish)
        result = self.get(outcome)
        self.face(self.op("lshr", result, _FACING_BIT), "sub")
        for tape, head in enumerate(self.heads):
            here = self.address(self.get(head))
            self.set_word(context.tape_word(tape), here)
            self.note_extreme(tape, here, context.LOWEST)
            self.note_extreme(tape, here, context.HIGHEST)
        self.set_word(context.FUEL, self.op("add", self.get(self.fuel), self.layout.slack))
        self.set_word(context.STATE, self.op("and", result, (1 << _STUCK_BIT) - 1))
        self.do(f"ret i64 {self.op('and', self.op('lshr', result, _STUCK_BIT), 1)}")

    def exit(self, state: int, facing: int, stuck: bool = False) -> str:
        word = state | stuck << _STUCK_BIT | facing << _FACING_BIT
        return self.exits.setdefault(word, self.label())

    def stuck(self, state: int) -> str:
        return self.exit(state, self.facing[state], stuck=True)

    def dispatch(self, state: int) -> None:
        """A branch for each way to move and go on. Rules that differ only in symbols share it."""
        cases = Cases(self.machine, [state])
        layout = self.layout
        edges = {edge.place: edge for edge in layout.edges[state]}
        ways: dict[object, dict[Point, Edge]] = defaultdict(dict)
        for point, place in cases.matches(state).items():
            rule, loop = edges[place].rule, layout.loop_of.get((state, place))
            if not rule.events and (loop is None or state not in layout.opens_with):
                ways[loop or (rule.next, rule.move)][point] = edges[place]
        weighed = [(total({e.place: e for e in w.values()}.values()), w) for w in ways.values()]
        weighed = sorted((pair for pair in weighed if pair[0]), key=lambda pair: -pair[0])

        reading = Reading(self, cases)
        undecided = set(cases.points())
        remaining = sum(weight for weight, _ in weighed)
        for weight, way in weighed:
            remaining -= weight
            if len(way) == len(undecided):
                self.take(reading, state, way)
                return
            chosen, otherwise = self.label(), self.label()
            holds = reading.holds({point: point in way for point in sorted(undecided)})
            self.branch(holds, chosen, otherwise, (weight, remaining))
            self.begin(chosen)
            self.take(reading, state, way)
            self.begin(otherwise)
            undecided -= way.keys()
        self.jump(self.stuck(state))

    def take(self, reading: Reading, state: int, way: dict[Point, Edge]) -> None:
        first = next(iter(way.values()))
        if node := self.layout.loop_of.get((state, first.place)):
            self.start_loop(state, node)
            return
        rules = {point: edge.rule for point, edge in way.items()}
        for tape in range(self.machine.tapes):
            if (written := reading.cases.written(rules, tape)) is not None:
                reading.write(tape, written)
        if self.first_rule is not None:
            place = reading.value({point: edge.place for point, edge in way.items()})
            self.count_rule(self.op("add", place, self.first_rule[state]), 1)
        rule = first.rule
        facing = facing_after(self.facing[state], rule.move)
        self.turn(self.facing[state], facing)
        self.take_steps(rule.move, 1)
        if rule.next in self.blocks:
            self.turn(facing, self.facing[rule.next])
            self.jump(self.blocks[rule.next])
        else:
            self.jump(self.exit(rule.next, facing))
