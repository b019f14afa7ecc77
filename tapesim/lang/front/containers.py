"""Displays and comprehensions of sets and dicts, and f-strings."""

import ast
import operator
from functools import partial

from tapesim.lang.front import calls, expressions, iteration, nodes
from tapesim.lang.front.nodes import Form
from tapesim.lang.front.streams import Use
from tapesim.lang.front.writer import Writer
from tapesim.lang.ir.instructions import Const, Operand

Display = ast.Set | ast.Dict | ast.SetComp | ast.DictComp
_PLAIN = (ast.Name, ast.Constant, ast.Subscript, ast.expr_context, ast.BinOp, ast.UnaryOp)
_EXACT = ast.Add, ast.Sub, ast.Mult, ast.FloorDiv, ast.Mod, ast.USub


def container(w: Writer, node: Display) -> Operand:
    """A table of constants that is only looked at is not built each time that it is reached."""
    is_empty = isinstance(node, ast.Dict) and not node.keys
    if node in w.nest.only_looked_at or (w.generic.dialect.folds_calls and not is_empty):
        return expressions.constant_or(w, node, partial(_built, w, node))
    return _built(w, node)


def _built(w: Writer, node: Display) -> Operand:
    match node:
        case ast.Set(members):
            return w.call(set, expressions.value(w, ast.List(members, ast.Load())))
        case ast.SetComp(member, clauses):
            return w.call(set, iteration.listed(w, ast.ListComp(member, clauses)))
    result = w.call(dict)

    def store(w: Writer, pair: ast.expr) -> Operand:
        assert isinstance(pair, ast.Tuple)
        w.do(operator.setitem, result, *expressions.operands(w, pair.elts))
        return Const(None)

    if isinstance(node, ast.DictComp):
        pairs = ast.ListComp(ast.Tuple([node.key, node.value], ast.Load()), node.generators)
        iteration.each(w, pairs, Use([]), True, element=store)(lambda _: None)
        return result
    assert isinstance(node, ast.Dict)
    for key, value in zip(node.keys, node.values, strict=True):
        if key:
            store(w, ast.Tuple([key, value], ast.Load()))
        else:
            w.do(nodes.Method("update"), result, expressions.value(w, value))
    return result


def only_looked_at(tree: ast.AST) -> set[ast.AST]:
    """The displays that are indexed or searched, at once or by a name that has no other use."""
    looks: list[ast.expr] = []
    for node in (every := list(ast.walk(tree))):
        match node:
            case ast.Subscript(owner, _, ast.Load()) | ast.Attribute(owner, "get"):
                looks.append(owner)
            case ast.Compare(_, [ast.In() | ast.NotIn()], [owner]) | ast.Call(
                ast.Name("len"), [owner]
            ):
                looks.append(owner)
    reads = [n for n in every if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Load)]
    otherwise_used = {node.id for node in set(reads).difference(looks)}
    for node in every:
        match node:
            case ast.Assign([ast.Name(name)], new) | ast.AnnAssign(ast.Name(name), _, new) if new:
                looks += [new] * (name not in otherwise_used)
    return {
        node
        for node in looks
        if isinstance(node, Display) and not any(map(_may_be_changed, _values_of(node)))
    }


def _values_of(node: Display) -> list[ast.expr]:
    return [node.value] if isinstance(node, ast.DictComp) else getattr(node, "values", [])


def _may_be_changed(node: ast.expr) -> bool:
    return any(isinstance(p, Display | ast.List | ast.ListComp | ast.Call) for p in ast.walk(node))


def formatted(w: Writer, node: ast.JoinedStr) -> Operand:
    """It is built only if it is read. One with other parts than numbers can only be a message."""
    fields = [each for each in node.values if isinstance(each, ast.FormattedValue)]
    specified = [each.format_spec for each in fields if isinstance(each.format_spec, ast.JoinedStr)]
    if node in w.nest.only_shown or not (
        all(isinstance(p, (*_PLAIN, *_EXACT)) for each in fields for p in ast.walk(each.value))
        and all(isinstance(p, ast.Constant) for each in specified for p in each.values)
        and all(each.conversion < 0 for each in fields)
    ):
        return calls.text(w, node)
    was_optional, w.optional = w.optional, True
    parts: list[Operand] = []
    for each in node.values:
        specification = getattr(getattr(each, "format_spec", None), "values", [])
        parts += [
            expressions.value(w, each.value if isinstance(each, ast.FormattedValue) else each),
            Const("".join(part.value for part in specification)),
        ]
    result = w.op(Form.FORMAT, calls.text(w, node), *parts)
    w.optional = was_optional
    return result
