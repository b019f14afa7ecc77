"""Finds the text that a function was made from, even if its file has been edited since."""

import ast
import linecache
import os
import time
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from types import CodeType
from typing import Any
from weakref import WeakKeyDictionary

_IMPORTED_AT = time.time()
_CLOCK_SLACK = 2.0
"""Seconds by which a file's time may be off, since some file systems round it."""


class Summary:
    """What is known of a function and cannot change. Each part is found at its first use."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.code = code = function.__code__
        self.codes = list(nested_codes(code))
        self.names = tuple(dict.fromkeys(name for each in self.codes for name in each.co_names))
        """Of globals and of attributes alike."""
        linecache.checkcache(code.co_filename)
        self.lines = linecache.getlines(code.co_filename, function.__globals__)
        """Of its file or notebook cell, as they were when first asked for."""

    @cached_property
    def text(self) -> str:
        """Goes on to the next line that is not indented, as its last lines may have no code."""
        end = max(line or 0 for each in self.codes for _, _, line in each.co_lines())
        while end < len(self.lines) and self.lines[end][:1] in " \t\n#":
            end += 1
        return "".join(self.lines[self.code.co_firstlineno - 1 : end])

    @cached_property
    def tree(self) -> ast.FunctionDef | None:
        tree = definitions("".join(self.lines)).get(self.code.co_firstlineno)
        return tree if tree and tree.name == self.code.co_name else None

    @cached_property
    def imports(self) -> list[str] | None:
        """The modules that it imports, or None if its text is not known."""
        if self.code.co_name == "<lambda>" or (self.lines and "import " not in self.text):
            return []
        if not self.tree:
            return None
        nodes = list(ast.walk(self.tree))
        names = [each.name for node in nodes if isinstance(node, ast.Import) for each in node.names]
        return names + [node.module or "" for node in nodes if isinstance(node, ast.ImportFrom)]


_summaries: WeakKeyDictionary[Callable[..., Any], Summary] = WeakKeyDictionary()


def summary_of(function: Callable[..., Any]) -> Summary:
    known = _summaries.get(function)
    if known is None or known.code is not function.__code__:
        known = _summaries[function] = Summary(function)
    return known


def text_of(function: Callable[..., Any]) -> str | None:
    """None if the file no longer has the function as Python loaded it."""
    text = "".join(summary_of(function).lines)
    if _is_made_from(function, text):
        return text
    del _summaries[function]
    linecache.cache.pop(function.__code__.co_filename, None)
    text = "".join(summary_of(function).lines)
    return text if _is_made_from(function, text) else None


def _is_made_from(function: Callable[..., Any], text: str) -> bool:
    code = function.__code__
    try:
        changed_at = os.stat(code.co_filename).st_ctime + _CLOCK_SLACK
    except (OSError, ValueError):
        return True  # A notebook's cell has no file, and never changes.
    if changed_at < _IMPORTED_AT and str(function.__module__).startswith("tapesim"):
        return True
    if _essence(code) in _functions_in(text):
        return True
    # Tools such as pytest alter code as it is loaded, so a difference alone proves no edit.
    import psutil

    is_rewritten = "@pytest_ar" in function.__globals__
    return is_rewritten or changed_at < psutil.Process().create_time()


@lru_cache(maxsize=64)
def _functions_in(text: str) -> frozenset[object]:
    try:
        return frozenset(map(_essence, nested_codes(compile(text, "", "exec", dont_inherit=True))))
    except (SyntaxError, ValueError):
        return frozenset()


def nested_codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from nested_codes(inner)


def _essence(code: CodeType) -> object:
    constants = tuple(
        _essence(each) if isinstance(each, CodeType) else (type(each), each if each == each else 0)
        for each in code.co_consts
    )
    return code.co_name, code.co_firstlineno, code.co_code, code.co_names, constants


@lru_cache(maxsize=256)
def definitions(text: str) -> dict[int, ast.FunctionDef]:
    """The file's functions, by the line on which each begins, decorators included."""
    found: dict[int, ast.FunctionDef] = {}
    try:
        bodies: list[ast.AST] = [ast.parse(text)]
    except SyntaxError:
        return {}
    for node in bodies:
        if isinstance(node, ast.FunctionDef):
            found[node.decorator_list[0].lineno if node.decorator_list else node.lineno] = node
        for field in ("body", "orelse", "finalbody", "handlers", "cases"):
            bodies += getattr(node, field, ())
    return found
