"""A routine's instructions, with its expressions compiled and its variables numbered."""

import ast
import inspect
from collections.abc import Callable, Iterable
from types import CodeType, FunctionType
from typing import Any

from tapesim.lang.host.purity import Survey, held_by
from tapesim.lang.routines import flow
from tapesim.lang.routines.expressions import FoldedExpression
from tapesim.lang.routines.trial import HELPERS
from tapesim.lang.source import Source
from tapesim.machine.table import Location

Mask = tuple[int, ...]
"""For each variable, 1 if its value may still be read, and 0 if it can be forgotten."""


class Line:
    """One instruction, with what is known about it before it runs."""

    function: Callable[..., Any]
    """Its expression, as a function of the variables in `reads`."""
    unpack: Callable[[Any], tuple[Any, ...]] | None = None
    """For targets other than one name: gives the values of `writes`."""
    live: Mask
    live_in_call: Mask
    """What is needed once a routine has given the expression's value."""
    needs: Mask
    """What the expression reads."""

    def __init__(self, source: Source, instruction: flow.RoutineInstruction) -> None:
        self.instruction = instruction
        self.place = Location(source.name, source.file, instruction.line)
        self.expression: FoldedExpression | None = None
        if not isinstance(instruction, flow.GoTo | flow.ScopeEvent):
            self.expression = FoldedExpression(source, instruction.value)
        targets = instruction.targets if isinstance(instruction, flow.Compute) else []
        self.writes = list(dict.fromkeys(name for each in targets for name in _names(each)))
        self.reads: list[str] = []
        self.is_statement = isinstance(instruction, flow.Compute) and not targets
        self.survey = Survey(source.function)
        self.cases: dict[object, Any] = {}
        """What evaluation.py has learned about it."""


class RoutineCode:
    def __init__(self, source: Source) -> None:
        self.source = source
        self._flow = flow.RoutineFlow(source)
        self.lines = [Line(source, instruction) for instruction in self._flow.code]
        code = source.function.__code__
        if code.co_flags & inspect.CO_GENERATOR:
            raise source.error(source.tree, "a routine cannot `yield`", "Write on a tape instead.")
        names = [*parameters_of(code), *(name for line in self.lines for name in line.writes)]
        names += _declared(source.tree.body)
        self.slots = {name: slot for slot, name in enumerate(dict.fromkeys(names))}
        self.captured: set[str] = set()
        """The variables that a lambda or a generator reads."""
        for line in self.lines:
            if line.expression:
                line.reads = sorted(line.expression.reads & self.slots.keys())
                self.captured |= line.expression.captures & self.slots.keys()
        self._find_live_variables()
        self._compile()

    def _find_live_variables(self) -> None:
        """Sets of variables are bit masks here."""

        def bits(names: Iterable[str]) -> int:
            return sum(1 << self.slots[name] for name in names)

        def mask(variables: int) -> Mask:
            return tuple([variables >> slot & 1 for slot in range(len(self.slots))])

        facts = [
            (index, bits(line.reads), bits(line.writes), self._flow.successors(index))
            for index, line in enumerate(self.lines)
        ]
        live, later, changed = [0] * len(facts), [0] * len(facts), True
        while changed:
            changed = False
            for index, read, written, successors in reversed(facts):
                for after in successors:
                    later[index] |= live[after] & ~written
                if later[index] | read != live[index]:
                    live[index], changed = later[index] | read, True
        for (index, read, _, successors), line in zip(facts, self.lines, strict=True):
            if len(line.writes) > 1:
                # The old values could go, but that would change published tables' fingerprints.
                later[index] = live[successors[0]]
            line.live, line.live_in_call, line.needs = map(mask, (live[index], later[index], read))

    def _compile(self) -> None:
        """All in one call of `compile`, which is much quicker than one for each."""
        wanted: list[tuple[Line, str, ast.expr]] = []
        for line in self.lines:
            if line.expression:
                wanted.append((line, "function", _lambda(line.reads, line.expression.tree)))
            match line.instruction:
                case flow.Compute(targets=[] | [ast.Name()]):
                    pass
                case flow.Compute(targets=targets):
                    wanted.append((line, "unpack", _unpacker(targets, line.writes)))
        together = ast.Tuple([tree for _, _, tree in wanted], ast.Load())
        tree = ast.Expression(ast.copy_location(together, self.source.tree))
        compiled = compile(tree, self.source.file, "eval", dont_inherit=True)
        self._namespace = self.source.namespace | HELPERS
        for (line, role, _), function in zip(wanted, eval(compiled, self._namespace), strict=True):
            setattr(line, role, function)

    def captured_by(self, value: object) -> set[str]:
        """The variables of this routine that the lambdas within `value` read."""
        functions = [each for each in held_by(value) if isinstance(each, FunctionType)]
        own = [each for each in functions if each.__globals__ is self._namespace]
        return {name for each in own for name in each.__code__.co_freevars} & self.captured


def parameters_of(code: CodeType) -> tuple[str, ...]:
    starred = bool(code.co_flags & inspect.CO_VARARGS) + bool(
        code.co_flags & inspect.CO_VARKEYWORDS
    )
    return code.co_varnames[: code.co_argcount + code.co_kwonlyargcount + starred]


def _names(target: ast.expr) -> list[str]:
    if isinstance(target, ast.Name):
        return [target.id]
    parts = [target.value] if isinstance(target, ast.Starred) else getattr(target, "elts", [])
    return [name for part in parts for name in _names(part)]


def _declared(statements: list[ast.stmt]) -> list[str]:
    """An annotation alone makes a name a variable, which hides any global of that name."""
    found = []
    for node in statements:
        if isinstance(node, ast.AnnAssign) and isinstance(node.target, ast.Name):
            found.append(node.target.id)
        found += _declared([*getattr(node, "body", ()), *getattr(node, "orelse", ())])
    return found


def _lambda(parameters: list[str], body: ast.expr) -> ast.expr:
    names = [ast.copy_location(ast.arg(name), body) for name in parameters]
    arguments = ast.arguments([], names, None, [], [], None, [])
    return ast.copy_location(ast.Lambda(arguments, body), body)


def _unpacker(targets: list[ast.expr], names: list[str]) -> ast.expr:
    """For `a, b = c = ...`: lambda v: [(a, b, c) for a, b in [v] for c in [v]][0]."""
    given = ast.List([ast.Name("<value>", ast.Load())], ast.Load())
    values = ast.Tuple([ast.Name(name, ast.Load()) for name in names], ast.Load())
    rounds = ast.ListComp(values, [ast.comprehension(target, given, [], 0) for target in targets])
    body = ast.copy_location(ast.Subscript(rounds, ast.Constant(0), ast.Load()), targets[0])
    return _lambda(["<value>"], ast.fix_missing_locations(body))
