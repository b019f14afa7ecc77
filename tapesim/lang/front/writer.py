"""Collects the untyped instructions of one function, and looks up its names."""

import ast
import builtins
import importlib
import itertools
import sys
from types import ModuleType
from typing import Any, NamedTuple

import attrs

from tapesim.lang.front import nodes
from tapesim.lang.front.generic import Generic
from tapesim.lang.front.nodes import Action, Form, Node, Question
from tapesim.lang.front.scopes import Definition, Scope
from tapesim.lang.ir.instructions import Const, Instruction, Jump, Label, Operand, Var
from tapesim.lang.source import Site
from tapesim.machine.table import Event, Location

VARIES: Any = object()
"""Stands for the value of a name that is a variable, or is not defined."""


class OpenLoop(NamedTuple):
    onward: str
    end: str
    open_scopes: int


@attrs.define
class Nest:
    """What a function shares with the functions inside it."""

    generics: dict[Definition, Generic] = attrs.Factory(dict)
    names_read: set[str] = attrs.Factory(set)
    nonlocals: set[str] = attrs.Factory(set)
    unsteady: set[str] = attrs.Factory(set)
    """The names that can get a new value in the middle of an expression."""
    only_looked_at: set[ast.AST] = attrs.Factory(set)
    only_shown: set[ast.AST] = attrs.Factory(set)


class Writer:
    def __init__(self, generic: Generic, scope: Scope, nest: Nest) -> None:
        self.generic, self.scope, self.nest = generic, scope, nest
        self._own_scope = scope
        self.loops: list[OpenLoop] = []
        self.leaving: list[tuple[Event, Operand]] = []
        """How to close each open phase or tally, and its name."""
        self.code: list[Instruction] = []
        self.place = generic.place
        self.optional = False
        """Set inside the arguments of `print`, which are wanted only for their effects."""
        self.finished = ""
        """In a generator, the label that `return` goes to."""
        self.yielded: Var | None = None
        """The list that takes a generator's items, if it makes them all at once."""
        self._temporaries, self._labels = itertools.count(1), itertools.count(1)

    def at(self, node: ast.stmt | ast.expr) -> None:
        self.place = Location(self.place.routine, self.place.file, node.lineno)

    def temporary(self) -> Var:
        return Var(f"%{next(self._temporaries)}")

    def label(self) -> str:
        return f"L{next(self._labels)}"

    def do(self, action: Action, *operands: Operand, targets: tuple[Var, ...] = ()) -> None:
        self.code.append(
            Node(self.place, action, targets=targets, operands=operands, optional=self.optional)
        )

    def op(
        self,
        action: Action,
        *operands: Operand,
        into: Var | None = None,
        raw: int = 0,
        site: Site | None = None,
    ) -> Var:
        targets = (into or self.temporary(),)
        node = Node(
            self.place,
            action,
            raw,
            site,
            targets=targets,
            operands=operands,
            optional=self.optional,
        )
        self.code.append(node)
        return targets[0]

    def move(self, target: Var, value: Operand) -> None:
        self.op(Form.MOVE, value, into=target)

    def call(self, callee: object, *arguments: Operand) -> Var:
        return self.op(nodes.Invoke(), Const(callee), *arguments)

    def refuse(self, problem: str, advice: str = "") -> Var:
        return self.op(nodes.Refuse(problem, advice))

    def mark(self, label: str) -> None:
        self.code.append(Label(self.place, label))

    def jump(self, label: str) -> None:
        self.code.append(Jump(self.place, label))

    def branch(self, test: Action, operands: tuple[Operand, ...], yes: str, no: str) -> None:
        self.code.append(Question(self.place, yes, no, test, operands=operands))

    def unless(self, test: Action, operands: tuple[Operand, ...], otherwise: str) -> None:
        """Goes on if the test holds."""
        self.branch(test, operands, onward := self.label(), otherwise)
        self.mark(onward)

    def is_in_function(self, scope: Scope) -> bool:
        """Whether the scope is this function's, and not that of one around it."""
        return scope is self._own_scope

    def variable(self, name: str) -> Var | None:
        home = self.scope.home_of(name)
        return Var(home.variables[name]) if home and name not in home.imports else None

    def static(self, node: ast.expr) -> Any:
        """The value of a literal, a global name or a module's attribute. Otherwise VARIES."""
        match node:
            case ast.Constant(value):
                return value
            case ast.UnaryOp(ast.USub(), ast.Constant(int() as value)):
                return -value
            case ast.Name(name):
                if home := self.scope.home_of(name):
                    return _imported(*home.imports[name]) if name in home.imports else VARIES
                return self.generic.source.namespace.get(name, getattr(builtins, name, VARIES))
            case ast.Attribute(owner, name) if isinstance(module := self.static(owner), ModuleType):
                return getattr(module, name, VARIES)
        return VARIES


def _imported(module: str, attribute: str | None) -> Any:
    """Only what is loaded already, or is Python's own: building a machine runs no user's file."""
    if module not in sys.modules and module.partition(".")[0] not in sys.stdlib_module_names:
        return VARIES
    try:
        found = importlib.import_module(module)
    except ImportError:
        return VARIES
    return getattr(found, attribute, VARIES) if attribute else found
