"""Lowers a function's statements to a flat list of instructions. Both levels start from it."""

import ast
from typing import Literal, TypeAlias

import attrs

from tapesim.lang.programs import phase, tally
from tapesim.lang.source import Source, names_read, names_written
from tapesim.machine.table import Event


@attrs.define(eq=False)
class Mark:
    """A jump's target: an instruction's index, once that is known."""

    index: int = -1


@attrs.frozen(eq=False)
class Assign:
    """Without a target, the value is worked out for its effect."""

    node: ast.expr
    target: ast.expr | None = None


@attrs.frozen(eq=False)
class Branch:
    node: ast.expr
    yes: Mark
    no: Mark


@attrs.frozen(eq=False)
class Jump:
    node: ast.stmt
    to: Mark


@attrs.frozen(eq=False)
class Loop:
    """Comes just before a loop's first instruction. `end` is just past its last."""

    node: ast.stmt
    end: Mark


@attrs.frozen(eq=False)
class Announce:
    node: ast.stmt
    event: Event


@attrs.frozen(eq=False)
class Return:
    node: ast.expr
    leaving: tuple[Event, ...]
    """Closes the scopes that are open here, once the value is worked out."""


@attrs.frozen(eq=False)
class Fail:
    node: ast.stmt
    reason: str


Instruction: TypeAlias = Assign | Branch | Jump | Loop | Announce | Return | Fail

_ADVICE: dict[type[ast.stmt], tuple[str, str]] = {
    ast.Try: ("`try`", "A machine has no exceptions: test with `if`."),
    ast.Raise: ("`raise`", "Stop the machine with `assert False, 'reason'`."),
    ast.FunctionDef: ("a nested function", "Define it outside, as a routine or a procedure."),
    ast.Global: ("`global`", "Pass the value in, and return it."),
    ast.Nonlocal: ("`nonlocal`", "Pass the value in, and return it."),
    ast.Delete: ("`del`", "Leave it out: a value is dropped after its last use."),
    ast.Match: ("`match`", "Use `if` and `elif`."),
    ast.Import: ("`import`", "Import at the top of the file."),
    ast.ImportFrom: ("`import`", "Import at the top of the file."),
}


