"""Where each cursor is, as a form in the program's own variables.

A cursor that is known to be at `i` needs no number of its own, and reaches `i + 1` with no
arithmetic. Only when that knowledge is about to be lost is its place written to a variable.
"""

from typing import NamedTuple

from tapesim.lang.ir.builder import Rewriter
from tapesim.lang.ir.instructions import Const, Instruction, Var
from tapesim.lang.ir.opcodes import Opcode, Test
from tapesim.lang.passes.bounds import Bounds
from tapesim.lang.passes.cursors.cuts import BACKWARDS, FORWARDS, Cut, Mover, Shape, gather
from tapesim.lang.passes.lengths import length_of
from tapesim.lang.passes.linear import NO_FACTS, Facts, Linear, computed

NEAR = 8
"""So many items are crossed more cheaply than a distance is worked out."""


class Position(NamedTuple):
    """So many items lie before the cursor, or as nearly so many as the list allows."""

    form: Linear | None
    """None if it is known only to be at the end."""
    above: bool = False
    """The form may exceed the list's length."""
    below: bool = False
    """The form may be negative."""
    at_end: bool = False
    heading: int = 0
    """Which way the loop that keeps track of it goes."""


END = Position(None, at_end=True)


class Open(NamedTuple):
    cut: Cut
    positions: tuple[Position, ...]


State = dict[Var, Open]
"""The lists that have cursors. All others are plain."""


def ends_of(items: Var, facts: Facts) -> list[Linear]:
    """The list's length, and the n of `[0] * n`: a natural number is below both, or neither."""
    length = facts.of(length_of(items))
    return [length, *(form for v, form in facts.floored.items() if Linear.of(v) == length)]


