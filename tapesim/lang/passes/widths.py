"""Decides which `int`s are short, and so live in the frame. No answer depends on it.

A number is short if it serves as an index, a shift or the end of a range, or if it comes from
short numbers in a way that cannot compound: `total += i` stays short, `a, b = b, a + b` does not.
Only the second is a proof, and a guess never chooses how a product or a quotient is worked out.
"""

from collections import defaultdict
from collections.abc import Iterable

import attrs

from tapesim.lang.ir.instructions import (
    Call,
    Const,
    Function,
    Instruction,
    Literal,
    Module,
    Op,
    Operand,
    Return,
    Unproved,
    is_op,
    renamed,
)
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.ir.operation import Aliasing, Digits, Sort
from tapesim.lang.ir.types import BIG, BOOL, INT, SHORT, WORD, contains
from tapesim.lang.passes.bounds import numbers_in

_Node = tuple[str, str]
"""A function, and one of its variables or results. A list stands for its items."""
_LONG: _Node = "", "long"
LONGEST_SHORT = 64

_NO_SHORTER = Digits.SAME, Digits.SUM, Digits.PRODUCT, Digits.LONGEST
"""If such a result is short, its operands are likely to be."""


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
                self.operation(function.name, line)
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

    def operation(self, function: str, line: Op) -> None:
        def nodes(values: Iterable[Operand]) -> list[_Node]:
            return [self.node(function, each) for each in values]

        operands, rules = nodes(line.operands), line.operation.digits
        self.sizes.update(nodes(line.operands_of(Sort.INDEX, Sort.COUNT)))
        if isinstance(line, Literal):
            longest = Const(max(map(abs, numbers_in(line.items)), default=0))
            self.flow(nodes([longest]), *nodes(line.targets))
        if line.operation.aliasing is Aliasing.PUTS:
            self.flow(nodes(line.operands_of(Sort.ITEM, Sort.LIST))[1:], operands[0])
        count = (
            line.operands[-1].value
            if line.operands and isinstance(line.operands[-1], Const)
            else None
        )
        for k, target in enumerate(line.targets):
            digits, result = rules[min(k, len(rules) - 1)], self.node(function, target)
            is_shift = digits in (Digits.SHIFTED_UP, Digits.SHIFTED_DOWN)
            if (digits in _NO_SHORTER or (is_shift and count is not None)) and target.type is INT:
                self.needs[result].update(operands)
            match digits:
                case Digits.FEW:
                    pass
                case Digits.SHORTEST if line.signed:  # -1 has ones without end
                    self.narrowings.append((result, nodes(_bounding(line)) or operands))
                    self.flow(() if _bounding(line) else operands, result)
                case Digits.SHORTEST:
                    self.narrowings.append((result, operands))
                case Digits.COUNTED:
                    self.flow(operands[:1] if count is None else (), result)
                case Digits.SHIFTED_UP if count is None or count > LONGEST_SHORT:
                    self.flow([_LONG], result)
                case Digits.SUM | Digits.PRODUCT | Digits.LONGEST | Digits.AT_MOST_LONGEST:
                    self.flow(operands, result)
                case _:
                    self.flow(operands[:1], result)
            if digits is Digits.SUM:
                self.sums.append((result, operands))
            elif digits in (Digits.PRODUCT, Digits.SHIFTED_UP):
                self.sums += [(result, [each]) for each in operands]

    def long_nodes(self, guesses: bool) -> set[_Node]:
        short = _closure(self.needs, self.sizes - {_LONG}, {_LONG}) - {_LONG} if guesses else set()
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


def _bounding(line: Op) -> list[Operand]:
    """The operands of a signed `&` that no result can exceed."""
    constants = [each for each in line.operands if isinstance(each, Const)]
    return [each for each in constants if each.value >= 0 and line.opcode is Opcode.AND]


def _closure(edges: dict[_Node, set[_Node]], start: set[_Node], barred: set[_Node]) -> set[_Node]:
    found, waiting = set(start), list(start)
    while waiting:
        new = edges[waiting.pop()] - found - barred
        found |= new
        waiting += new
    return found


def choose_widths(module: Module) -> Module:
    graph = _Graph(module if any(each.has_ints for each in module) else Module({}, ()))
    long, unproved = graph.long_nodes(guesses=True), graph.long_nodes(guesses=False)

    def marked(function: Function, line: Instruction) -> Instruction:
        """Long division and the schoolbook method take a pass for each digit of one operand."""
        if not isinstance(line, Op) or not (
            line.operation.divides or Digits.PRODUCT in line.operation.digits
        ):
            return line
        nodes = [graph.node(function.name, each) for each in line.operands]
        guessed = all if line.operation.divides else any
        if unproved.issuperset(nodes) and not guessed(each in long for each in nodes):
            return Unproved(line.place, line.opcode, targets=line.targets, operands=line.operands)
        return line

    functions = (f.rewritten(marked(f, line) for line in f.code) for f in module)
    return module.replacing(_narrowed(function, long) for function in functions)


def _narrowed(function: Function, long: set[_Node]) -> Function:
    def is_short(name: str, type_: object) -> bool:
        return type_ is INT and (function.name, name) not in long

    names = {
        each.name: each._replace(type=SHORT)
        for each in function.all_variables
        if is_short(each.name, each.type)
    }
    code = [line for line in function.code if not is_op(line, Opcode.SIZE)]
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
