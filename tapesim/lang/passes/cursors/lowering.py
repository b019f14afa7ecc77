"""Follows a function's control flow, and makes the cursors agree wherever two ways meet.

A function is compiled once for each shape that its lists are given in.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import attrs

from tapesim.lang.ir.builder import Rewriter
from tapesim.lang.ir.flow import label_lines
from tapesim.lang.ir.instructions import (
    Branch,
    Call,
    Const,
    Fail,
    Function,
    Instruction,
    Jump,
    Label,
    Loop,
    Module,
    Op,
    Operand,
    Return,
    Var,
    is_op,
    renamed,
)
from tapesim.lang.ir.opcodes import Opcode, Test
from tapesim.lang.ir.types import SHORT, ListOf
from tapesim.lang.passes.bounds import Bounds, LowerBounds
from tapesim.lang.passes.cursors.accesses import Accesses
from tapesim.lang.passes.cursors.cuts import FORWARDS, Cut, Mover, Shape, mirrored
from tapesim.lang.passes.cursors.positions import END, NEAR, Open, Position, State
from tapesim.lang.passes.cursors.streams import MOST_CURSORS, plan_streams
from tapesim.lang.passes.cursors.tracking import Round
from tapesim.lang.passes.lengths import length_of, lists_among
from tapesim.lang.passes.linear import Facts, Linear, computed
from tapesim.lang.passes.simplify import straightened


class _Signature(NamedTuple):
    function: str
    given: tuple[Shape, ...]
    lent: frozenset[int]
    """The parameters that the caller still needs. They go back in the shape that they came in."""
    results: tuple[Shape, ...]


class _Edge(NamedTuple):
    """A jump forwards, whose code waits until all the ways to its label are known."""

    code: list[Instruction]
    state: State
    facts: Facts
    bounds: Bounds


def place_cursors(module: Module, tapes: int | None = None) -> Module:
    program = _Program(
        module, MOST_CURSORS if tapes is None else min((tapes - 1) // 2, MOST_CURSORS)
    )
    for function in module:
        if function.name in module.roots:
            program.called_plainly(function)
    for signature in program.waiting:
        program.functions.append(_Lowering(program, signature).function())
    return module.replacing([*program.functions, *program.helpers.values()])


class _Program:
    def __init__(self, module: Module, most: int) -> None:
        self.module = module
        self.plans, self.needs = plan_streams(module, most)
        self.bounds = LowerBounds(module).before if self.plans else {}
        self.helpers: dict[object, Function] = {}
        self.names: dict[_Signature, str] = {}
        self.waiting: list[_Signature] = []
        self.functions: list[Function] = []
        for function in module:  # These keep their names, as their callers are not rewritten.
            if function.name not in self.plans:
                for name in function.callees:
                    self.called_plainly(module.functions[name])

    def called_plainly(self, function: Function) -> None:
        if function.name in self.plans:
            given, results = (
                (Shape(),) * len(function.parameters),
                (Shape(),) * len(function.results),
            )
            self.name_of(_Signature(function.name, given, frozenset(), results))

    def name_of(self, signature: _Signature) -> str:
        if signature not in self.names:
            count = sum(each.function == signature.function for each in self.names)
            self.names[signature] = signature.function + f"#shape{count}" * bool(count)
            self.waiting.append(signature)
        return self.names[signature]

    def is_handed_on(self, function: Function, parameter: Var) -> bool:
        """Whether a recursion gives this list to its next level."""
        calls = [
            line for line in function.code if isinstance(line, Call) and parameter in line.operands
        ]
        return function.name in self.module.reached_from(line.function for line in calls)


class _Lowering:
    def __init__(self, program: _Program, signature: _Signature) -> None:
        self.program, self.signature = program, signature
        self.plan = program.plans[signature.function]
        self.source = source = self.plan.function
        self.labels = label_lines(source.code)
        self.bounds = [
            each or {} for each in program.bounds.get(source.name, [{}] * len(source.code))
        ]
        self.given = [Cut(*pair) for pair in zip(source.parameters, signature.given, strict=True)]
        self.lent = [self.given[k] for k in sorted(signature.lent)]
        self.pinned = frozenset(cut.items.name for cut in self.lent)
        self.r = r = Rewriter(source.place, "c", SHORT)
        self.c = Accesses(
            r, Mover(r, program.helpers), {v for cut in self.lent for v in cut.stacks}
        )
        self.pieces = [r.code]
        self.edges: dict[str, list[_Edge]] = defaultdict(list)
        self.detours: dict[str, list[list[Instruction]]] = defaultdict(list)
        """For each label, the edges from branches, which are put just before it."""
        self.heads: dict[int, State] = {}
        self.reachable = True

    def function(self) -> Function:
        c, code = self.c, self.source.code
        walks = [line.targets[0] for line in code if is_op(line, Opcode.WALK)]
        self.walks = {each.name: each._replace(type=mirrored(each.type)) for each in walks}
        for cut in self.given:
            c.arrive(cut)
        ends: dict[int, list[str]] = defaultdict(list)
        for k, line in enumerate(code):
            self.r.place = line.place
            if isinstance(line, Label):
                self.meet(k, line.name)
                if k in self.plan.cycles:
                    self.enter(k, line.name, end := self.r.label())
                    ends[self.plan.cycles[k].stop - 1].insert(0, end)
            elif self.reachable and not isinstance(line, Loop):
                c.facts, c.bounds = self.plan.facts[k], self.bounds[k]
                self.lower(k, line)
                c.facts = self.plan.facts[k].after(line)
                c.bounds = self.bounds[k + 1] if self.reachable else {}
            for end in ends[k]:
                self.r.mark(end)
        lines = (renamed(line, self.walks) for piece in self.pieces for line in piece)
        shaped = zip(self.source.results, self.signature.results, strict=True)
        results = [Cut(Var("", type_), shape) for type_, shape in shaped]
        return attrs.evolve(
            self.source,
            name=self.program.names[self.signature],
            parameters=_parts(self.given),
            results=tuple(v.type for v in (*_parts(results), *_numbers(self.lent))),
            code=straightened(tuple(lines)),
            changes=frozenset(each.name for each in c.lent)
            | (self.source.changes - {v.name for v in lists_among(self.source.parameters)}),
        )

    def lower(self, k: int, line: Instruction) -> None:
        live = self.plan.after[k].difference(each.name for each in line.targets) | self.pinned
        match line:
            case Op():
                cursors = [n for (at, *_), n in self.plan.cursor.items() if at == k]
                with self.r.working_for_itself(k in self.plan.crowded):
                    self.c.operation(line, (*cursors, 0)[0], live)
            case Call():
                self.call(k, line, live)
            case Branch():
                self.branch(k, line)
                self.reachable = False
            case Jump(_, to):
                self.go_to(k, to)
            case Return():
                self.leave(line)
            case _:
                self.r.code.append(line)
        self.reachable &= not isinstance(line, Jump | Return | Fail)

    # Where ways meet

    def new_piece(self) -> list[Instruction]:
        self.r.code = []
        self.pieces.append(self.r.code)
        return self.r.code

    def go_to(self, k: int, label: str) -> None:
        c, to = self.c, self.labels[label]
        if to in self.heads:
            c.conform(self.heads[to], self.plan.before[to] | self.pinned)
            self.r.jump(f"{label}_")
        else:
            self.edges[label].append(_Edge(self.new_piece(), dict(c.state), c.facts, c.bounds))
            self.new_piece()

    def fork(self, k: int, label: str, own: str, state: State) -> None:
        """One way out of a branch, which begins at the label `own`."""
        c, r = self.c, self.r
        c.state = dict(state)
        if self.labels[label] in self.heads:
            r.mark(own)
            self.go_to(k, label)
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
            self.go_to(k, label)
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
        far = [
            must_find
            or (
                items.name in lasting
                and not (
                    p.form
                    and (gap := c.distance(items, k, c.facts.of(p.form)))
                    and gap.value is not None
                )
            )
            for (items, k), choice in chosen.items()
            for p, must_find in filter(None, [choice])
            if p.form
        ]
        if any(far):  # A loop that does not run must not pay for the way to its first item.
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
        c, r, line = self.c, self.r, self.source.code[k]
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
        if self.labels[exit_ := line.no if is_yes else line.yes] in self.heads:
            state = dict(c.state)
            self.fork(k, exit_, leaves, state)
            c.state = state
        else:
            self.fork(k, exit_, leaves, c.state)
        r.mark(stays)

    def ask(self, line: Branch, yes: str, no: str) -> None:
        first = line.operands[0]
        *others, last = self.c.cut(first).stacks if isinstance(first, Var) else [first]
        for stack in others:
            self.r.branch(Test.TRUE, stack, to=(yes, onward := self.r.label()))
            self.r.mark(onward)
        self.r.code.append(attrs.evolve(line, yes=yes, no=no, operands=(last, *line.operands[1:])))

    def branch(self, k: int, line: Branch) -> None:
        c, r = self.c, self.r
        own = r.label(), r.label()
        states = [c.state, c.state]
        if test := c.end_test(line):
            items, cursor, form, is_first = test
            c.seek(items, cursor, form)
            more, none = own if is_first else own[::-1]
            c.mover.at(c.cut(items), cursor, FORWARDS, lambda *_: r.jump(more), none)
            position = c.position(items, cursor)._replace(below=False)
            for side, known in enumerate(
                (position._replace(above=False, at_end=False), position._replace(at_end=True))
            ):
                c.put(items, cursor, known)
                states[side if is_first else 1 - side] = dict(c.state)
        else:
            self.ask(line, *own)
        states = list(map(dict, states))
        bounds = c.bounds
        for label, start, state, facts in zip(
            (line.yes, line.no), own, states, c.facts.sides(line), strict=True
        ):
            c.facts, c.bounds = facts, bounds
            self.fork(k, label, start, state)

    # Calls

    def call(self, k: int, line: Call, live: frozenset[str]) -> None:
        c, program = self.c, self.program
        if line.function not in program.plans:
            c.emit(attrs.evolve(line, operands=c.plain(line.operands, live)))
            return
        callee = program.module.functions[line.function]
        given: list[Cut | Const] = []
        orders: dict[Var, list[int]] = {}
        for each, parameter, need in zip(
            line.operands, callee.parameters, program.needs[callee.name], strict=True
        ):
            if isinstance(each, Var) and isinstance(each.type, ListOf):
                if program.is_handed_on(callee, parameter):
                    c.reshape(each, c.cut(each).shape | need.shape)
                c.write_down_all(each)
                count = c.cut(each).shape.cursors
                chosen = [
                    n % count
                    for (at, v, _), n in self.plan.cursor.items()
                    if (at, v) == (k, each) and count
                ]
                orders[each] = list(dict.fromkeys([*chosen, *range(count)]))
            given.append(c.cut(each) if isinstance(each, Var) else each)
        cuts = {
            n: cut for n, cut in enumerate(given) if isinstance(cut, Cut) and cut.items in orders
        }
        lent = {n: cut for n, cut in cuts.items() if cut.items.name in live}
        # A list that is given away may come back as a result, and then keeps its cursors.
        spent = [
            cut
            for n, cut in cuts.items()
            if n not in lent and cut.places and cut.items in self.plan.handed_on(line)
        ]
        results = [
            Cut(
                each,
                next(
                    (
                        spent.pop(n).shape
                        for n, cut in enumerate(spent)
                        if cut.items.type == each.type
                    ),
                    Shape(),
                ),
            )
            for each in line.targets
        ]
        shapes = tuple(cut.shape if isinstance(cut, Cut) else Shape() for cut in given)
        signature = _Signature(
            callee.name, shapes, frozenset(lent), tuple(cut.shape for cut in results)
        )

        def numbers(cut: Cut) -> list[Var]:
            """The callee's first cursor is the one that this call has been given."""
            order = orders.get(cut.items, [])
            return [cut.places[n] for n in order] + [cut.ranks[n] for n in order if cut.ranks]

        operands = tuple(
            v
            for cut in given
            for v in ([*cut.stacks, *numbers(cut)] if isinstance(cut, Cut) else [cut])
        )
        targets = (*_parts(results), *(v for cut in lent.values() for v in numbers(cut)))
        for cut in cuts.values():
            c.state.pop(cut.items, None)
        c.emit(
            attrs.evolve(
                line, function=program.name_of(signature), operands=operands, targets=targets
            )
        )
        for cut in (*lent.values(), *results):
            c.arrive(cut)

    def leave(self, line: Return) -> None:
        c = self.c
        results: list[Operand] = []
        for n, (each, shape) in enumerate(zip(line.operands, self.signature.results, strict=True)):
            if isinstance(each, Var) and isinstance(each.type, ListOf):
                if each.name in self.pinned or each in line.operands[n + 1 :]:
                    with self.r.working_for_itself():
                        copy = c.copied(each, self.r.variable(each.type))
                    self.r.op(Opcode.MOVE, length_of(each), into=length_of(copy))
                    each = copy
                c.reshape(each, shape)
                c.write_down_all(each)
                results += _parts([c.cut(each)])
            else:
                results.append(each)
        for cut in self.lent:
            c.reshape(cut.items, cut.shape)
            c.write_down_all(cut.items)
        self.r.code.append(attrs.evolve(line, operands=(*results, *_numbers(self.lent))))


def _parts(cuts: list[Cut]) -> tuple[Var, ...]:
    return tuple(each for cut in cuts for each in (*cut.stacks, *cut.numbers))


def _numbers(cuts: list[Cut]) -> list[Var]:
    return [each for cut in cuts for each in cut.numbers]
