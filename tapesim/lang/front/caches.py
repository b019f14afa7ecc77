"""A nested function with `functools.cache` gets a dict, which is new each time it is defined."""

import ast
import copy
import functools
from collections import deque
from collections.abc import Callable, Mapping
from typing import Any

from tapesim.lang.front.scopes import free_names, parameters_of
from tapesim.lang.front.writer import Writer
from tapesim.lang.source import error_at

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


_CHANGING = {*dir(list), *dir(set), *dir(dict), *dir(deque)} - {
    *dir(tuple),
    *dir(frozenset),
    *dir(Mapping),
}


def without_caches(w: Writer, tree: ast.FunctionDef) -> ast.FunctionDef:
    static = w.static
    inner = [n for n in ast.walk(tree) if isinstance(n, ast.FunctionDef) and n is not tree]
    cached = [node for node in inner if _is_cached(node, static)]
    if not cached:
        return tree
    for each in cached:
        if _may_run_again(each, tree) and _meets_a_change(each, tree):
            raise error_at(
                w.generic.place._replace(line=each.lineno),
                f"Python may run `{each.name}` again where a machine would use its cache, "
                "and it uses a variable that changes",
                "Use functools.cache, and pass every argument by position. "
                "That changes the answer if the second run matters.",
            )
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


def _may_run_again(node: ast.FunctionDef, tree: ast.AST) -> bool:
    """A cache with a size forgets, and f(1), f(k=1) and f(1, its default) are three keys."""
    match node.decorator_list[0]:
        case ast.Call(_, [size]) | ast.Call(_, [], [ast.keyword(_, size)]):
            forgets = not (isinstance(size, ast.Constant) and size.value is None)
        case other:
            forgets = "lru_cache" in ast.unparse(other)
    calls = [n for n in ast.walk(tree) if isinstance(n, ast.Call) and _root(n.func) == node.name]
    return forgets or len({(len(n.args), *(k.arg for k in n.keywords)) for n in calls}) > 1


def _meets_a_change(node: ast.FunctionDef, tree: ast.AST) -> bool:
    """Whether the text changes one of the function's outer variables, in it or after it."""
    outer = set(free_names(node))
    for part in ast.walk(tree):
        match part:
            case ast.Nonlocal(names) if outer.intersection(names):
                return True
            case ast.Subscript(changed, _, ast.Store() | ast.Del()):
                pass
            case ast.Call(ast.Attribute(changed, method)) if method in _CHANGING:
                pass
            case _:
                continue
        if changed.lineno > node.lineno and _root(changed) in outer:
            return True
    return False


def _root(node: ast.expr) -> str:
    return _root(node.value) if isinstance(node, ast.Subscript) else getattr(node, "id", "")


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