class Flow:
    """Each level says how its `for` loops become `while` loops."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.code: list[Instruction] = []
        self._loops: list[tuple[Mark, Mark, int]] = []
        self._leaving: list[Event] = []
        self._hidden_count = 0
        self.block(source.tree.body)
        self.code.append(Return(ast.copy_location(ast.Constant(None), source.tree), ()))
        self.variables = set(source.signature.parameters).union(*map(_written, self.code))

    def unfold_for(self, loop: ast.For) -> None:
        raise NotImplementedError

    def constant(self, node: ast.expr) -> object:
        """The value of an expression that must be known while compiling."""
        try:
            return self.source.function_of(node, [])()
        except Exception as fault:
            raise self.source.error(node, f"this must be a constant: {fault}") from None

    def known_truth(self, test: ast.expr) -> bool | None:
        return bool(test.value) if isinstance(test, ast.Constant) else None

    def hidden_name(self, purpose: str) -> str:
        self._hidden_count += 1
        return f"_{purpose}_{self._hidden_count}_"

    def template(self, at: ast.stmt | ast.expr, text: str, **parts: ast.expr) -> list[ast.stmt]:
        """Parses `text` as if it stood at `at`, with `parts` in place of their names."""

        class Filling(ast.NodeTransformer):
            def visit_Name(self, node: ast.Name) -> ast.expr:
                return parts.get(node.id, node)

        tree = ast.parse(text)
        for node in ast.walk(tree):
            ast.copy_location(node, at)
        Filling().visit(tree)
        return tree.body

    def here(self, mark: Mark) -> None:
        mark.index = len(self.code)

    def block(self, statements: list[ast.stmt]) -> None:
        for statement in statements:
            self.statement(statement)

    def statement(self, node: ast.stmt) -> None:
        match node:
            case ast.Pass() | ast.Expr(ast.Constant()) | ast.AnnAssign(value=None):
                pass
            case ast.Expr(value):
                self.code.append(Assign(value))
            case ast.Assign([target], value) | ast.AnnAssign(target, _, ast.expr() as value):
                self.assign(target, value)
            case ast.Assign([*others, ast.Name(name) as last], value):
                self.assign(last, value)
                for other in others:
                    self.assign(other, ast.copy_location(ast.Name(name, ast.Load()), last))
            case ast.AugAssign(ast.Name(name) as target, operator, value):
                old = ast.copy_location(ast.Name(name, ast.Load()), target)
                self.assign(target, ast.copy_location(ast.BinOp(old, operator, value), node))
            case ast.AugAssign() | ast.Assign():
                raise self.source.error(node, "only a variable can be assigned to here")
            case ast.If():
                self.conditional(node)
            case ast.While(test, body, []):
                self.loop(node, test, body)
            case ast.For(orelse=[]):
                self.unfold_for(node)
            case ast.While() | ast.For():
                raise self.source.error(node, "a loop cannot have an `else`", "Use a flag.")
            case ast.Break() | ast.Continue():
                onward, end, depth = self._loops[-1]
                self.code += [Announce(node, event) for event in self._leaving[depth:][::-1]]
                self.code.append(Jump(node, end if isinstance(node, ast.Break) else onward))
            case ast.Return(result):
                value = result or ast.copy_location(ast.Constant(None), node)
                self.code.append(Return(value, tuple(self._leaving[::-1])))
            case ast.Assert(test, message):
                holds, fails = Mark(), Mark()
                self.branch(test, holds, fails)
                self.here(fails)
                reason = str(self.constant(message)) if message else "an assertion failed"
                self.code.append(Fail(node, reason))
                self.here(holds)
            case ast.With(items, body):
                self.scopes(node, items, body)
            case _:
                what, advice = _ADVICE.get(type(node), ("this statement", ""))
                raise self.source.error(node, f"{what} is not in the language", advice)

    def assign(self, target: ast.expr, value: ast.expr) -> None:
        names = target.elts if isinstance(target, ast.Tuple) else [target]
        if not all(isinstance(name, ast.Name) for name in names):
            raise self.source.error(
                target,
                "only a variable can be assigned to",
                "A tape has no random access: build a new list with `append`.",
            )
        self.code.append(Assign(value, target))

    def branch(self, test: ast.expr, yes: Mark, no: Mark) -> None:
        match test:
            case ast.UnaryOp(ast.Not(), operand):
                self.branch(operand, no, yes)
            case ast.BoolOp(operator, [*firsts, last]):
                for first in firsts:
                    undecided = Mark()
                    if isinstance(operator, ast.And):
                        self.branch(first, undecided, no)
                    else:
                        self.branch(first, yes, undecided)
                    self.here(undecided)
                self.branch(last, yes, no)
            case _ if (truth := self.known_truth(test)) is not None:
                self.code.append(Jump(ast.copy_location(ast.Pass(), test), yes if truth else no))
            case _:
                self.code.append(Branch(test, yes, no))

    def conditional(self, node: ast.If) -> None:
        yes, no, end = Mark(), Mark(), Mark()
        self.branch(node.test, yes, no)
        self.here(yes)
        self.block(node.body)
        if node.orelse:
            self.code.append(Jump(node, end))
        self.here(no)
        self.block(node.orelse)
        self.here(end)

    def loop(
        self,
        node: ast.stmt,
        test: ast.expr,
        body: list[ast.stmt],
        advance: list[ast.stmt] | None = None,
    ) -> None:
        """`advance` runs after each round, also one that `continue` cuts short."""
        head, inside, onward, end = Mark(), Mark(), Mark(), Mark()
        self.code.append(Loop(node, end))
        self.here(head)
        self.branch(test, inside, end)
        self.here(inside)
        self._loops.append((onward if advance else head, end, len(self._leaving)))
        self.block(body)
        self._loops.pop()
        self.here(onward)
        self.block(advance or [])
        self.code.append(Jump(node, head))
        self.here(end)

    def scopes(self, node: ast.With, items: list[ast.withitem], body: list[ast.stmt]) -> None:
        if not items:
            self.block(body)
            return
        enter: Literal["enter-phase", "enter-tally"]
        leave: Literal["leave-phase", "leave-tally"]
        match items[0]:
            case ast.withitem(ast.Call(opener, [name], []), None) if self.constant(opener) is phase:
                enter, leave = "enter-phase", "leave-phase"
            case ast.withitem(ast.Call(opener, [name], []), None) if self.constant(opener) is tally:
                enter, leave = "enter-tally", "leave-tally"
            case _:
                raise self.source.error(node, "`with` takes phase('name') or tally('name')")
        title = str(self.constant(name))
        self.code.append(Announce(node, Event(enter, title)))
        self._leaving.append(Event(leave, title))
        self.scopes(node, items[1:], body)
        self.code.append(Announce(node, self._leaving.pop()))

    def successors(self, index: int) -> list[int]:
        match self.code[index]:
            case Branch(_, yes, no):
                return [yes.index, no.index]
            case Jump(_, to):
                return [to.index]
            case Return() | Fail():
                return []
        return [index + 1]

    def live_variables(self) -> list[frozenset[str]]:
        """For each instruction, the variables whose present values may still be read."""
        read = [self.variables.intersection(reads(line)) for line in self.code]
        written = [_written(line) for line in self.code]
        after = [self.successors(index) for index in range(len(self.code))]
        live: list[frozenset[str]] = [frozenset()] * len(self.code)
        changed = True
        while changed:
            changed = False
            for index in reversed(range(len(self.code))):
                later = frozenset[str]().union(*(live[other] for other in after[index]))
                now = later - written[index] | read[index]
                changed |= now != live[index]
                live[index] = now
        return live


def reads(instruction: Instruction) -> list[str]:
    return names_read(instruction.node) if isinstance(instruction.node, ast.expr) else []


def _written(instruction: Instruction) -> set[str]:
    if isinstance(instruction, Assign) and instruction.target:
        return set(names_written(instruction.target))
    return set()
