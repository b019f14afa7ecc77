"""Collects the untyped instructions of one function, and looks up its names."""

import ast
import builtins
import importlib
import itertools
import sys
from types import ModuleType
from typing import Any, NamedTuple

import attrs

from tapesim.lang.front.scopes import Definition, Scope
from tapesim.lang.front.template import Template
from tapesim.lang.ir.instructions import Branch, Const, Instruction, Jump, Label, Op, Operand, Var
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

    templates: dict[Definition, Template] = attrs.Factory(dict)
    names_read: set[str] = attrs.Factory(set)
    nonlocals: set[str] = attrs.Factory(set)
    unsteady: set[str] = attrs.Factory(set)
    """The names that can get a new value in the middle of an expression."""


class Writer:
    def __init__(self, template: Template, scope: Scope, nest: Nest) -> None:
        self.template, self.scope, self.nest = template, scope, nest
        self._own_scope = scope
        self.loops: list[OpenLoop] = []
        self.leaving: list[tuple[Event, Operand]] = []
        """How to close each open phase or tally, and its name."""
        self.code: list[Instruction] = []
        self.place = template.place
        self.optional = False
        """Set inside the arguments of `print`, which are wanted only for their effects."""
        self._temporaries, self._labels = itertools.count(1), itertools.count(1)

    def at(self, node: ast.stmt | ast.expr) -> None:
        self.place = Location(self.place.routine, self.place.file, node.lineno)

    def temporary(self) -> Var:
        return Var(f"%{next(self._temporaries)}")

    def label(self) -> str:
        return f"L{next(self._labels)}"

    def do(
        self, name: str, *operands: Operand, detail: Any = None, targets: tuple[Var, ...] = ()
    ) -> None:
        self.code.append(
            Op(self.place, name, detail, targets=targets, operands=operands, optional=self.optional)
        )

    def op(self, name: str, *operands: Operand, detail: Any = None, into: Var | None = None) -> Var:
        target = into or self.temporary()
        self.do(name, *operands, detail=detail, targets=(target,))
        return target

    def move(self, target: Var, value: Operand) -> None:
        self.op("move", value, into=target)

    def call(self, callee: object, *arguments: Operand) -> Var:
        return self.op("call", Const(callee), *arguments, detail=())

    def refuse(self, problem: str, advice: str = "") -> Var:
        return self.op("refuse", detail=(problem, advice))

    def mark(self, label: str) -> None:
        self.code.append(Label(self.place, label))

    def jump(self, label: str) -> None:
        self.code.append(Jump(self.place, label))

    def branch(self, test: str, operands: tuple[Operand, ...], yes: str, no: str) -> None:
        self.code.append(Branch(self.place, test, yes, no, operands=operands))

    def unless(self, test: str, operands: tuple[Operand, ...], otherwise: str) -> None:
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
                return self.template.source.namespace.get(name, getattr(builtins, name, VARIES))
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
