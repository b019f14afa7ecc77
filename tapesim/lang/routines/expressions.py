"""Prepares a routine's expression for Python to work out, and finds the names that it reads."""

import ast
import copy
from typing import Any

from tapesim.lang.source import Source, names_written

LAST_CALL, SYMBOL_IS, SYMBOL_IN, EARLIER, SAME = (
    "_last_call_",
    "_symbol_is_",
    "_symbol_in_",
    "_earlier_",
    "_same_",
)
"""Names of helpers that a prepared expression calls. trial.py defines them."""

_REFUSED: dict[type[ast.AST], tuple[str, str]] = {
    ast.NamedExpr: ("`:=` is not in the language of routines", "Use a plain assignment."),
    ast.Yield: ("a routine cannot `yield`", "Write the values on a tape."),
    ast.YieldFrom: ("a routine cannot `yield`", "Write the values on a tape."),
}


class FoldedExpression:
    """`tree` is a rewritten copy: the source's own tree is left as it is."""

    def __init__(self, source: Source, node: ast.expr) -> None:
        self._source = source
        self._calls = 0
        self.reads: set[str] = set()
        """The names that it takes from outside. A comprehension's own variables are not."""
        self.captures: set[str] = set()
        """Those that a lambda or a generator reads, which may be long after it is made."""
        self.tree: ast.expr = self._visit(node, frozenset(), False)
        self.has_call = self._calls > 0
        if isinstance(node, ast.Call):
            call: Any = self.tree
            self.tree = _call(node, LAST_CALL, call.func, *call.args, keywords=call.keywords)

    def _visit(self, node: Any, bound: frozenset[str], delayed: bool) -> Any:
        kind = type(node)
        if kind is ast.Name:
            self._note(node, bound, delayed)
            return node
        if kind is list:
            return [self._visit(part, bound, delayed) for part in node]
        if kind is ast.Constant or not getattr(node, "_fields", None):
            return node
        if kind in _REFUSED:
            raise self._source.error(node, *_REFUSED[kind])
        if kind is ast.Lambda:
            return self._lambda(node, bound, delayed)
        if kind in (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp):
            return self._comprehension(node, bound, delayed)
        calls_before = self._calls
        self._calls += kind is ast.Call
        new = kind(*[self._visit(getattr(node, field), bound, delayed) for field in node._fields])
        ast.copy_location(new, node)
        return _comparison(new, self._calls > calls_before) if kind is ast.Compare else new

    def _note(self, node: ast.Name, bound: frozenset[str], delayed: bool) -> None:
        if node.id in bound:
            return
        if node.id == "locals":
            raise self._source.error(node, "`locals` is not in the language", "Name the variable.")
        self.reads.add(node.id)
        if delayed:
            self.captures.add(node.id)

    def _lambda(self, node: ast.Lambda, bound: frozenset[str], delayed: bool) -> ast.Lambda:
        own = node.args
        parameters = [*own.posonlyargs, *own.args, *own.kwonlyargs, own.vararg, own.kwarg]
        inner = bound.union(parameter.arg for parameter in parameters if parameter)
        new = ast.Lambda(self._visit(own, bound, delayed), self._visit(node.body, inner, True))
        return ast.copy_location(new, node)

    def _comprehension(self, node: Any, bound: frozenset[str], delayed: bool) -> Any:
        """Its first iterable is worked out at once, outside the scope of its variables."""
        inner = bound.union(*(names_written(each.target) for each in node.generators))
        later = delayed or isinstance(node, ast.GeneratorExp)
        rest, first = copy.copy(node), copy.copy(node.generators[0])
        first.iter = None
        rest.generators = [first, *node.generators[1:]]
        new = type(node)(*[self._visit(getattr(rest, each), inner, later) for each in node._fields])
        new.generators[0].iter = self._visit(node.generators[0].iter, bound, delayed)
        return ast.copy_location(new, node)


def _comparison(node: ast.Compare, has_call: bool) -> ast.expr:
    """`t.symbol == X` becomes a question with two answers, where `t.symbol` alone has nine."""
    match node:
        case ast.Compare(_, _, [ast.Constant(None | True | False)]):
            return node
        case ast.Compare(ast.Attribute(owner, "symbol"), [operator], [other]) if isinstance(
            operator, ast.Eq | ast.NotEq | ast.In | ast.NotIn
        ):
            helper = SYMBOL_IS if isinstance(operator, ast.Eq | ast.NotEq) else SYMBOL_IN
            test = _call(node, helper, _call(node, EARLIER, owner) if has_call else owner, other)
        case ast.Compare(left, [ast.Is() | ast.IsNot() as operator], [right]):
            test = _call(node, SAME, left, right)
        case _:
            return node
    if isinstance(operator, ast.NotEq | ast.NotIn | ast.IsNot):
        return ast.copy_location(ast.UnaryOp(ast.Not(), test), node)
    return test


def _call(
    place: ast.expr, helper: str, *arguments: ast.expr, keywords: list[ast.keyword] | None = None
) -> ast.expr:
    name = ast.copy_location(ast.Name(helper, ast.Load()), place)
    return ast.copy_location(ast.Call(name, list(arguments), keywords or []), place)
