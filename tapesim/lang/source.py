"""Finds a function's syntax tree, and words the compiler's refusals."""

import ast
import inspect
import linecache
from collections.abc import Callable
from functools import cached_property
from types import CodeType
from typing import Any

from tapesim.lang.host.anatomy import cells_of, signature_of
from tapesim.lang.host.source_text import definitions, text_of
from tapesim.machine.errors import CompileError
from tapesim.machine.table import Location

Site = tuple[str, int, int, int | None, int | None]
"""Where a call is written: its file, and the lines and columns of its two ends."""


def site_of(file: str, call: ast.expr) -> Site:
    return file, call.lineno, call.col_offset, call.end_lineno, call.end_col_offset


def error_at(place: Location, problem: str, advice: str = "") -> CompileError:
    line = linecache.getline(place.file, place.line).strip()
    parts = [f"{place.file}:{place.line}: {problem}", line and f"    {line}", advice]
    return CompileError("\n".join(part for part in parts if part))


def names_read(node: ast.AST) -> list[str]:
    return [
        part.id
        for part in ast.walk(node)
        if isinstance(part, ast.Name) and isinstance(part.ctx, ast.Load)
    ]


def names_written(node: ast.AST) -> list[str]:
    return [
        part.id
        for part in ast.walk(node)
        if isinstance(part, ast.Name) and isinstance(part.ctx, ast.Store)
    ]


def positional(names: list[str]) -> ast.arguments:
    return ast.arguments([], [ast.arg(name) for name in names], None, [], [], None, [])


def definition_at(
    node: ast.expr, name: str, parameters: ast.arguments, body: ast.stmt
) -> ast.FunctionDef:
    """A `def` that stands for this expression."""
    definition = ast.parse("def f(): pass").body[0]  # Its fields vary with Python's version.
    assert isinstance(definition, ast.FunctionDef)
    definition.name, definition.args, definition.body = name, parameters, [body]
    return ast.fix_missing_locations(ast.copy_location(definition, node))


class Source:
    """A function as the compiler sees it. Each part is found at its first use."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self.name, self.file = function.__name__, function.__code__.co_filename

    @cached_property
    def tree(self) -> ast.FunctionDef:
        """It is shared with later builds, so leave it as it is."""
        code, text = self.function.__code__, text_of(self.function)
        if text is None:
            raise CompileError(
                f"{self.file} has changed since {self.name} was loaded from it: "
                "reload the module, or start Python again"
            )
        is_lambda = code.co_name == "<lambda>"
        tree = _lambda(text, code) if is_lambda else definitions(text).get(code.co_firstlineno)
        if tree is None or tree.name != code.co_name:
            raise CompileError(
                f"cannot read the source of {self.name}: define it with `def`, "
                "in a file or a notebook cell"
            )
        return tree

    @cached_property
    def namespace(self) -> dict[str, Any]:
        return self.function.__globals__ | cells_of(self.function)

    @cached_property
    def signature(self) -> inspect.Signature:
        """An annotation that is a string is worked out, or left as it is if that fails."""
        written = signature_of(self.function, follow_wrapped=False)
        parameters = [
            each.replace(annotation=self._evaluated(each.annotation))
            for each in written.parameters.values()
        ]
        result = self._evaluated(written.return_annotation)
        return written.replace(parameters=parameters, return_annotation=result)

    def _evaluated(self, annotation: object) -> object:
        try:
            return eval(annotation, self.namespace) if isinstance(annotation, str) else annotation
        except Exception:
            return annotation

    def place(self, node: ast.stmt | ast.expr) -> Location:
        return Location(self.name, self.file, node.lineno)

    def error(self, node: ast.stmt | ast.expr, problem: str, advice: str = "") -> CompileError:
        return error_at(self.place(node), problem, advice)

    def function_of(self, node: ast.expr, parameters: list[str]) -> Callable[..., Any]:
        """The expression as a Python function, for what is worked out while compiling."""
        wrapped = ast.Expression(ast.copy_location(ast.Lambda(positional(parameters), node), node))
        code = compile(ast.fix_missing_locations(wrapped), self.file, "eval")
        function: Callable[..., Any] = eval(code, self.namespace)
        return function


def _lambda(text: str, code: CodeType) -> ast.FunctionDef | None:
    """The lambda as a `def`. It is the innermost one on its line that holds all its code."""
    places = [
        ((line, start), (last, end))
        for line, last, start, end in code.co_positions()
        if line and last and start is not None and end
    ]
    try:
        nodes = ast.walk(ast.parse(text))
    except SyntaxError:
        return None
    found = [
        node
        for node in nodes
        if isinstance(node, ast.Lambda) and node.lineno == code.co_firstlineno
        if all(
            (node.body.lineno, node.body.col_offset) <= first
            and last <= (node.body.end_lineno or 0, node.body.end_col_offset or 0)
            for first, last in places
        )
    ]
    if not found or (found[1:] and not places):
        return None
    node = found[-1]
    body = ast.copy_location(ast.Return(node.body), node.body)
    return definition_at(node, code.co_name, node.args, body)
