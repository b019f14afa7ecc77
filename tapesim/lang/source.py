"""Finds a function's syntax tree, and words the compiler's refusals."""

import ast
import inspect
import linecache
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from tapesim.machine.errors import CompileError
from tapesim.machine.table import Location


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


class Source:
    """A function as the compiler sees it. Made at first use, when its module is complete."""

    def __init__(self, function: Callable[..., Any]) -> None:
        code = function.__code__
        self.name, self.file = function.__name__, code.co_filename
        text = "".join(linecache.getlines(self.file, function.__globals__))
        tree = _definitions(text).get(code.co_firstlineno)
        if tree is None or tree.name != code.co_name:
            raise CompileError(
                f"cannot read the source of {self.name}: define it with `def`, "
                "in a file or a notebook cell"
            )
        self.tree = tree
        cells = zip(code.co_freevars, function.__closure__ or (), strict=True)
        self.namespace = function.__globals__ | {name: cell.cell_contents for name, cell in cells}
        try:
            self.signature = inspect.signature(function, globals=self.namespace, eval_str=True)
        except Exception as fault:
            raise self.error(tree, f"cannot read the annotations: {fault}") from None

    def place(self, node: ast.stmt | ast.expr) -> Location:
        return Location(self.name, self.file, node.lineno)

    def error(self, node: ast.stmt | ast.expr, problem: str, advice: str = "") -> CompileError:
        return error_at(self.place(node), problem, advice)

    def function_of(self, node: ast.expr, parameters: list[str]) -> Callable[..., Any]:
        """The expression as a Python function, for what is worked out while compiling."""
        arguments = ast.arguments(
            [], [ast.arg(name) for name in parameters], None, [], [], None, []
        )
        wrapped = ast.Expression(ast.copy_location(ast.Lambda(arguments, node), node))
        code = compile(ast.fix_missing_locations(wrapped), self.file, "eval")
        function: Callable[..., Any] = eval(code, self.namespace)
        return function


@lru_cache(maxsize=256)
def _definitions(text: str) -> dict[int, ast.FunctionDef]:
    """The file's functions, by the line on which each begins, decorators included."""
    found = {}
    bodies: list[ast.AST] = [ast.parse(text)]
    for node in bodies:
        if isinstance(node, ast.FunctionDef):
            found[node.decorator_list[0].lineno if node.decorator_list else node.lineno] = node
        bodies += [part for part in ast.iter_child_nodes(node) if not isinstance(part, ast.expr)]
    return found
