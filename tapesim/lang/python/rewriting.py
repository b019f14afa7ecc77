"""Makes a procedure's function fit to run as Python.

A routine can change a Big variable that is passed to it, which no Python function can do. So

    increment(count)    becomes    _calling_(increment, 0, lambda: (count,))(count)

The lambda is never called. It makes `count` a closure's cell, which can be set from outside.
File names and line numbers stay as they are, for tracebacks and debuggers.
"""

import ast
import builtins
import copy
from collections.abc import Callable
from types import CellType, CodeType, FunctionType
from typing import Any

from tapesim.lang.host.anatomy import cells_of
from tapesim.lang.programs import Option, Procedure, Routine
from tapesim.lang.python.bigs import Bigs, varying_names
from tapesim.lang.python.calls import Position, hand_over
from tapesim.lang.source import Source, names_read, names_written
from tapesim.lang.values import Big, Word
from tapesim.machine.errors import CompileError

_CALLING = "_calling_"


def as_python(function: Callable[..., Any]) -> Callable[..., Any]:
    """The function itself, if it calls no routine."""
    source = Source(function)
    try:
        tree = copy.deepcopy(source.tree)
    except CompileError:
        return function  # Its source is lost, as at a prompt. Most procedures need none.
    sites = _CallSites(source)
    tree.body = [sites.visit(statement) for statement in tree.body]
    if not sites.calls:
        return function
    code = function.__code__
    cells = dict(zip(code.co_freevars, function.__closure__ or (), strict=True))
    cells[_CALLING] = CellType(sites.calling)
    # Inside a function that has these names as parameters, they compile as captured variables.
    outer = ast.parse(f"def _outer_({', '.join(cells)}):\n    pass")
    assert isinstance(outer.body[0], ast.FunctionDef)
    is_global = [] if tree.name in cells else [ast.Global([tree.name])]
    outer.body[0].body = [*is_global, tree]
    module = compile(ast.fix_missing_locations(outer), source.file, "exec", dont_inherit=True)
    new = _inner(_inner(module, "_outer_"), tree.name).replace(co_qualname=code.co_qualname)
    closure = tuple(cells[name] for name in new.co_freevars)
    return FunctionType(new, function.__globals__, function.__name__, None, closure)


def _inner(code: CodeType, name: str) -> CodeType:
    return next(
        each for each in code.co_consts if isinstance(each, CodeType) and each.co_name == name
    )


class _CallSites(ast.NodeTransformer):
    def __init__(self, source: Source) -> None:
        self.source = source
        self.calls: list[dict[Position, ast.expr]] = []
        """The arguments of each call that may be of a routine."""
        self.varying = varying_names(source)
        self.fixed = [name for name in source.signature.parameters if name not in self.varying]
        self.locals = {*source.signature.parameters, *names_written(source.tree)}
        self.bigs: dict[tuple[object, ...], Bigs] = {}

    def visit_Call(self, node: ast.Call) -> ast.Call:
        if not self.may_be_routine(node.func):
            self.generic_visit(node)
            return node
        given = copy.deepcopy(node)
        self.generic_visit(node)
        arguments: dict[Position, ast.expr] = {}
        for index, argument in enumerate(given.args):
            if isinstance(argument, ast.Starred):
                break
            arguments[index] = argument
        arguments |= {keyword.arg: keyword.value for keyword in given.keywords if keyword.arg}
        names = [each.id for each in arguments.values() if isinstance(each, ast.Name)]
        held = ast.Tuple([ast.Name(name, ast.Load()) for name in names + self.fixed], ast.Load())
        holder = ast.Lambda(ast.arguments([], [], None, [], [], None, []), held)
        site = ast.Constant(len(self.calls))
        calling = ast.Call(ast.Name(_CALLING, ast.Load()), [node.func, site, holder], [])
        node.func = ast.copy_location(calling, node.func)
        self.calls.append(arguments)
        return node

    def may_be_routine(self, callee: ast.expr) -> bool:
        match callee:
            case ast.Name(name) if name not in self.locals:
                known = self.source.namespace.get(name, getattr(builtins, name, None))
                return known is None or isinstance(known, Routine)
            case ast.Attribute(ast.Name(owner)) if owner in self.varying:
                return False
        return True

    def calling(self, callee: Any, site: int, holder: FunctionType) -> Any:
        if not isinstance(callee, Routine):
            return callee
        written = self.calls[site]

        def varies(position: Position) -> bool:
            return position in written and self.varies(written[position])

        def call(*arguments: Any, **keywords: Any) -> Any:
            __tracebackhide__ = True
            result, changed = hand_over(callee, arguments, keywords, varies)
            for position, number in changed.items():
                argument = written.get(position)
                if isinstance(argument, ast.Name) and argument.id in self.bigs_for(holder):
                    assert holder.__closure__
                    index = holder.__code__.co_freevars.index(argument.id)
                    holder.__closure__[index].cell_contents = number
            return result

        return call

    def varies(self, node: ast.expr) -> bool:
        for name in names_read(node):
            value = self.source.namespace.get(name)
            if name in self.varying or isinstance(value, Procedure | Routine):
                return True
            if value is Word or value is Big or (isinstance(value, Option) and not value.choices):
                return True
        return False

    def bigs_for(self, holder: FunctionType) -> Bigs:
        """A fixed parameter may be a procedure, whose result gives a variable its type."""
        values = cells_of(holder)
        procedures = {name: values[name] for name in self.fixed if callable(values.get(name))}
        key = tuple(map(id, procedures.values()))
        if key not in self.bigs:
            self.bigs[key] = Bigs(self.source, procedures)
        return self.bigs[key]
