"""A list that is cut at its cursors, and the code that moves them.

    xs | xs.back                                 one cursor
    xs | xs.back   xs.front1 | xs.back1          two
    xs | xs.back   xs.tail                       one, and a tail for the list's end

Each cut has a plain stack on its left and a mirrored one on its right, top to top. Between two cuts
lies a deque of two stacks, bottom to bottom. When one runs out it gets half of the other, so a
move costs a constant on average. Cursors pass each other by trading their *ranks* among the cuts.
"""

from collections.abc import Callable
from typing import NamedTuple

from tapesim.lang.ir.builder import Rewriter
from tapesim.lang.ir.instructions import Call, Const, Function, Loop, Operand, Return, Role, Var
from tapesim.lang.ir.opcodes import Opcode, Test
from tapesim.lang.ir.types import WORD, ListOf, Type

FORWARDS, BACKWARDS = 1, -1


class Shape(NamedTuple):
    cursors: int = 0
    tail: bool = False

    def __or__(self, other: "Shape") -> "Shape":
        return Shape(max(self.cursors, other.cursors), self.tail or other.tail)


def mirrored(type_: Type) -> ListOf:
    assert isinstance(type_, ListOf)
    return ListOf(type_.item, mirrored=not type_.mirrored)


class Cut(NamedTuple):
    """The variables that hold a list in some shape."""

    items: Var
    shape: Shape

    def _part(self, name: str, number: int, type_: Type) -> Var:
        return Var(f"{self.items.name}.{name}{number or ''}", type_, Role.LEAF)

    @property
    def is_simple(self) -> bool:
        return self.shape == Shape(1)

    @property
    def stacks(self) -> list[Var]:
        """From left to right."""
        found = [self.items]
        for k in range(self.shape.cursors):
            found.append(self._part("back", k, mirrored(self.items.type)))
            found += [self._part("front", k + 1, self.items.type)] * (k + 1 < self.shape.cursors)
        return found + [self._part("tail", 0, self.items.type)] * self.shape.tail

    @property
    def places(self) -> list[Var]:
        """For each cursor, how many items lie before it."""
        return [self._part("at", k, WORD) for k in range(self.shape.cursors)]

    @property
    def ranks(self) -> list[Var]:
        count = self.shape.cursors
        return [self._part("rank", k, WORD) for k in range(count if count > 1 else 0)]

    @property
    def numbers(self) -> list[Var]:
        return self.places + self.ranks

    def beside(self, rank: int, direction: int) -> tuple[Var, Var]:
        """At a cut, the stack ahead and the stack behind."""
        left, right = self.stacks[2 * rank : 2 * rank + 2]
        return (right, left) if direction == FORWARDS else (left, right)


def gather(r: Rewriter, stacks: list[Var]) -> None:
    """Moves every item into the first stack."""
    for k in range(1, len(stacks), 2):
        r.do(Opcode.CROSS, stacks[0], stacks[k], optional=True)
        if stacks[k + 1 :]:
            r.do(Opcode.CROSS, stacks[k], stacks[k + 1], optional=True)
            r.do(Opcode.CROSS, stacks[0], stacks[k], optional=True)


Action = Callable[[Var, Var], None]
"""Emits work at a cut, given the stack ahead and the stack behind."""


