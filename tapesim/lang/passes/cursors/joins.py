"""Makes the cursors agree wherever two ways meet: at a label, and at the top of a loop."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import attrs

from tapesim.lang.ir.flow import label_lines
from tapesim.lang.ir.instructions import (
    Branch,
    Instruction,
    Jump,
    Label,
    Loop,
    Var,
)
from tapesim.lang.ir.opcodes import Test
from tapesim.lang.passes.bounds import Bounds
from tapesim.lang.passes.cursors.accesses import Accesses
from tapesim.lang.passes.cursors.cuts import FORWARDS, Cut, Shape
from tapesim.lang.passes.cursors.positions import END, NEAR, Open, Position, State
from tapesim.lang.passes.cursors.streams import Streams
from tapesim.lang.passes.cursors.tracking import Round
from tapesim.lang.passes.lengths import lists_among
from tapesim.lang.passes.linear import Facts, Linear, computed


class _Edge(NamedTuple):
    """A jump forwards, whose code waits until all the ways to its label are known."""

    code: list[Instruction]
    state: State
    facts: Facts
    bounds: Bounds


class Joins:
    def __init__(
        self,
        c: Accesses,
        plan: Streams,
        bounds: list[Bounds],
        given: list[Cut],
        pinned: frozenset[str],
    ) -> None:
        self.c, self.r, self.plan, self.bounds = c, c.r, plan, bounds
        self.given, self.pinned = given, pinned
        self.labels = label_lines(plan.code)
        self.pieces = [c.r.code]
        """The new code. A jump's piece is filled in when its label is reached."""
        self.edges: dict[str, list[_Edge]] = defaultdict(list)
        self.detours: dict[str, list[list[Instruction]]] = defaultdict(list)
        """For each label, the edges from branches, which are put just before it."""
        self.heads: dict[int, State] = {}
        """Where each loop keeps the cursors between rounds."""
        self.reachable = True

    def new_piece(self) -> list[Instruction]:
        self.r.code = []
        self.pieces.append(self.r.code)
        return self.r.code

    def go_to(self, label: str) -> None:
        c, to = self.c, self.labels[label]
        if to in self.heads:
            c.conform(self.heads[to], self.plan.before[to] | self.pinned)
            self.r.jump(f"{label}_")
        else:
            self.edges[label].append(_Edge(self.new_piece(), dict(c.state), c.facts, c.bounds))
            self.new_piece()

    def fork(self, label: str, own: str, state: State) -> None:
        """One way out of a branch, which begins at the label `own`."""
        c, r = self.c, self.r
        c.state = dict(state)
        if self.labels[label] in self.heads:
            r.mark(own)
            self.go_to(label)
        else:
            code: list[Instruction] = [Label(r.place, own)]
            self.detours[label].append(code)
            self.edges[label].append(_Edge(code, dict(state), c.facts, c.bounds))

    @contextmanager
    def on(self, edge: _Edge) -> Iterator[Accesses]:
        c = self.c
        before, self.r.code = self.r.code, edge.code
        c.state, c.facts, c.bounds = edge.state, edge.facts, edge.bounds
        yield c
        self.r.code = before

    def meet(self, k: int, label: str) -> None:
        if self.reachable:
            self.go_to(label)
        edges, live = self.edges.pop(label, []), self.plan.before[k] | self.pinned
        state: State = {}
        for items in dict.fromkeys(v for edge in edges for v in edge.state if v.name in live):
            shape = Shape()
            for edge in edges:
                shape |= edge.state[items].cut.shape if items in edge.state else shape
            for edge in edges:
                with self.on(edge) as c:
                    c.reshape(items, shape)
            positions = tuple(self.agreed(edges, items, cursor) for cursor in range(shape.cursors))
            state[items] = Open(Cut(items, shape), positions)
        for edge in edges:
            edge.code.append(Jump(self.r.place, label))
        self.pieces += self.detours.pop(label, [])
        self.new_piece().append(Label(self.r.place, label))
        c, self.reachable = self.c, bool(edges) or k in self.plan.cycles
        c.state = state
        c.facts, c.bounds = (
            (edges[0].facts, edges[0].bounds)
            if len(edges) == 1
            else (self.plan.facts[k], self.bounds[k])
        )

    def agreed(self, edges: list[_Edge], items: Var, cursor: int) -> Position:
        def positions() -> list[Position]:
            return [edge.state[items].positions[cursor] for edge in edges]

        def is_near(form: Linear) -> bool:
            gaps = [
                p.form and (e.facts.of(form) - e.facts.of(p.form)).value
                for e, p in zip(edges, positions(), strict=True)
            ]
            return all(isinstance(gap, int) and abs(gap) <= NEAR for gap in gaps)

        if len(set(positions())) == 1:
            return positions()[0]
        if all(each.at_end for each in positions()):
            return END
        heading = next((each.heading for each in positions() if each.heading), 0)
        place = edges[0].state[items].cut.places[cursor]
        forms = [p.form for p in positions() if p.form and is_near(p.form)]
        forms = [
            f for f in forms if not f.factor_of(place) or all(p.form == f for p in positions())
        ]
        # The others catch up with the one that is furthest on.
        form = max(
            forms, key=lambda f: (len(f.terms), f.constant * (heading or FORWARDS)), default=None
        )
        for edge in edges:
            with self.on(edge) as c:
                if form:
                    c.seek(items, cursor, c.facts.of(form))
                else:
                    c.write_down(items, cursor)
        above, below = any(p.above for p in positions()), any(p.below for p in positions())
        return Position(form or Linear.of(place), above, below, heading=heading * bool(form))

    def enter(self, head: int, label: str, end: str) -> None:
        """Gets the lists ready before a loop, so that no round has to."""
        c, cycle = self.c, Round(self.plan, head, self.bounds)
        live = self.plan.before[head] | self.pinned
        around = [h for h in self.heads if head in self.plan.cycles[h]]
        lasting = self.pinned.union(
            u.items.name for u in cycle.uses if any(self.plan.lasts(u.items, h) for h in around)
        )
        lasting |= {cut.items.name for cut in self.given if cut.places}
        for items in dict.fromkeys(use.items for use in cycle.uses if use.items.name in live):
            needed = self.plan.shapes[head, items] if self.plan.lasts(items, head) else Shape()
            c.reshape(items, c.cut(items).shape | needed if items.name in lasting else needed)
        chosen = {(v, k): cycle.position_for(c, v, k) for v, k, _ in c.every_cursor()}
        # A loop that does not run must not pay for the way to its first item.
        if any(
            must_find or (items.name in lasting and self.is_far(items, k, position.form))
            for (items, k), choice in chosen.items()
            for position, must_find in filter(None, [choice])
            if position.form
        ):
            for k in cycle.guards:
                self.guard(k, cycle)
        wanted: State = {}
        for items, (cut, positions) in list(c.state.items()):
            kept = []
            for k, position in enumerate(positions):
                if choice := chosen[items, k]:
                    position, must_find = choice
                    if must_find and position.form:
                        c.seek(items, k, c.facts.of(position.form) - 1)
                        c.require_item(items, k)
                elif self.is_disturbed(cycle, items, k):
                    position = Position(Linear.of(cut.places[k]))
                else:
                    position = c.position(items, k)
                kept.append(position)
            wanted[items] = Open(cut, tuple(kept))
        c.conform(wanted, live)
        self.heads[head] = wanted
        self.r.code.append(Loop(self.r.place, end))
        self.r.mark(f"{label}_")
        c.facts, c.bounds = self.plan.facts[head], self.bounds[head]

    def is_far(self, items: Var, cursor: int, form: Linear) -> bool:
        gap = self.c.distance(items, cursor, self.c.facts.of(form))
        return gap is None or gap.value is None

    def is_disturbed(self, cycle: Round, items: Var, cursor: int) -> bool:
        """Whether what is known of a cursor before a loop may fail to hold after a round."""
        position, cut = self.c.position(items, cursor), self.c.cut(items)
        named = any(
            items in (*line.targets, *line.operands)
            for line in map(cycle.code.__getitem__, cycle.lines)
        )
        variables = position.form.variables if position.form else []
        return named or cut.places[cursor] in variables or not cycle.assigned.isdisjoint(variables)

    def guard(self, k: int, cycle: Round) -> None:
        """Asks one of the loop's first tests ahead of it."""
        c, r, line = self.c, self.r, self.plan.code[k]
        assert isinstance(line, Branch)
        stays, leaves = r.label(), r.label()
        is_yes = self.labels[line.yes] in cycle.lines
        operands = tuple(
            each
            if each in lists_among([*line.reads])
            else computed(r, c.facts.of(self.plan.facts[k].of(each)))
            for each in line.operands
        )
        self.ask(
            attrs.evolve(line, operands=operands), *((stays, leaves) if is_yes else (leaves, stays))
        )
        state = dict(c.state)
        self.fork(line.no if is_yes else line.yes, leaves, state)
        c.state = state
        r.mark(stays)

    def ask(self, line: Branch, yes: str, no: str) -> None:
        first = line.operands[0]
        *others, last = self.c.cut(first).stacks if isinstance(first, Var) else [first]
        for stack in others:
            self.r.branch(Test.TRUE, stack, to=(yes, onward := self.r.label()))
            self.r.mark(onward)
        self.r.code.append(attrs.evolve(line, yes=yes, no=no, operands=(last, *line.operands[1:])))
