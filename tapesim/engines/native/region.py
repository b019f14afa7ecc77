"""Compiles some of a machine's states into one function: a state is a block, a head a register.

The function starts at the entry that the context names. It returns 0 on reaching a state outside
the region, and 1 when the interpreter has to take the next step.

It checks no bounds, as the heads have room for all the fuel. Nor does it check the fuel at each
step: it sets aside as much as the longest path between two checks can use.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from tapesim.engines.native import context
from tapesim.engines.native.cases import Cases, Point
from tapesim.engines.native.edges import Edge, Weights, edges_from, total
from tapesim.engines.native.graphs import postorder
from tapesim.engines.native.heads import HeadsFunction
from tapesim.engines.native.loops import find_loops
from tapesim.engines.native.scalar import Reading
from tapesim.engines.native.turns import facings
from tapesim.engines.native.vector import WIDTH, VectorLoop
from tapesim.machine.table import Machine

MAX_TAPES = 24
"""An exit is one word: a state, a bit that calls for the interpreter, and each head's facing."""
_STUCK_BIT, _FACING_BIT = 32, 33
MAX_UNCHECKED = 200


class Source(NamedTuple):
    text: str
    entries: list[int]
    """The states at which the function can start."""
    looped: list[int]
    """The states that run a vector at a time."""


def write_region(
    machine: Machine,
    states: Sequence[int],
    weights: Weights,
    doors: Collection[int],
    first_rule: Sequence[int] | None,
) -> Source:
    """Code for the rules of `states` that have a weight. Other code arrives at `doors`.

    With `first_rule`, the number of each state's first rule, the code counts rules.
    """
    region = _Region(machine, states, weights, doors, first_rule)
    return Source(str(region), region.entries, sorted(region.loop_of))


class _Region(HeadsFunction):
    def __init__(
        self,
        machine: Machine,
        states: Sequence[int],
        weights: Weights,
        doors: Collection[int],
        first_rule: Sequence[int] | None,
    ) -> None:
        super().__init__(machine.tapes)
        self.machine, self.first_rule = machine, first_rule
        edges = edges_from(machine, states, weights)
        self.edges: dict[int, list[Edge]] = {state: [] for state in states}
        for edge in edges:
            self.edges[edge.state].append(edge)
        hot = [edge for edge in edges if edge.weight and not edge.rule.events]
        loops = [VectorLoop(self, loop, first_rule) for loop in find_loops(machine, edges)]
        self.loop_of = {state: loop for loop in loops for state in loop.loop.codes}
        self.looped = {(e.state, e.place) for loop in loops for e in loop.loop.steps.values()}
        self.facing = facings(machine.tapes, states, hot, [loop.loop for loop in loops])
        order, self.checked, self.slack = self.place_fuel_checks(hot)
        reached = {edge.rule.next for edge in hot if edge.rule.next != edge.state}
        # Every cycle has an entry, so the interpreter soon finds its way back.
        starts = {*doors, *self.checked, *self.loop_of}
        self.entries = [state for state in order if state in starts or state not in reached]

        self.blocks = {state: self.label() for state in states}
        self.exits: dict[int, str] = {}
        self.begin_function()
        after_loop = {state: self.label() for state in self.loop_of}
        for state in order:
            self.begin(self.blocks[state])
            if state in self.checked:
                self.leave_if(self.out_of_fuel(), self.stuck(state))
            if state in self.loop_of:
                self.loop_of[state].enter(state)
                self.begin(after_loop[state])
            self.dispatch(state)
        for loop in loops:
            loop.emit(after_loop)
        self.end_function()

    def place_fuel_checks(self, hot: Sequence[Edge]) -> tuple[list[int], set[int], int]:
        """An order for the blocks, a check on every cycle, and the longest path between checks."""
        successors: dict[int, list[int]] = defaultdict(list)
        for edge in hot:
            if edge.rule.next in self.edges and (edge.state, edge.place) not in self.looped:
                loop = self.loop_of.get(edge.state)
                for source in loop.loop.codes if loop else [edge.state]:
                    successors[source].append(edge.rule.next)
        roots = sorted(self.edges, key=lambda state: -total(self.edges[state]))
        longest: dict[int, int] = {}
        checked: set[int] = set()
        for tree in postorder(successors, roots):
            for state in tree:
                checked.update(after for after in successors[state] if after not in longest)
                rest = (longest[after] for after in successors[state] if after not in checked)
                longest[state] = 1 + WIDTH * (state in self.loop_of) + max(rest, default=0)
                if longest[state] > MAX_UNCHECKED:
                    checked.add(state)
        return list(reversed(longest)), checked, max(longest.values())

    def begin_function(self) -> None:
        self.set(self.fuel, self.op("sub", self.word(context.FUEL), self.slack))
        with self.when(self.out_of_fuel(), (0, 1)):
            self.do("ret i64 1")
            self.begin(self.label())
        for tape, head in enumerate(self.heads):
            self.set(head, self.pointer(self.word(context.tape_word(tape))))
        # Outside, all heads face right.
        entry = self.word(context.ENTRY)
        self.face(self.look_up([self.facing[state] for state in self.entries], entry), "add")
        blocks = {number: self.blocks[state] for number, state in enumerate(self.entries)}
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
        self.set_word(context.FUEL, self.op("add", self.get(self.fuel), self.slack))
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
        edges = {edge.place: edge for edge in self.edges[state]}
        ways: dict[tuple[int, tuple[int, ...]], dict[Point, Edge]] = defaultdict(dict)
        for point, place in cases.matches(state).items():
            edge = edges[place]
            if not edge.rule.events and (state, place) not in self.looped:
                ways[edge.rule.next, edge.rule.move][point] = edge
        weighed = [
            (total({e.place: e for e in way.values()}.values()), way) for way in ways.values()
        ]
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
        rules = {point: edge.rule for point, edge in way.items()}
        for tape in range(self.machine.tapes):
            if (written := reading.cases.written(rules, tape)) is not None:
                reading.write(tape, written)
        if self.first_rule is not None:
            place = reading.value({point: edge.place for point, edge in way.items()})
            self.count_rule(self.op("add", place, self.first_rule[state]), 1)
        rule = next(iter(rules.values()))
        facing = self.facing[state]
        for tape, direction in enumerate(rule.move):
            if direction:
                facing = facing & ~(1 << tape) | (direction < 0) << tape
        self.turn(self.facing[state], facing)
        self.take_steps(rule.move, 1)
        if rule.next in self.blocks:
            self.turn(facing, self.facing[rule.next])
            self.jump(self.blocks[rule.next])
        else:
            self.jump(self.exit(rule.next, facing))