class Cursors:
    """Emits code at one point of a function, and keeps up with where it leaves the cursors."""

    def __init__(self, r: Rewriter, mover: Mover, lent: set[Var]) -> None:
        self.r, self.mover = r, mover
        self.lent = lent
        """The stacks that go back to the caller. They stay, though they may be empty."""
        self.state: State = {}
        self.facts = NO_FACTS
        self.bounds: Bounds = {}

    def cut(self, items: Var) -> Cut:
        return self.state[items].cut if items in self.state else Cut(items, Shape())

    def position(self, items: Var, cursor: int) -> Position:
        return self.state[items].positions[cursor]

    def put(self, items: Var, cursor: int, position: Position) -> None:
        cut, positions = self.state[items]
        self.state[items] = Open(cut, (*positions[:cursor], position, *positions[cursor + 1 :]))

    def every_cursor(self) -> list[tuple[Var, int, Position]]:
        return [(v, k, p) for v, each in self.state.items() for k, p in enumerate(each.positions)]

    def length(self, items: Var) -> Linear:
        return self.facts.of(length_of(items))

    def is_natural(self, form: Linear) -> bool:
        return self.facts.least(form, self.bounds) >= 0

    def is_within(self, items: Var, form: Linear) -> bool:
        """Whether the form is at most the list's length."""
        ends: list[Linear | None] = [*ends_of(items, self.facts)]
        ends += (
            [p.form for p in self.state[items].positions if not p.above]
            if items in self.state
            else []
        )
        return any(end and self.is_natural(self.facts.of(end) - form) for end in ends)

    def reshape(self, items: Var, shape: Shape) -> None:
        if self.cut(items).shape == shape:
            return
        with self.r.working_for_itself():
            gather(self.r, self.cut(items).stacks)
        self.state.pop(items, None)
        if shape.cursors:
            cut = Cut(items, shape)
            for stack in cut.stacks[1:]:
                if stack not in self.lent:
                    self.r.op(Opcode.EMPTY, into=stack, optional=True)
            for number, rank in enumerate(cut.ranks):
                self.r.op(Opcode.MOVE, Const(number), into=rank)
            self.state[items] = Open(cut, (END,) * shape.cursors)

    def copied(self, items: Var, into: Var, optional: bool = True) -> Var:
        """A plain copy. The cursors stay where they are."""
        r, (first, *others) = self.r, self.cut(items).stacks
        copies = [
            r.op(Opcode.COPY, each, into=r.variable(each.type), optional=True) for each in others
        ]
        gather(r, [r.op(Opcode.COPY, first, into=into, optional=optional), *copies])
        return into

    def write_down(self, items: Var, cursor: int) -> None:
        """Puts the cursor's place in its variable."""
        r, position, place = self.r, self.position(items, cursor), self.cut(items).places[cursor]
        if position.at_end or position.form is None:
            r.op(Opcode.MOVE, length_of(items), into=place)
        elif position.form != Linear.of(place) or position.above or position.below:
            value = computed(r, position.form)
            if position.above:
                value = r.op(Opcode.MIN, value, length_of(items), signed=True, optional=True)
            if position.below:
                value = r.op(Opcode.MAX, value, Const(0), signed=True, optional=True)
            r.op(Opcode.MOVE, value, into=place)
        self.put(items, cursor, Position(Linear.of(place), at_end=position.at_end))

    def write_down_all(self, items: Var) -> None:
        for cursor in range(self.cut(items).shape.cursors):
            self.write_down(items, cursor)

    def pass_over(self, line: Instruction) -> None:
        """Before a line is emitted: keeps what is known true for the values that it assigns."""
        for items, cursor, position in self.every_cursor():
            if position.form and position.form.terms:
                if form := self.facts.carried(position.form, line):
                    self.put(items, cursor, position._replace(form=form))
                elif position.at_end:
                    self.put(items, cursor, END)
                else:
                    self.write_down(items, cursor)

    def distance(self, items: Var, cursor: int, target: Linear) -> Linear | None:
        """To the target, if a move by it leads there."""
        position = self.position(items, cursor)
        ways = []
        if position.form:
            gap = target - self.facts.of(position.form)
            too_far = position.above and not self.is_natural(gap)
            ways += [gap] * (not too_far and not (position.below and not self.is_natural(-gap)))
        ways += [target - self.length(items)] * position.at_end
        # At the end, the length is at hand, and the index that led there may be dead.
        return min(reversed(ways), key=lambda gap: gap.value is None, default=None)

    def seek(self, items: Var, cursor: int, target: Linear) -> None:
        """Moves the cursor to the target, or to the end of the list that is nearest to it."""
        position, gap = self.position(items, cursor), self.distance(items, cursor, target)
        to_end = (target - self.length(items)).value
        stays = gap is not None and gap.value == 0
        above, below = not self.is_within(items, target), not self.is_natural(target)
        if gap is None or gap.value is None or abs(gap.value) > NEAR:
            if target.value is not None and target.value <= NEAR:
                self.mover.move(self.cut(items), cursor, BACKWARDS, None)
                gap = Linear((), max(target.value, 0))
            elif to_end is not None and to_end >= -NEAR:
                self.seek_end(items, cursor)
                gap = Linear((), min(to_end, 0))
        elif position.form and target - self.facts.of(position.form) == gap:
            above &= position.above or gap.constant > 0
            below &= position.below or gap.constant < 0
        if gap is None:
            self.write_down(items, cursor)
            gap = target - Linear.of(self.cut(items).places[cursor])
        self._move(self.cut(items), cursor, gap)
        at_end = (stays and position.at_end) or (to_end is not None and to_end >= 0)
        self.put(items, cursor, Position(target, above, below, at_end, position.heading))

    def seek_end(self, items: Var, cursor: int) -> None:
        if not self.position(items, cursor).at_end:
            self.mover.move(self.cut(items), cursor, FORWARDS, None)
        self.put(items, cursor, END)

    def _move(self, cut: Cut, cursor: int, gap: Linear) -> None:
        r = self.r
        if gap.value == 0:
            return
        for direction in (FORWARDS, BACKWARDS):
            if self.is_natural(gap.scaled(direction)):
                self.mover.move(cut, cursor, direction, computed(r, gap.scaled(direction)))
                return
        count, back, forth, end = (
            r.op(Opcode.MOVE, computed(r, gap)),
            r.label(),
            r.label(),
            r.label(),
        )
        r.branch(Test.LESS, count, Const(0), to=(back, forth), signed=True)
        r.mark(back)
        self.mover.move(cut, cursor, BACKWARDS, r.op(Opcode.NEGATE, count, optional=True))
        r.jump(end)
        r.mark(forth)
        self.mover.move(cut, cursor, FORWARDS, count)
        r.mark(end)

    def conform(self, wanted: State, live: frozenset[str]) -> None:
        """Makes the state what a loop's first line takes it to be."""
        for items in dict.fromkeys((*self.state, *wanted)):
            if items.name in live:
                self.reshape(items, wanted[items].cut.shape if items in wanted else Shape())
        for items, (cut, positions) in wanted.items():
            for cursor, position in enumerate(positions):
                if position.form is None:
                    self.seek_end(items, cursor)
                elif position.form == Linear.of(cut.places[cursor]):
                    self.write_down(items, cursor)
                else:
                    self.seek(items, cursor, self.facts.of(position.form))
        self.state = dict(wanted)
