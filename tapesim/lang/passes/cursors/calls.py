"""Hands lists to functions and back, with their cursors where they are.

A function is compiled once for each shape that its lists are given in.
"""

from typing import NamedTuple

import attrs

from tapesim.lang.ir.builder import Rewriter
from tapesim.lang.ir.instructions import (
    Call,
    Const,
    Function,
    Module,
    Operand,
    Return,
    Var,
)
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.ir.types import ListOf
from tapesim.lang.passes.bounds import LowerBounds
from tapesim.lang.passes.cursors.accesses import Accesses
from tapesim.lang.passes.cursors.cuts import Cut, Mover, Shape
from tapesim.lang.passes.cursors.streams import plan_streams
from tapesim.lang.passes.lengths import length_of


class Signature(NamedTuple):
    function: str
    given: tuple[Shape, ...]
    lent: frozenset[int]
    """The parameters that the caller still needs. They go back in the shape that they came in."""
    results: tuple[Shape, ...]


class Program:
    def __init__(self, module: Module, most: int) -> None:
        self.module = module
        self.plans, self.needs = plan_streams(module, most)
        self.bounds = LowerBounds(module).before if self.plans else {}
        self.helpers: dict[object, Function] = {}
        self.names: dict[Signature, str] = {}
        self.waiting: list[Signature] = []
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
            self.name_of(Signature(function.name, given, frozenset(), results))

    def name_of(self, signature: Signature) -> str:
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


class Calls:
    """The calls and returns of one function."""

    def __init__(self, program: Program, signature: Signature, r: Rewriter) -> None:
        self.program, self.signature, self.r = program, signature, r
        self.plan = program.plans[signature.function]
        parameters = self.plan.function.parameters
        self.given = [Cut(*pair) for pair in zip(parameters, signature.given, strict=True)]
        self.lent = [self.given[k] for k in sorted(signature.lent)]
        self.pinned = frozenset(cut.items.name for cut in self.lent)
        """The lists that go back to the caller, and so are always live."""
        stacks = {each for cut in self.lent for each in cut.stacks}
        self.c = Accesses(r, Mover(r, program.helpers), stacks)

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
        results = []
        for each in line.targets:
            alike = [cut for cut in spent if cut.items.type == each.type][:1]
            spent = [cut for cut in spent if cut not in alike]
            results.append(Cut(each, alike[0].shape if alike else Shape()))
        shapes = tuple(cut.shape if isinstance(cut, Cut) else Shape() for cut in given)
        signature = Signature(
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
        targets = (*parts_of(results), *(v for cut in lent.values() for v in numbers(cut)))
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
                results += parts_of([c.cut(each)])
            else:
                results.append(each)
        for cut in self.lent:
            c.reshape(cut.items, cut.shape)
            c.write_down_all(cut.items)
        self.r.code.append(attrs.evolve(line, operands=(*results, *numbers_of(self.lent))))


def parts_of(cuts: list[Cut]) -> tuple[Var, ...]:
    return tuple(each for cut in cuts for each in (*cut.stacks, *cut.numbers))


def numbers_of(cuts: list[Cut]) -> list[Var]:
    return [each for cut in cuts for each in cut.numbers]
