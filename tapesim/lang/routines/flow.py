"""Lowers a routine's statements to a flat list of instructions."""

import ast
from typing import Literal, TypeAlias

import attrs

from tapesim.lang.host.purity import ADVICE, ImpureError, evaluate
from tapesim.lang.programs import phase, tally
from tapesim.lang.source import Source, names_read, names_written
from tapesim.machine.table import Event

ITEMS_OF, IN_PLACE = "_items_of_", "_in_place_"
"""Names of helpers that the instructions call. trial.py defines them."""


@attrs.define(eq=False)
class JumpTarget:
    """A jump's target: an instruction's index, once that is known."""

    index: int = -1


@attrs.define(eq=False)
class Compute:
    """Without targets, the value is worked out for its effect."""

    line: int
    value: ast.expr
    targets: list[ast.expr]
    loop: ast.For | None = None
    """The loop whose items this lists, if it does."""


@attrs.define(eq=False)
class IfElse:
    line: int
    value: ast.expr
    yes: JumpTarget
    no: JumpTarget


@attrs.define(eq=False)
class GoTo:
    line: int
    to: JumpTarget


@attrs.define(eq=False)
class ScopeEvent:
    line: int
    event: Event


@attrs.define(eq=False)
class Leave:
    line: int
    value: ast.expr
    leaving: tuple[Event, ...]
    """Closes the scopes that are open here, once the value is worked out."""


@attrs.define(eq=False)
class Abort:
    """The value is the exception of a `raise`, or the message of an `assert`."""

    line: int
    value: ast.expr
    raises: bool


RoutineInstruction: TypeAlias = Compute | IfElse | Leave | Abort | GoTo | ScopeEvent

_NO_EXCEPTIONS = "A machine has no exceptions: test with `if`."
_ADVICE: dict[type[ast.stmt], tuple[str, str]] = {
    ast.Try: ("`try`", _NO_EXCEPTIONS),
    ast.TryStar: ("`try`", _NO_EXCEPTIONS),
    ast.Raise: ("a bare `raise`", "Name the fault, as in raise ValueError('reason')."),
    ast.FunctionDef: ("a nested function", "Define it outside the routine."),
    ast.ClassDef: ("a nested class", "Define it outside the routine."),
    ast.Global: ("`global`", "Pass the value in, and return it."),
    ast.Nonlocal: ("`nonlocal`", "Pass the value in, and return it."),
    ast.Delete: ("`del`", "Leave it out: a value is dropped after its last use."),
    ast.Match: ("`match`", "Use `if` and `elif`."),
    ast.Import: ("`import`", "Import at the top of the file."),
    ast.ImportFrom: ("`import`", "Import at the top of the file."),
}


