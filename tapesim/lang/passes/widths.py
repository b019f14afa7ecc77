"""Decides which `int`s are short, and so live in the frame. No answer depends on it.

A number is short if it serves as an index, a shift or the end of a range, or if it comes from
short numbers in a way that cannot compound: `total += i` stays short, `a, b = b, a + b` does not.
"""

from collections import defaultdict
from collections.abc import Iterable

import attrs

from tapesim.lang.ir.instructions import Call, Const, Function, Module, Op, Operand, Return, Var
from tapesim.lang.ir.types import BIG, BOOL, INT, SHORT, WORD, contains
from tapesim.lang.passes.bounds import has_ints
from tapesim.lang.passes.tidy import is_op, renamed

_Node = tuple[str, str]
"""A function, and one of its variables or results. A list stands for its items."""
_LONG: _Node = "", "long"
LONGEST_SHORT = 64

_SIZES = {"fetch": 1, "store": 1, "insert": 1, "remove": 1, "take": 1, "put": 1}
_SIZES |= {"shift_left": 1, "shift_right": 1, "low_bits": 1, "split": 1}
_NO_SHORTER = {"move", "add", "subtract", "multiply", "square", "negate", "abs", "max"}
"""If the result of one of these is short, its operands are likely to be."""


class _Graph:
    def __init__(self, module: Module) -> None:
        self.module = module
        self.flows: dict[_Node, set[_Node]] = defaultdict(set)
        """If the key is long, so are these."""
        self.needs: dict[_Node, set[_Node]] = defaultdict(set)
        """If the key is short, so are these."""
        self.sizes: set[_Node] = set()
        self.sums: list[tuple[_Node, list[_Node]]] = []
        """A result that compounds if it flows back into all of these operands."""
        self.narrowings: list[tuple[_Node, list[_Node]]] = []
        """A result that is long only if all of these operands are."""
        for name in module.roots:
            self.flows[_LONG] |= {(name, each.name) for each in module.functions[name].parameters}
        for function in module:
            self.add(function)

    def node(self, function: str, operand: Operand) -> _Node:
        if isinstance(operand, Const):
            return _LONG if operand.value.bit_length() > LONGEST_SHORT else ("", "short")
        if contains(operand.type, BIG):
            return _LONG
        return (function, operand.name) if contains(operand.type, INT) else ("", "short")

    def flow(self, sources: Iterable[_Node], target: _Node) -> None:
        for source in sources:
            if target[0]:
                self.flows[source].add(target)

    def add(self, function: Function) -> None:
        for line in function.code:
            operands = [self.node(function.name, each) for each in line.operands]
            targets = [self.node(function.name, each) for each in line.targets]
            if isinstance(line, Op):
                self.operation(line, operands, targets)
            elif isinstance(line, Return):
                for k, each in enumerate(operands):
                    self.flow([each], (function.name, f"<result {k}>"))
            elif isinstance(line, Call):
                callee = self.module.functions[line.function]
                for each, parameter in zip(operands, callee.parameters, strict=True):
                    inside = self.node(callee.name, parameter)
                    self.flow([each], inside)
                    if parameter.type is INT:
                        self.needs[inside].add(each)
                    if parameter.name in callee.changes:
                        self.flow([inside], each)
                for k, each in enumerate(targets):
                    self.flow([(callee.name, f"<result {k}>")], each)

    def operation(self, line: Op, operands: list[_Node], targets: list[_Node]) -> None:
        name = line.name
        if name in _SIZES:
            self.sizes.add(operands[1])
        by_constant = name.startswith("shift") and isinstance(line.operands[1], Const)
        if (name in _NO_SHORTER or by_constant) and line.targets[0].type is INT:
            self.needs[targets[0]].update(operands)
        match name:
            case "size" | "section":
                self.sizes.update(operands[name == "section" :])
            case "length" | "bit_length" | "bit_count" | "routine":
                pass
            case "append" | "extend" | "store" | "insert" | "put":
                self.flow(operands[1 + (name in _SIZES) :], operands[0])
            case "and" | "min" | "modulo":
                self.narrowings.append((targets[0], operands))
            case "divmod":
                self.flow(operands[:1], targets[0])
                self.narrowings.append((targets[1], operands))
            case "low_bits" | "split":
                is_few = isinstance(line.operands[1], Const)
                for each in targets[:-1] if is_few else targets:
                    self.flow(operands[:1], each)
            case "shift_left" if not by_constant or self.is_far(line.operands[1]):
                self.flow([_LONG], targets[0])
            case _:
                from_all = name in ("add", "subtract", "multiply", "or", "xor", "max")
                for each in targets:
                    self.flow(operands if from_all else operands[:1], each)
        if name in ("add", "subtract"):
            self.sums.append((targets[0], operands))
        elif name in ("multiply", "square", "shift_left"):
            self.sums += [(targets[0], [each]) for each in operands]

    @staticmethod
    def is_far(count: Operand) -> bool:
        return isinstance(count, Const) and count.value > LONGEST_SHORT

    def long_nodes(self) -> set[_Node]:
        short = _closure(self.needs, self.sizes - {_LONG}, {_LONG}) - {_LONG}
        start = {_LONG}
        for result, operands in self.sums:
            if result[0] and _closure(self.flows, {result}, short).issuperset(operands):
                start.add(result)
        long = _closure(self.flows, start - short, short)
        while more := {
            result
            for result, operands in self.narrowings
            if result[0] and long.issuperset(operands) and result not in long | short
        }:
            long = _closure(self.flows, long | more, short)
        return long


def _closure(edges: dict[_Node, set[_Node]], start: set[_Node], barred: set[_Node]) -> set[_Node]:
    found, waiting = set(start), list(start)
    while waiting:
        new = edges[waiting.pop()] - found - barred
        found |= new
        waiting += new
    return found


def choose_widths(module: Module) -> Module:
    long = _Graph(module).long_nodes() if any(map(has_ints, module)) else set()
    return module.replacing(_narrowed(function, long) for function in module)


def _narrowed(function: Function, long: set[_Node]) -> Function:
    def is_short(name: str, type_: object) -> bool:
        return type_ is INT and (function.name, name) not in long

    names = {each.name: Var(each.name, SHORT) for each in function.all_variables if is_short(*each)}
    code = [line for line in function.code if not is_op(line, "size")]
    return attrs.evolve(
        function,
        parameters=tuple(names.get(each.name, each) for each in function.parameters),
        code=tuple(renamed(line, names) for line in code) if names else tuple(code),
        results=tuple(
            SHORT if is_short(f"<result {k}>", each) else each
            for k, each in enumerate(function.results)
        ),
    )


def is_long(operand: Operand) -> bool:
    if isinstance(operand, Const):
        return False
    return operand.type not in (BOOL, WORD, SHORT)
