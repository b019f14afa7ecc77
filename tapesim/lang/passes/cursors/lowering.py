"""Goes through each function line by line, and puts its lists on stacks."""

from collections import defaultdict

import attrs

from tapesim.lang.ir.builder import Rewriter
from tapesim.lang.ir.instructions import (
    Branch,
    Call,
    Fail,
    Function,
    Instruction,
    Jump,
    Label,
    Loop,
    Module,
    Op,
    Return,
    Var,
    is_op,
    renamed,
)
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.ir.types import SHORT
from tapesim.lang.passes.cursors.calls import Calls, Program, Signature, numbers_of, parts_of
from tapesim.lang.passes.cursors.cuts import FORWARDS, Cut, mirrored
from tapesim.lang.passes.cursors.joins import Joins
from tapesim.lang.passes.cursors.streams import MOST_CURSORS
from tapesim.lang.passes.lengths import lists_among
from tapesim.lang.passes.simplify import straightened


def place_cursors(module: Module, tapes: int | None = None) -> Module:
    program = Program(
        module, MOST_CURSORS if tapes is None else min((tapes - 1) // 2, MOST_CURSORS)
    )
    for function in module:
        if function.name in module.roots:
            program.called_plainly(function)
    for signature in program.waiting:
        program.functions.append(_Lowering(program, signature).function())
    return module.replacing([*program.functions, *program.helpers.values()])


class _Lowering:
    def __init__(self, program: Program, signature: Signature) -> None:
        self.program, self.signature = program, signature
        self.plan = program.plans[signature.function]
        self.source = source = self.plan.function
        found = program.bounds.get(source.name, [None] * len(source.code))
        self.bounds = [each or {} for each in found]
        self.r = Rewriter(source.place, "c", SHORT)
        self.calls = calls = Calls(program, signature, self.r)
        self.c = calls.c
        self.joins = Joins(self.c, self.plan, self.bounds, calls.given, calls.pinned)

    def function(self) -> Function:
        c, code = self.c, self.source.code
        walks = [line.targets[0] for line in code if is_op(line, Opcode.WALK)]
        mirrors = {each.name: each._replace(type=mirrored(each.type)) for each in walks}
        for cut in self.calls.given:
            c.arrive(cut)
        ends: dict[int, list[str]] = defaultdict(list)
        for k, line in enumerate(code):
            self.r.place = line.place
            if isinstance(line, Label):
                self.joins.meet(k, line.name)
                if k in self.plan.cycles:
                    self.joins.enter(k, line.name, end := self.r.label())
                    ends[self.plan.cycles[k].stop - 1].insert(0, end)
            elif self.joins.reachable and not isinstance(line, Loop):
                c.facts, c.bounds = self.plan.facts[k], self.bounds[k]
                self.lower(k, line)
                c.facts = self.plan.facts[k].after(line)
                c.bounds = self.bounds[k + 1] if self.joins.reachable else {}
            for end in ends[k]:
                self.r.mark(end)
        lines = (renamed(line, mirrors) for piece in self.joins.pieces for line in piece)
        shaped = zip(self.source.results, self.signature.results, strict=True)
        results = [Cut(Var("", type_), shape) for type_, shape in shaped]
        return attrs.evolve(
            self.source,
            name=self.program.names[self.signature],
            parameters=parts_of(self.calls.given),
            results=tuple(v.type for v in (*parts_of(results), *numbers_of(self.calls.lent))),
            code=straightened(tuple(lines)),
            changes=frozenset(each.name for each in c.lent)
            | (self.source.changes - {v.name for v in lists_among(self.source.parameters)}),
        )

    def lower(self, k: int, line: Instruction) -> None:
        live = self.plan.after[k].difference(each.name for each in line.targets) | self.calls.pinned
        match line:
            case Op():
                cursors = [n for (at, *_), n in self.plan.cursor.items() if at == k]
                with self.r.working_for_itself(k in self.plan.crowded):
                    self.c.operation(line, (*cursors, 0)[0], live)
            case Call():
                self.calls.call(k, line, live)
            case Branch():
                self.branch(k, line)
                self.joins.reachable = False
            case Jump(_, to):
                self.joins.go_to(to)
            case Return():
                self.calls.leave(line)
            case _:
                self.r.code.append(line)
        self.joins.reachable &= not isinstance(line, Jump | Return | Fail)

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
            self.joins.ask(line, *own)
        states = list(map(dict, states))
        bounds = c.bounds
        for label, start, state, facts in zip(
            (line.yes, line.no), own, states, c.facts.sides(line), strict=True
        ):
            c.facts, c.bounds = facts, bounds
            self.joins.fork(label, start, state)