class RoutineFlow:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.code: list[RoutineInstruction] = []
        code = source.function.__code__
        self._locals = {*code.co_varnames, *code.co_cellvars}
        self._loops: list[tuple[JumpTarget, JumpTarget, int]] = []
        self._leaving: list[Event] = []
        self.block(source.tree.body)
        self.code.append(Leave(source.tree.lineno, _at(source.tree, ast.Constant(None)), ()))

    def successors(self, index: int) -> list[int]:
        instruction = self.code[index]
        if isinstance(instruction, IfElse):
            return [instruction.yes.index, instruction.no.index]
        if isinstance(instruction, GoTo):
            return [instruction.to.index]
        return [] if isinstance(instruction, Leave | Abort) else [index + 1]

    def here(self, mark: JumpTarget) -> None:
        mark.index = len(self.code)

    def block(self, statements: list[ast.stmt]) -> None:
        for statement in statements:
            self.statement(statement)

    def statement(self, node: ast.stmt) -> None:
        match node:
            case ast.Pass() | ast.Expr(ast.Constant()) | ast.AnnAssign(value=None):
                pass
            case ast.Expr(value):
                if not self.only_prints(value):
                    self.assign([], value)
            case ast.Assign(targets, value):
                self.assign(targets, value)
            case ast.AnnAssign(target, _, ast.expr() as value):
                self.assign([target], value)
            case ast.AugAssign(target, operator, value):
                self.require_variables(target)
                old = _at(target, ast.Name(names_written(target)[0], ast.Load()))
                kind = _at(node, ast.Constant(type(operator).__name__))
                self.assign([target], _call(node, IN_PLACE, kind, old, value))
            case ast.If():
                self.conditional(node)
            case ast.While(test):
                self.loop(node, test, [])
            case ast.For():
                self.for_loop(node)
            case ast.Break() | ast.Continue():
                head, end, depth = self._loops[-1]
                for event in self._leaving[depth:][::-1]:
                    self.code.append(ScopeEvent(node.lineno, event))
                self.code.append(GoTo(node.lineno, end if isinstance(node, ast.Break) else head))
            case ast.Return(result):
                value = result or _at(node, ast.Constant(None))
                self.code.append(Leave(value.lineno, value, tuple(self._leaving[::-1])))
            case ast.Assert(test, message):
                holds, fails = JumpTarget(), JumpTarget()
                self.branch(test, holds, fails)
                self.here(fails)
                message = message or _at(node, ast.Constant("an assertion failed"))
                self.code.append(Abort(node.lineno, message, raises=False))
                self.here(holds)
            case ast.Raise(ast.expr() as exception):
                self.code.append(Abort(node.lineno, exception, raises=True))
            case ast.With(items, body):
                self.scopes(node, items, body)
            case _:
                what, advice = _ADVICE.get(type(node), ("this statement", ""))
                raise self.source.error(node, f"{what} is not in the language", advice)

    def only_prints(self, node: ast.expr) -> bool:
        """Such a line is left out, so that the variables which it shows need no states."""
        match node:
            case ast.Call(ast.Name("print")) if "print" not in self._locals:
                calls = sum(isinstance(part, ast.Call | ast.NamedExpr) for part in ast.walk(node))
                return calls == 1 and self.source.namespace.get("print", print) is print
        return False

    def assign(self, targets: list[ast.expr], value: ast.expr) -> None:
        for target in targets:
            self.require_variables(target)
        self.code.append(Compute(value.lineno, value, targets))

    def require_variables(self, target: ast.expr) -> None:
        if isinstance(target, ast.Tuple | ast.List):
            for part in target.elts:
                self.require_variables(part.value if isinstance(part, ast.Starred) else part)
        elif not isinstance(target, ast.Name):
            raise self.source.error(
                target,
                "only a variable can be assigned to",
                "Build a new tuple, or keep the data on a tape.",
            )

    def branch(self, test: ast.expr, yes: JumpTarget, no: JumpTarget) -> None:
        match test:
            case ast.UnaryOp(ast.Not(), operand):
                self.branch(operand, no, yes)
            case ast.BoolOp(operator, [*firsts, last]):
                for first in firsts:
                    undecided = JumpTarget()
                    if isinstance(operator, ast.And):
                        self.branch(first, undecided, no)
                    else:
                        self.branch(first, yes, undecided)
                    self.here(undecided)
                self.branch(last, yes, no)
            case ast.Constant(value):
                self.code.append(GoTo(test.lineno, yes if value else no))
            case _:
                self.code.append(IfElse(test.lineno, test, yes, no))

    def conditional(self, node: ast.If) -> None:
        yes, no, end = JumpTarget(), JumpTarget(), JumpTarget()
        self.branch(node.test, yes, no)
        self.here(yes)
        self.block(node.body)
        if node.orelse:
            self.code.append(GoTo(node.lineno, end))
        self.here(no)
        self.block(node.orelse)
        self.here(end)

    def for_loop(self, node: ast.For) -> None:
        """A hidden variable holds a tuple of the items that are still to come."""
        self.require_variables(node.target)
        name = f"<items {len(self.code)}>"
        rest, store = (_at(node, ast.Name(name, use)) for use in (ast.Load(), ast.Store()))
        zero, one = _at(node, ast.Constant(0)), _at(node, ast.Constant(1))
        first = _at(node, ast.Subscript(rest, zero, ast.Load()))
        others = _at(node, ast.Subscript(rest, _at(node, ast.Slice(one)), ast.Load()))
        self.code.append(Compute(node.lineno, _call(node, ITEMS_OF, node.iter), [store], node))
        take = [Compute(node.lineno, first, [node.target]), Compute(node.lineno, others, [store])]
        self.loop(node, rest, take)

    def loop(self, node: ast.While | ast.For, test: ast.expr, opening: list[Compute]) -> None:
        head, inside, exhausted, end = JumpTarget(), JumpTarget(), JumpTarget(), JumpTarget()
        self.code.append(GoTo(node.lineno, head))  # names the state before it after the loop
        self.here(head)
        self.branch(test, inside, exhausted)
        self.here(inside)
        self.code += opening
        self._loops.append((head, end, len(self._leaving)))
        self.block(node.body)
        self._loops.pop()
        self.code.append(GoTo(node.lineno, head))
        self.here(exhausted)
        self.block(node.orelse)
        self.here(end)

    def scopes(self, node: ast.With, items: list[ast.withitem], body: list[ast.stmt]) -> None:
        if not items:
            self.block(body)
            return
        enter: Literal["enter-phase", "enter-tally"]
        leave: Literal["leave-phase", "leave-tally"]
        match items[0]:
            case ast.withitem(ast.Call(opener, [name], []), None) if self.named(opener) is phase:
                enter, leave = "enter-phase", "leave-phase"
            case ast.withitem(ast.Call(opener, [name], []), None) if self.named(opener) is tally:
                enter, leave = "enter-tally", "leave-tally"
            case _:
                raise self.source.error(node, "`with` takes phase('name') or tally('name')")
        title = str(self.constant(name))
        self.code.append(ScopeEvent(node.lineno, Event(enter, title)))
        self._leaving.append(Event(leave, title))
        self.scopes(node, items[1:], body)
        self.code.append(ScopeEvent(node.lineno, self._leaving.pop()))

    def named(self, node: ast.expr) -> object:
        if isinstance(node, ast.Name) and node.id not in self._locals:
            return self.source.namespace.get(node.id)
        return self.constant(node)

    def constant(self, node: ast.expr) -> object:
        if variables := sorted(self._locals.intersection(names_read(node))):
            raise self.source.error(
                node, f"`with` cannot depend on the variable `{variables[0]}`", "Write a constant."
            )
        try:
            return evaluate(self.source.function_of(node, []))
        except ImpureError as fault:
            raise self.source.error(node, str(fault), ADVICE) from None
        except Exception as fault:
            raise self.source.error(node, f"this must be a constant: {fault}") from None


def _at(place: ast.AST, node: ast.expr) -> ast.expr:
    return ast.copy_location(node, place)


def _call(place: ast.AST, helper: str, *arguments: ast.expr) -> ast.expr:
    return _at(place, ast.Call(_at(place, ast.Name(helper, ast.Load())), list(arguments), []))