class Mover:
    """Emits the moves of cursors. What is rare or long goes into functions, which it collects."""

    def __init__(self, r: Rewriter, helpers: dict[object, Function]) -> None:
        self.r, self.helpers = r, helpers

    def by_rank(self, cut: Cut, cursor: int, then: Callable[[int], None]) -> None:
        r, end = self.r, self.r.label()
        for rank in range(cut.shape.cursors - 1):
            here, onward = r.label(), r.label()
            if cut.shape.cursors == 2:  # One rank tells both, so the other can sink in the frame.
                r.branch(Test.TRUE, cut.ranks[0], to=(here, onward) if cursor else (onward, here))
            else:
                r.branch(Test.EQUAL, cut.ranks[cursor], Const(rank), to=(here, onward))
            r.mark(here)
            then(rank)
            r.jump(end)
            r.mark(onward)
        then(cut.shape.cursors - 1)
        r.mark(end)

    def at(self, cut: Cut, cursor: int, direction: int, act: Action, otherwise: str | None) -> None:
        """Acts if an item lies ahead, and has it on top for that. If none does, it jumps."""
        r = self.r
        ready = [r.label() for _ in range(cut.shape.cursors)]
        slow, done = r.label(), r.label()

        def look(failing: str) -> Callable[[int], None]:
            return lambda k: r.branch(
                Test.TRUE, cut.beside(k, direction)[0], to=(ready[k], failing)
            )

        if not cut.is_simple:
            self.by_rank(cut, cursor, look(slow))
            r.mark(slow)
            self._call(
                cut, cursor, ("turn", direction), lambda m, inside: m._turn(inside, direction)
            )
        self.by_rank(cut, cursor, look(otherwise or done))
        for rank, label in enumerate(ready):
            r.mark(label)
            act(*cut.beside(rank, direction))
            r.jump(done)
        r.mark(done)

    def move(self, cut: Cut, cursor: int, direction: int, count: Operand | None) -> None:
        """Over so many items, or over all. It stops at the list's end."""
        counts = [] if count is None else [count]

        def cross(ahead: Var, behind: Var) -> None:
            self.r.do(Opcode.CROSS, behind, ahead, *counts, optional=True)

        if cut.is_simple:
            cross(*cut.beside(0, direction))
        elif isinstance(count, Const) and count.value == 1:
            self.at(cut, cursor, direction, cross, None)
        elif count is None:
            key = "travel", direction, "all"
            self._call(cut, cursor, key, lambda m, inside: m._travel(inside, direction, []))
        else:
            self._move_by(cut, cursor, direction, count)

    def _move_by(self, cut: Cut, cursor: int, direction: int, count: Operand) -> None:
        """Most moves end within the stack ahead, and need no call."""
        r, left, rest = self.r, self.r.variable(WORD), [Var("count", WORD)]

        def cross(rank: int) -> None:
            r.op(Opcode.CROSS, *reversed(cut.beside(rank, direction)), count, into=left)

        self.by_rank(cut, cursor, cross)
        with r.only_if(Test.TRUE, left):
            key = "travel", direction
            self._call(
                cut, cursor, key, lambda m, inside: m._travel(inside, direction, rest), [left], rest
            )

    def refill(self, empty: Var, full: Var) -> None:
        r, names = self.r, (Var("empty", empty.type), Var("full", full.type))

        def body(m: Mover) -> None:
            kept = m.r.op(Opcode.EMPTY, into=m.r.variable(empty.type))
            half = m.r.op(Opcode.SHIFT_RIGHT, m.r.op(Opcode.LENGTH, names[1]), Const(1))
            m.r.do(Opcode.CROSS, kept, names[1], half)
            m.r.do(Opcode.CROSS, *names)
            m.r.do(Opcode.CROSS, names[1], kept)

        name = self._helper(("refill", names), list(names), [], body)
        r.code.append(Call(r.place, name, operands=(empty, full)))

    def _helper(
        self,
        key: tuple[object, ...],
        parameters: list[Var],
        results: list[Var],
        body: Callable[["Mover"], None],
    ) -> str:
        if key not in self.helpers:
            inner = Mover(Rewriter(self.r.place, "h", WORD), self.helpers)
            body(inner)
            code = (*inner.r.code, Return(self.r.place, operands=tuple(results)))
            stacks = frozenset(each.name for each in parameters if isinstance(each.type, ListOf))
            name = f"{key[0]}#cursor{len(self.helpers) + 1}"
            types = tuple(each.type for each in results)
            self.helpers[key] = Function(
                name, self.r.place, tuple(parameters), code, types, changes=stacks
            )
        return self.helpers[key].name

    def _call(
        self,
        cut: Cut,
        cursor: int,
        key: tuple[object, ...],
        body: Callable[["Mover", Cut], None],
        operands: list[Operand] | None = None,
        parameters: list[Var] | None = None,
    ) -> None:
        """In the helper, the cursor that moves is the first."""
        inside = Cut(Var("items", cut.items.type), cut.shape)
        given = [*inside.stacks, *inside.ranks, *(parameters or ())]
        name = self._helper((*key, inside), given, inside.ranks, lambda m: body(m, inside))
        ranks = tuple(sorted(cut.ranks, key=lambda each: each != cut.ranks[cursor]))
        passed = (*cut.stacks, *ranks, *(operands or ()))
        self.r.code.append(Call(self.r.place, name, targets=ranks, operands=passed))

    def _turn(self, cut: Cut, direction: int) -> None:
        """The stack ahead is empty. Refills it, or passes the next cursor and looks there."""
        r, again, done = self.r, self.r.label(), self.r.label()

        def at_rank(rank: int) -> None:
            ahead = cut.beside(rank, direction)[0]
            beyond = cut.stacks.index(ahead) + direction
            if beyond not in range(len(cut.stacks)):
                return
            r.branch(Test.TRUE, ahead, to=(done, empty := r.label()))
            r.mark(empty)
            with r.only_if(Test.TRUE, cut.stacks[beyond]):
                self.refill(ahead, cut.stacks[beyond])
                r.jump(done)
            if rank + direction in range(cut.shape.cursors):
                for other in cut.ranks[1:]:
                    with r.only_if(Test.EQUAL, other, Const(rank + direction)):
                        r.op(Opcode.MOVE, Const(rank), into=other)
                r.op(Opcode.MOVE, Const(rank + direction), into=cut.ranks[0])
                r.jump(again)

        r.mark(again)
        self.by_rank(cut, 0, at_rank)
        r.mark(done)

    def _travel(self, cut: Cut, direction: int, count: list[Var]) -> None:
        r, again, inside, done = self.r, self.r.label(), self.r.label(), self.r.label()

        def cross(ahead: Var, behind: Var) -> None:
            r.do(Opcode.CROSS, behind, ahead, *count, into=tuple(count))

        r.code.append(Loop(r.place, done))
        r.mark(again)
        for left in count:
            r.branch(Test.TRUE, left, to=(inside, done))
            r.mark(inside)
        self.at(cut, 0, direction, cross, done)
        r.jump(again)
        r.mark(done)
