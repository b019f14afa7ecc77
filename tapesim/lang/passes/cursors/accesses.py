"""Replaces each operation on a list by work at the tops of its stacks."""

import attrs

from tapesim.lang.ir.flow import changed_by
from tapesim.lang.ir.instructions import (
    Branch,
    Const,
    Fail,
    Instruction,
    Loop,
    Op,
    Operand,
    Var,
    is_op,
)
from tapesim.lang.ir.opcodes import OUT_OF_RANGE, Opcode, Test
from tapesim.lang.ir.operation import Sort
from tapesim.lang.ir.types import ListOf, leaves
from tapesim.lang.passes.bounds import low
from tapesim.lang.passes.cursors.cuts import BACKWARDS, FORWARDS, Action, Cut, Shape
from tapesim.lang.passes.cursors.positions import END, NEAR, Cursors, Open, Position, ends_of
from tapesim.lang.passes.cursors.streams import at_end, counts_back, from_end, is_indexed
from tapesim.lang.passes.lengths import length_of, lists_among
from tapesim.lang.passes.linear import Facts, Linear, computed, is_short


class Accesses(Cursors):
    def operation(self, line: Op, cursor: int, live: frozenset[str]) -> None:
        """`live` has the variables that are needed afterwards."""
        given = lists_among(line.operands)
        if given and (is_indexed(line) or at_end(line, self.facts)):
            line = attrs.evolve(
                line, operands=(given[0], *self.plain(line.operands[1:], live | {given[0].name}))
            )
            if line.opcode is Opcode.EXTEND and line.reads[1] != given[-1]:  # It is a copy.
                self.r.op(Opcode.MOVE, length_of(given[-1]), into=length_of(line.reads[1]))
            self._at_a_cursor(line, given[0], cursor)
        elif is_op(line, Opcode.MOVE, Opcode.COPY) and given:
            self._assign(line, given[0], live)
        elif is_op(line, Opcode.LENGTH) and given[0] in self.state:
            counts = [
                self.r.op(Opcode.LENGTH, each, optional=True) for each in self.cut(given[0]).stacks
            ]
            self.emit(
                Op(
                    line.place,
                    Opcode.MOVE,
                    targets=line.targets,
                    operands=(computed(self.r, sum(map(Linear.of, counts), Linear())),),
                )
            )
        elif is_op(line, Opcode.CURSOR):
            self.reshape(given[0], self.cut(given[0]).shape | Shape(1))
            cursor %= self.cut(given[0]).shape.cursors
            self.write_down(given[0], cursor)
            place = self.cut(given[0]).places[cursor]
            self.emit(Op(line.place, Opcode.MOVE, targets=line.targets, operands=(place,)))
            if is_short(line.targets[0]):
                self.put(given[0], cursor, Position(Linear.of(line.targets[0])))
        elif is_op(line, Opcode.WALK):
            copy = self.copied(given[0], self.r.variable(given[0].type))
            self.r.op(Opcode.EMPTY, into=line.targets[0])
            self.r.do(Opcode.CROSS, line.targets[0], copy)
        else:
            for each in lists_among(changed_by(line)):
                self.reshape(each, Shape())
            self.emit(attrs.evolve(line, operands=self.plain(line.operands, live)))
        for items, k, position in self.every_cursor():
            if position.form and any(self.r.owns(each) for each in position.form.variables):
                self.write_down(items, k)

    def emit(self, line: Instruction) -> None:
        self.pass_over(line)
        self.r.code.append(line)
        for each in line.targets:
            self.state.pop(each, None)

    def plain(self, operands: tuple[Operand, ...], live: frozenset[str]) -> tuple[Operand, ...]:
        """Each list as one stack: itself if this is its last use, and otherwise a copy."""
        for items in lists_among(operands):
            if items.name not in live:
                self.reshape(items, Shape())
        return tuple(
            self.copied(each, self.r.variable(each.type))
            if isinstance(each, Var) and each in self.state
            else each
            for each in operands
        )

    def _assign(self, line: Op, source: Var, live: frozenset[str]) -> None:
        (target,) = line.targets
        if source == target:
            return
        if source.name in live:
            with self.r.working_for_itself(line.opcode is Opcode.MOVE):
                self.copied(source, target, line.optional or line.opcode is Opcode.MOVE)
            self.state.pop(target, None)
            return
        # The cursors go along with a list that only changes its name.
        self.write_down_all(source)
        old = self.cut(source)
        new = Cut(target, old.shape)
        for to, part in zip(new.stacks + new.numbers, old.stacks + old.numbers, strict=True):
            self.r.op(Opcode.MOVE, part, into=to)
        self.state.pop(source, None)
        self.arrive(new)

    def arrive(self, cut: Cut) -> None:
        """The list has just been given, with the places of its cursors in their variables."""
        self.state.pop(cut.items, None)
        if cut.places:
            self.state[cut.items] = Open(cut, tuple(Position(Linear.of(v)) for v in cut.places))

    def _at_a_cursor(self, line: Op, items: Var, cursor: int) -> None:
        cut = self.cut(items)
        if at_end(line, self.facts) and (cut.shape.tail or not cut.shape.cursors):
            self._at_the_top(line, self._tail(line, cut) if cut.shape.tail else items)
            return
        self.reshape(items, cut.shape | Shape(1))
        cursor %= self.cut(items).shape.cursors
        if is_op(line, Opcode.SLICE, Opcode.SUFFIX):
            self._slice(line, items, cursor)
        elif is_op(line, Opcode.APPEND, Opcode.EXTEND, Opcode.INSERT):
            self._insert(line, items, cursor)
        else:
            self._item(line, items, cursor)

    def _at_the_top(self, line: Op, stack: Var) -> None:
        if not is_indexed(line):
            self.emit(attrs.evolve(line, operands=(stack, *line.operands[1:])))
            return
        self.pass_over(line)
        self._act(line, stack, stack)
        for each in line.targets:
            self.state.pop(each, None)

    def _act(self, line: Op, holder: Var, home: Var) -> None:
        """On the item on top of `holder`. What replaces it goes on `home`."""
        if line.operation.gives:
            opcode = Opcode.PULL if line.operation.grows else Opcode.PEEK
            self.r.do(opcode, holder, into=line.targets)
        else:
            self.r.do(Opcode.ERASE, holder)
            self.r.do(Opcode.APPEND, home, *line.operands_of(Sort.ITEM), optional=True)

    def _tail(self, line: Op, cut: Cut) -> Var:
        """The stack with the list's end on top."""
        r, items, (back, tail) = self.r, cut.items, cut.stacks[-2:]
        only_adds = is_op(line, Opcode.APPEND, Opcode.EXTEND)
        for k, position in enumerate(self.state[items].positions):
            if position.above or position.form is None or not only_adds:
                self.write_down(items, k)
            self.put(items, k, self.position(items, k)._replace(at_end=False))
        if not only_adds:
            with r.only_if(Test.TRUE, tail, holds=False):
                for k, place in enumerate(cut.places):  # The last item must be beyond all cursors.
                    is_last = (
                        r.only_if(Test.EQUAL, place, length_of(items))
                        if cut.ranks
                        else r.only_if(Test.TRUE, back, holds=False)
                    )
                    with is_last:
                        self.mover.move(cut, k, BACKWARDS, Const(1))
                        r.op(Opcode.MOVE, self._at_least_zero(Linear.of(place) - 1), into=place)
                self.mover.refill(tail, back)
        return tail

    def _at_least_zero(self, form: Linear) -> Var:
        return self.r.op(Opcode.MAX, computed(self.r, form), Const(0), signed=True, optional=True)

    def _is_natural(self, operand: Operand) -> bool:
        return low(self.bounds, operand) >= 0 or self.is_natural(self.facts.of(operand))

    def _from_front(self, items: Var, index: Operand, faults: bool) -> Linear:
        """A negative index has the length added."""
        if self._is_natural(index):
            return self.facts.of(index)
        r, place = self.r, self.r.op(Opcode.MOVE, index)
        with r.only_if(Test.LESS, place, Const(0), signed=True):
            r.op(Opcode.ADD, length_of(items), place, into=place, signed=True)
            with r.only_if(Test.LESS, place, Const(0), signed=True):
                if faults:
                    r.code.append(Fail(r.place, OUT_OF_RANGE))
                r.op(Opcode.MOVE, Const(0), into=place)
        self.bounds = self.bounds | {place.name: 0}
        return Linear.of(place)

    def _reach(self, line: Op, items: Var, cursor: int) -> int:
        """Brings the cursor beside the item. Gives the direction in which that then lies."""
        if back := from_end(line, self.facts) if is_indexed(line) else -1:
            self.seek(items, cursor, self.length(items) + back + 1)
            return BACKWARDS
        if counts_back(line, self.facts):
            self.seek(items, cursor, self.length(items) + self.facts.of(line.operands[1]) + 1)
            return BACKWARDS
        index = self._from_front(items, line.operands[1], faults=True)
        gap = self.distance(items, cursor, index + 1)
        is_behind = gap is not None and self.is_natural(-gap) and self.is_within(items, index + 1)
        self.seek(items, cursor, index + is_behind)
        return BACKWARDS if is_behind else FORWARDS

    def at(self, items: Var, cursor: int, direction: int, act: Action) -> None:
        """Faults if no item lies that way."""
        cut = self.cut(items)
        if cut.is_simple:
            act(*cut.beside(0, direction))
            return
        self.mover.at(cut, cursor, direction, act, self._fault())

    def _fault(self) -> str:
        """A label that faults. It lies before the access, so that its result flows straight on."""
        r, missing, onward = self.r, self.r.label(), self.r.label()
        r.jump(onward)
        r.mark(missing)
        r.code.append(Fail(r.place, OUT_OF_RANGE))
        r.mark(onward)
        return missing

    def require_item(self, items: Var, cursor: int) -> None:
        """Faults unless an item lies just after the cursor."""
        self.mover.at(self.cut(items), cursor, FORWARDS, lambda *_: None, self._fault())
        self.put(items, cursor, self.position(items, cursor)._replace(above=False, below=False))

    def _item(self, line: Op, items: Var, cursor: int) -> None:
        direction, grows = self._reach(line, items, cursor), line.operation.grows
        position = self.position(items, cursor)
        assert position.form
        # A stored item lands behind a cursor that is going to pass it anyway.
        passes = not line.operation.gives and direction == position.heading
        moved = direction * passes - (grows < 0 and direction == BACKWARDS)
        self._before_resizing(items, cursor, grows)
        self.put(items, cursor, Position(position.form + moved, heading=position.heading))
        self.pass_over(line)
        self.at(
            items,
            cursor,
            direction,
            lambda ahead, behind: self._act(line, ahead, behind if passes else ahead),
        )
        self._resize(items, cursor, grows)
        for each in line.targets:
            self.state.pop(each, None)

    def _insert(self, line: Op, items: Var, cursor: int) -> None:
        r, cut = self.r, self.cut(items)
        is_insert = line.opcode is Opcode.INSERT
        if is_insert:
            self.seek(items, cursor, index := self.facts.of(line.operands[1]))
        else:
            self.seek_end(items, cursor)
        self._before_resizing(items, cursor, 1)
        opcode, added = Opcode.APPEND if is_insert else line.opcode, line.operands[1 + is_insert :]
        self.mover.by_rank(cut, cursor, lambda k: r.do(opcode, cut.beside(k, BACKWARDS)[0], *added))
        self._resize(
            items, cursor, Linear.of(length_of(line.reads[1])) if opcode is Opcode.EXTEND else 1
        )
        self.put(items, cursor, Position(index + 1) if is_insert else END)

    def _before_resizing(self, items: Var, cursor: int, by: int) -> None:
        for other in range(self.cut(items).shape.cursors if by else 0):
            if other != cursor:
                self.write_down(items, other)
                self.put(items, other, self.position(items, other)._replace(at_end=False))

    def _resize(self, items: Var, cursor: int, by: Linear | int) -> None:
        """The cursors further on now have more items before them, or fewer."""
        r, cut = self.r, self.cut(items)
        for other, place in enumerate(cut.places if by else ()):
            if other != cursor:
                with r.only_if(Test.GREATER, cut.ranks[other], cut.ranks[cursor]):
                    r.op(Opcode.MOVE, computed(r, Linear.of(place) + by), into=place)

    def _slice(self, line: Op, items: Var, cursor: int) -> None:
        r, cut = self.r, self.cut(items)
        start, *stop = (self._from_front(items, each, faults=False) for each in line.operands[1:])
        self.seek(items, cursor, start)
        part = r.op(Opcode.EMPTY, into=r.variable(line.targets[0].type))
        counts = []
        for end in stop:
            size = end - start
            count = computed(r, size) if self.is_natural(size) else self._at_least_zero(size)
            counts.append(count)
            end = end if self.is_natural(size) else start + Linear.of(count)
            self.put(items, cursor, Position(end, above=True))
        if not cut.is_simple:
            self._item_by_item(part, cut, cursor, counts)
        elif counts:
            r.do(Opcode.CROSS, part, cut.stacks[1], *counts)
            r.do(
                Opcode.EXTEND,
                items,
                r.op(Opcode.COPY, part, into=r.variable(part.type), optional=True),
                optional=True,
            )
        else:
            back = cut.stacks[1]
            r.do(Opcode.CROSS, part, r.op(Opcode.COPY, back, into=r.variable(back.type)))
        self.emit(Op(line.place, Opcode.MOVE, targets=line.targets, operands=(part,)))

    def _item_by_item(self, part: Var, cut: Cut, cursor: int, counts: list[Operand]) -> None:
        r, again, done = self.r, self.r.label(), self.r.label()
        assert isinstance(part.type, ListOf)
        item = tuple(map(r.variable, leaves(part.type.item)))
        left = [r.op(Opcode.MOVE, each) for each in counts]

        def take(ahead: Var, behind: Var) -> None:
            r.do(Opcode.PEEK, ahead, into=item)
            r.do(Opcode.CROSS, behind, ahead, Const(1))

        r.code.append(Loop(r.place, done))
        r.mark(again)
        for count in left:
            r.branch(Test.TRUE, count, to=(inside := r.label(), done))
            r.mark(inside)
            r.op(Opcode.SUBTRACT, count, Const(1), into=count)
        self.mover.at(cut, cursor, FORWARDS, take, done)
        r.do(Opcode.APPEND, part, *item)
        r.jump(again)
        r.mark(done)
        if not counts:
            self.put(cut.items, cursor, END)

    def end_test(self, line: Branch) -> tuple[Var, int, Linear, bool] | None:
        """A list, a cursor and a form, if the branch asks whether that form is below the length.
        The last says whether its first label is for yes."""
        for items, cursor, position in self.every_cursor():
            for form, is_first in tested_forms(line, self.facts, items):
                gap = position.form and (form - self.facts.of(position.form)).value
                if isinstance(gap, int) and 0 <= gap <= NEAR and not position.below:
                    return items, cursor, form, is_first
        return None


def tested_forms(line: Branch, facts: Facts, items: Var) -> list[tuple[Linear, bool]]:
    """The forms f for which the branch is `f < len(items)`, or with False, the opposite of that."""
    if line.test in (Test.EQUAL, Test.UNEQUAL, Test.TRUE) or not all(map(is_short, line.operands)):
        return []
    a, b = map(facts.of, line.operands)
    # The test holds just if this is below 0.
    excess = (a - b if -1 in line.test.signs else b - a) - (0 in line.test.signs)
    return [
        pair
        for end in ends_of(items, facts)
        for pair in ((excess + end, True), (-excess - 1 + end, False))
    ]
