"""A nested function with `functools.cache` gets a dict, which is new each time it is defined."""

import ast
import copy
import functools
from collections.abc import Callable
from typing import Any

from tapesim.lang.front.scopes import parameters_of

_TEMPLATE = """
RESULTS = {{}}
def {name}():
    KEY = ({names})
    if KEY in RESULTS:
        return RESULTS[KEY]
    RESULT = UNCACHED({names})
    RESULTS[KEY] = RESULT
    return RESULT
"""


def without_caches(tree: ast.FunctionDef, static: Callable[[ast.expr], Any]) -> ast.FunctionDef:
    """`static` gives the value of a decorator's name."""
    inner = [node for node in ast.walk(tree) if node is not tree]
    if not any(isinstance(node, ast.FunctionDef) and _is_cached(node, static) for node in inner):
        return tree
    tree = copy.deepcopy(tree)
    tree.decorator_list = []
    for node in list(ast.walk(tree)):
        for body in (getattr(node, field, None) for field in ("body", "orelse")):
            if isinstance(body, list):
                body[:] = [new for old in body for new in _expanded(old, static)]
    return tree


def _is_cached(node: ast.FunctionDef, static: Callable[[ast.expr], Any]) -> bool:
    match node.decorator_list:
        case [ast.Call(name, [] | [ast.Constant()], keywords)]:
            is_plain = all(keyword.arg == "maxsize" for keyword in keywords)
            return is_plain and static(name) is functools.lru_cache
        case [name]:
            return static(name) is functools.cache or static(name) is functools.lru_cache
    return False


def _expanded(node: ast.stmt, static: Callable[[ast.expr], Any]) -> list[ast.stmt]:
    if not (isinstance(node, ast.FunctionDef) and _is_cached(node, static)):
        return [node]
    parameters = parameters_of(node)
    names = "".join(f"{each.arg}, " for each in parameters)
    results, wrapper = ast.parse(_TEMPLATE.format(name=node.name, names=names)).body
    assert isinstance(wrapper, ast.FunctionDef)
    for part in (*ast.walk(results), *ast.walk(wrapper)):
        ast.copy_location(part, node)
        if isinstance(part, ast.Name) and part.id in ("RESULTS", "KEY", "RESULT", "UNCACHED"):
            part.id = f"{node.name}'s {part.id.lower()}"
    wrapper.args, node.args = node.args, ast.arguments([], parameters, None, [], [], None, [])
    node.name, node.decorator_list = f"{node.name}'s uncached", []
    return [results, node, wrapper]
