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

from tapesim.lang.ir.routine_calls import ON_TAPE
from tapesim.lang.ir.types import BIG, WORD
from tapesim.lang.programs import Procedure, Routine
from tapesim.lang.python.activations import Activation, current_activation
from tapesim.lang.python.calls import Position, hand_over
from tapesim.lang.source import Site, Source, names_written, positional, site_of
from tapesim.machine.errors import CompileError

_CALLING = "_calling_"


def call_procedure(
    procedure: Procedure, site: Site | None, arguments: tuple[Any, ...], keywords: dict[str, Any]
) -> Any:
    function = procedure.function
    if procedure._as_python is None or procedure._as_python[0] is not function.__code__:
        procedure._as_python = function.__code__, _as_python(function)
    runnable = procedure._as_python[1]
    runnable.__defaults__, runnable.__kwdefaults__ = function.__defaults__, function.__kwdefaults__
    token = current_activation.set(Activation(procedure, arguments, keywords, site))
    try:
        return runnable(*arguments, **keywords)
    finally:
        current_activation.reset(token)


def _as_python(function: Callable[..., Any]) -> Callable[..., Any]:
    """The function itself, if it calls no routine and no procedure."""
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
        self.calls: list[tuple[Site, dict[Position, str]]] = []
        """Each call that may be of a routine or a procedure, and its arguments that are names."""
        self.locals = {*source.signature.parameters, *names_written(source.tree)}

    def visit_Call(self, node: ast.Call) -> ast.Call:
        if not self.may_be_program(node.func):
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
        names = {at: each.id for at, each in arguments.items() if isinstance(each, ast.Name)}
        held = ast.Tuple([ast.Name(name, ast.Load()) for name in names.values()], ast.Load())
        holder = ast.Lambda(positional([]), held)
        site = ast.Constant(len(self.calls))
        calling = ast.Call(ast.Name(_CALLING, ast.Load()), [node.func, site, holder], [])
        node.func = ast.copy_location(calling, node.func)
        self.calls.append((site_of(self.source.file, given), names))
        return node

    def may_be_program(self, callee: ast.expr) -> bool:
        match callee:
            case ast.Name(name) if name not in self.locals:
                known = self.source.namespace.get(name, getattr(builtins, name, None))
                return known is None or isinstance(known, Routine | Procedure)
            case ast.Attribute(_, name) if hasattr(list, name) or hasattr(int, name):
                return not (isinstance(callee.value, ast.Name) and callee.value.id in self.locals)
        return True

    def calling(self, callee: Any, number: int, holder: FunctionType) -> Any:
        site, names = self.calls[number]
        activation = current_activation.get()
        if isinstance(callee, Procedure) and activation:
            return lambda *given, **keywords: call_procedure(callee, site, given, keywords)
        if not (isinstance(callee, Routine) and activation):
            return callee

        def role_of(position: Position) -> tuple[bool, bool]:
            """Whether the argument goes on a tape, and whether its variable takes the change."""
            if not (call := activation.call_of(callee, site)):
                name = names.get(position)
                if name is None or name not in self.locals:
                    return False, False
                return activation.is_declared_as(name, WORD, BIG), activation.is_declared_as(
                    name, BIG
                )
            on_tapes = [
                key or k for k, (key, value) in enumerate(call.arguments) if value is ON_TAPE
            ]
            return position in on_tapes, position in [on_tapes[k] for k in call.lent]

        def call(*arguments: Any, **keywords: Any) -> Any:
            __tracebackhide__ = True
            result, changed = hand_over(callee, arguments, keywords, lambda at: role_of(at)[0])
            for position, number in changed.items():
                if position in names and role_of(position)[1]:
                    assert holder.__closure__
                    index = holder.__code__.co_freevars.index(names[position])
                    holder.__closure__[index].cell_contents = number
            return result

        return call
