"""Finds what the results of some functions can depend on: a backward slice, by names.

start = time.time()          # feeds `start`, which is only shown
CALLS += 1                   # feeds `CALLS`, which nothing reads
print(time.time() - start)   # feeds nothing
return TABLE[k]              # so only `TABLE` and `k` are relevant
"""

import ast
import functools
from collections.abc import Collection, Iterable
from typing import NamedTuple

from tapesim.lang.host.source_text import Summary

_SHOWING = {"print", "pprint", "debug", "info", "warning", "error", "log", "warn", "flush"}
_ADDING = {"append", "appendleft", "add", "extend", "insert", "update", "put"}
_FORMATTING = {"round", "int", "float", "str", "format", "abs", "min", "max"}
_NOTHING, _ANYTHING = "<nothing>", "<anything>"


class _Flow(NamedTuple):
    target: str
    sources: list[str]
    lines: range


def relevant_names(functions: Iterable[Summary]) -> set[str]:
    """Of variables and attributes alike."""
    flows = [flow for function in functions for flow in _flows(function)]
    names = {_ANYTHING}
    while more := {name for flow in flows if flow.target in names for name in flow.sources} - names:
        names |= more
    return names


def is_relevant_line(functions: Collection[Summary], file: str, line: int) -> bool:
    names = relevant_names(functions)
    flows = [flow for each in functions if each.code.co_filename == file for flow in _flows(each)]
    targets = {flow.target for flow in flows if line in flow.lines}
    return not targets or not targets.isdisjoint(names)


@functools.lru_cache(maxsize=1024)
def _flows(function: Summary) -> list[_Flow]:
    if not function.tree:
        return [_Flow(_ANYTHING, [*function.names, *function.code.co_freevars], range(0))]
    own = {name for code in function.codes for name in code.co_varnames}

    def spelled(node: ast.AST) -> str:
        if isinstance(node, ast.Name):
            return f"{node.id} of {id(function)}" if node.id in own else node.id
        # A string may name an attribute, as in getattr(x, "calls").
        text = node.value if isinstance(node, ast.Constant) else getattr(node, "attr", None)
        return text if isinstance(text, str) else ""

    def holder(node: ast.expr) -> str:
        while isinstance(node, ast.Subscript):
            node = node.value
        is_outer = isinstance(node, ast.Name) and node.id not in own
        # A local variable may be another name for any container.
        return spelled(node) if is_outer or isinstance(node, ast.Attribute) else _ANYTHING

    flows, waiting = [], list[ast.AST](function.tree.body)
    for node in waiting:
        match node:
            case ast.Assign([ast.Name() as name], value):
                acts = name.id in own and any(map(_may_act, ast.walk(value)))
                target = _ANYTHING if acts else spelled(name)
            case ast.Assign([place]) | ast.AugAssign(place):
                target = holder(place)
            case ast.Expr(ast.Call(ast.Name(call) | ast.Attribute(_, call))) if call in _SHOWING:
                target = _NOTHING
            case ast.Expr(ast.Call(ast.Attribute(file, "write"))):
                target = spelled(file)
            case ast.Expr(ast.Call(ast.Attribute(place, call))) if call in _ADDING:
                target = holder(place)
            case ast.Name(_, ast.Store()):
                continue
            case _:
                waiting += ast.iter_child_nodes(node)
                line = node.lineno if isinstance(node, ast.expr) else 0
                flows.append(_Flow(_ANYTHING, [spelled(node)], range(line, line + 1)))
                continue
        lines = range(node.lineno, (node.end_lineno or node.lineno) + 1)
        flows.append(_Flow(target, list(map(spelled, ast.walk(node))), lines))
    return flows


def _may_act(node: ast.AST) -> bool:
    """Whether it is a call that may do something with a variable, beside giving a result."""
    if not isinstance(node, ast.Call) or getattr(node.func, "id", "") in _FORMATTING:
        return False
    return bool(node.keywords) or not all(isinstance(each, ast.Constant) for each in node.args)
