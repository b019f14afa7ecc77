"""Calls. The built-ins that read a generator, such as `sum` and `any`, become loops here."""

import ast
import builtins
import functools
import math
import operator
import re
import sys
from collections import Counter, deque
from collections.abc import Callable, Sequence
from functools import partial
from types import BuiltinFunctionType, MappingProxyType
from typing import Any

from tapesim.lang.front import expressions, functions, generators, iteration, nodes, ranges
from tapesim.lang.front.generic import Generic
from tapesim.lang.front.nodes import Form
from tapesim.lang.front.scopes import body_of
from tapesim.lang.front.streams import Each, Item, Use
from tapesim.lang.front.writer import VARIES, Writer
from tapesim.lang.ir.instructions import Const, Fail, Operand, Var
from tapesim.lang.ir.types import UNSET
from tapesim.lang.prelude import numbers
from tapesim.lang.source import names_read, site_of

LIST_CHANGES = ("append", "extend", "insert", "pop", "remove", "reverse", "sort", "clear")
_COLLECTORS = tuple, sorted, set, frozenset, dict, deque, Counter, bytes, bytearray
_CHANGING_METHODS = {name for kind in (list, deque, dict, set) for name in dir(kind)} - {
    name for kind in (tuple, frozenset, MappingProxyType) for name in dir(kind)
}
"""What a container has, and its read-only counterpart lacks."""


def call(w: Writer, node: ast.Call, into: Var | None) -> Operand:
    if w.generic.dialect.folds_calls and _is_one_piece(w, node):
        return expressions.constant_or(w, node, partial(_call, w, node, None))
    return _call(w, node, into)


def _is_one_piece(w: Writer, node: ast.Call) -> bool:
    """Python must work out `Random(1).randrange(9)` in one go, and `eval` among these globals."""
    first, *inner = [w.static(part.func) for part in ast.walk(node) if isinstance(part, ast.Call)]
    names = re.findall(r"\w+", ast.unparse(node)) if first is eval else names_read(node)
    if any(map(w.variable, names)) or _makes_a_list(w, node) or first is print:
        return False
    return bool(inner) or first is eval or first is globals


def _call(w: Writer, node: ast.Call, into: Var | None) -> Operand:
    callee = w.static(node.func)
    if callee is print:
        for part in [*node.args, *node.keywords]:
            effects(w, part)
        return Const(None)
    if callee is sys.exit or any(
        callee is getattr(builtins, n, sys.exit) for n in ("exit", "quit")
    ):
        w.code.append(Fail(w.place, "the program called exit(), and so has no answer"))
        return Const(None)
    if reader := _reader_of(w, callee, node):
        is_constant = w.generic.dialect.folds_calls and not _makes_a_list(w, node)
        return expressions.constant_or(w, node, reader) if is_constant else reader()
    match node:
        case ast.Call(_, [number, divisor], []) if callee is divmod:
            if digits := expressions.exponent_of_two(w, divisor):
                return w.op(Form.SPLIT, *expressions.operands(w, [number, digits]))
        case ast.Call(_, [items], []) if callee is len and ranges.bounds_of(w, items):
            bounds = expressions.operands(w, ranges.bounds_of(w, items))
            return w.call(numbers.range_length, *bounds)
        case ast.Call(_, [items, *default], []) if callee is next and len(default) <= 1:
            return _next(w, items, default)
        case ast.Call(ast.Attribute(items, "__next__"), [], []) if callee is VARIES:
            return _next(w, items, [])
        case _ if callee is not range and iteration.is_lazy(w, node):
            return generators.iterator(w, node)
        case ast.Call(ast.Attribute(owner, name)) if callee is VARIES:
            return _method(w, owner, name, node, into)
    apply = applier(w, node.func, _arguments(w, node))
    return apply(*expressions.operands(w, _arguments(w, node)), written=node, into=into)


def applier(w: Writer, node: ast.expr, later: Sequence[ast.AST]) -> Callable[..., Operand]:
    """Works out a function now. The result emits a call of it on some operands.

    A nested function sees the outer variables as they are at each call.
    """
    home = w.scope.home_of(node.id) if isinstance(node, ast.Name) else None
    generic, callee = None, None
    if isinstance(node := _as_lambda(w, node), ast.Lambda):
        generic = functions.nested(w, node, w.scope)
    elif isinstance(node, ast.Name) and home and node.id in home.functions:
        w.op(Form.MOVE, Var(home.variables[node.id]))  # faults if the `def` has not been reached
        generic = functions.nested(w, home.functions[node.id], home)
    else:
        callee = expressions.kept(w, expressions.value(w, node), later)

    def apply(*given: Operand, written: ast.Call | None = None, into: Var | None = None) -> Operand:
        tags, site = (_tags(written), site_of(w.place.file, written)) if written else ((), None)
        if generic is None:
            assert callee
            return w.op(nodes.Invoke(tags), callee, *given, into=into, site=site)
        return nested_call(w, generic, given, tags, into)

    return apply


def nested_call(
    w: Writer,
    generic: Generic,
    given: Sequence[Operand],
    tags: tuple[str, ...] = (),
    into: Var | None = None,
) -> Operand:
    given, result = (*given, *map(Var, generic.captured)), into or w.temporary()
    invoke = partial(w.op, nodes.InvokeNested(generic, tags), raw=len(generic.captured))
    if generators.yields(body_of(generic.tree)):
        return functions.refusal_to_capture(w, generic) or invoke(*given, into=result)
    if not generic.assigned:
        return invoke(*given, into=result)
    outcome, result = invoke(*given), w.temporary()
    w.do(nodes.Unpack(), outcome, targets=(result, *map(Var, generic.assigned)))
    return result


def _as_lambda(w: Writer, node: ast.expr) -> ast.expr:
    """A variable's method, as in `key=counts.get`, is a function of one argument."""
    match node:
        case ast.Attribute(ast.Name(name), "get" | "count" | "index") if w.variable(name):
            function = ast.parse(f"lambda {name}_: {ast.unparse(node)}({name}_)", mode="eval").body
            for part in ast.walk(function):
                ast.copy_location(part, node)
            return function
    return node


def _arguments(w: Writer, node: ast.Call) -> list[ast.expr]:
    spread = [each.value if isinstance(each, ast.Starred) else each for each in node.args]
    return spread + [_as_lambda(w, k.value) if k.arg == "key" else k.value for k in node.keywords]


def _tags(node: ast.Call) -> tuple[str, ...]:
    tags = ["*" if isinstance(each, ast.Starred) else "" for each in node.args]
    tags += [keyword.arg or "**" for keyword in node.keywords]
    return tuple(tags) if any(tags) else ()


def _method(w: Writer, owner: ast.expr, name: str, node: ast.Call, into: Var | None) -> Operand:
    if isinstance(owner, ast.IfExp):
        # Each side gets the call, so that the list that is chosen needs no second name.
        sides = [partial(_method, w, side, name, node, None) for side in (owner.body, owner.orelse)]
        return expressions.choice(w, owner.test, *sides)
    if name == "extend" and len(node.args) == 1 and not _tags(node):
        iteration.extend(w, expressions.operands(w, [owner], node.args)[0], node.args[0])
        return Const(None)
    if name == "join" and len(node.args) == 1 and iteration.is_lazy(w, node.args[0]):
        separator = expressions.operands(w, [owner], node.args)[0]
        return w.op(nodes.Method(name), separator, iteration.listed(w, node.args[0]), into=into)
    given = expressions.operands(w, [owner, *_arguments(w, node)])
    return w.op(
        nodes.Method(name, _tags(node)), *given, into=into, site=site_of(w.place.file, node)
    )


def _makes_a_list(w: Writer, node: ast.Call) -> bool:
    displays = any(isinstance(part, ast.List | ast.ListComp) for part in ast.walk(node))
    return displays or w.static(node.func) in (list, sorted)


def _reader_of(w: Writer, callee: object, node: ast.Call) -> Callable[[], Operand] | None:
    """How to emit a call of a built-in that takes an iterable."""
    tags = _tags(node)
    if not node.args or "*" in tags or "**" in tags:
        return None
    items, *more = _arguments(w, node)
    keywords = {keyword.arg or "" for keyword in node.keywords}
    if (callee is sum or callee is math.prod) and len(more) <= 1 and keywords <= {"start"}:
        if callee is sum or keywords or not more:
            return partial(_fold, w, items, more, operator.add if callee is sum else operator.mul)
    elif (callee is any or callee is all) and not more:
        return partial(_search, w, items, callee is any)
    elif (callee is min or callee is max) and keywords <= {"key", "default"}:
        if node.args[1:] and keywords == {"key"}:
            items = ast.copy_location(ast.Tuple(node.args, ast.Load()), node)
        if keywords == {"key"} or not node.args[1:]:
            return partial(_extreme, w, items, node.keywords, callee is min)
    elif callee is next and isinstance(items, ast.GeneratorExp) and len(more) <= 1:
        return None if keywords else partial(_first, w, items, more)
    elif callee is functools.reduce and len(more) in (1, 2) and not keywords:
        return partial(_reduce, w, items, more[0], more[1:])
    elif callee is list and iteration.is_lazy(w, items) and not more:
        return partial(iteration.listed, w, items)
    elif any(callee is each for each in _COLLECTORS) and iteration.is_lazy(w, items):
        return partial(_on_list, w, callee, items, more, tags)
    return None


def _on_list(
    w: Writer, callee: object, items: ast.expr, more: list[ast.expr], tags: tuple[str, ...]
) -> Operand:
    loops = iteration.each(w, items, Use(more))
    others = expressions.operands(w, more, [items])
    return w.op(nodes.Invoke(tags), Const(callee), iteration.collected(w, loops), *others)


def _fold(
    w: Writer, items: ast.expr, start: list[ast.expr], combine: Callable[..., Any]
) -> Operand:
    loops = iteration.each(w, items, Use(start))
    total = w.op(
        Form.MOVE, expressions.value(w, start[0]) if start else Const(int(combine is operator.mul))
    )

    def include(item: Item) -> None:
        w.op(combine, total, iteration.packed(w, item), into=total)

    loops(include)
    return total


def _search(w: Writer, items: ast.expr, wanted: bool) -> Operand:
    result, found, end = w.temporary(), w.label(), w.label()

    def test(item: Item) -> None:
        onward = w.label()
        w.branch(
            bool, (iteration.packed(w, item),), *((found, onward) if wanted else (onward, found))
        )
        w.mark(onward)

    iteration.each(w, items, Use([], stops_early=True))(test)
    w.move(result, Const(not wanted))
    w.jump(end)
    w.mark(found)
    w.move(result, Const(wanted))
    w.mark(end)
    return result


def _first(w: Writer, items: ast.expr, default: list[ast.expr]) -> Operand:
    loops = iteration.each(w, items, Use(default, stops_early=True))
    fallback = expressions.operands(w, default, [items])
    result, end = w.temporary(), w.label()

    def take(item: Item) -> None:
        w.move(result, iteration.packed(w, item))
        w.jump(end)

    loops(take)
    _default(w, result, fallback, "next() found no item")
    w.mark(end)
    return result


def _next(w: Writer, items: ast.expr, default: list[ast.expr]) -> Operand:
    source, *fallback = expressions.operands(w, [items, *default])
    return _item_or(w, w.op(Form.ADVANCE, source), fallback, "next() found no item")


def _default(w: Writer, result: Var, fallback: list[Operand], reason: str) -> None:
    if fallback:
        w.move(result, fallback[0])
    else:
        w.code.append(Fail(w.place, reason))


def _running(
    w: Writer,
    loops: Each,
    best: Var,
    include: Callable[[Item], None],
    fallback: list[Operand],
    reason: str,
) -> Operand:
    """`best` is unset until `include` has met an item."""
    loops(include)
    return _item_or(w, best, fallback, reason)


def _item_or(w: Writer, best: Var, fallback: list[Operand], reason: str) -> Operand:
    result, empty, end = w.temporary(), w.label(), w.label()
    w.unless(Form.IS_SET, (best,), empty)
    w.move(result, best)
    w.jump(end)
    w.mark(empty)
    _default(w, result, fallback, reason)
    w.mark(end)
    return result


def _extreme(w: Writer, items: ast.expr, keywords: list[ast.keyword], least: bool) -> Operand:
    beats = operator.lt if least else operator.gt
    later = [keyword.value for keyword in keywords]
    loops = iteration.each(w, items, Use(later))
    key, fallback = None, []
    for keyword in keywords:
        if keyword.arg == "default":
            fallback = expressions.operands(w, [keyword.value], [items, *later])
        elif w.static(keyword.value) is not None:
            key = applier(w, keyword.value, [items, *later])
    best, best_key = w.op(Form.MOVE, Const(UNSET.value)), w.op(Form.MOVE, Const(UNSET.value))

    def include(item: Item) -> None:
        candidate, better, onward = iteration.packed(w, item), w.label(), w.label()
        measure = key(candidate) if key else candidate
        w.unless(Form.IS_SET, (best,), better)
        w.branch(beats, (measure, best_key if key else best), better, onward)
        w.mark(better)
        w.move(best, candidate)
        if key:
            w.move(best_key, measure)
        w.mark(onward)

    name = "min" if least else "max"
    return _running(w, loops, best, include, fallback, f"{name}() of an empty list")


def _reduce(w: Writer, function: ast.expr, items: ast.expr, start: list[ast.expr]) -> Operand:
    combine = applier(w, function, [items, *start])
    loops = iteration.each(w, items, Use([function, *start]))
    total = w.op(Form.MOVE, expressions.value(w, start[0]) if start else Const(UNSET.value))

    def include(item: Item) -> None:
        operand, first, onward = iteration.packed(w, item), w.label(), w.label()
        w.unless(Form.IS_SET, (total,), first)
        w.move(total, combine(total, operand))
        w.jump(onward)
        w.mark(first)
        w.move(total, operand)
        w.mark(onward)

    return _running(w, loops, total, include, [], "reduce() of an empty list")


def text(w: Writer, node: ast.expr) -> Operand:
    """A string that is never built. A fault can still show it, with the variables filled in."""
    effects(w, node)
    parts = node.values if isinstance(node, ast.JoinedStr) else [node]
    shown = [
        str(part.value)
        if isinstance(part, ast.Constant)
        else "{" + ast.unparse(part.value if isinstance(part, ast.FormattedValue) else part) + "}"
        for part in parts
    ]
    return w.op(nodes.Message("".join(shown)))


def effects(w: Writer, node: ast.AST) -> Operand:
    """Emits only what could change a variable, as the `pop` in `print(xs.pop())` does."""
    if _has_effects(w, node):
        was_optional, w.optional = w.optional, True
        _effects(w, node)
        w.optional = was_optional
    return Const(None)


def _effects(w: Writer, node: ast.AST) -> None:
    match node:
        case ast.IfExp(test, yes, no) if _has_effects(w, yes, no):
            expressions.choice(w, test, partial(effects, w, yes), partial(effects, w, no))
        case ast.BoolOp(sign, [first, *rest]) if _has_effects(w, *rest):
            onward = partial(effects, w, ast.BoolOp(sign, rest)), lambda: Const(None)
            expressions.choice(w, first, *onward[:: 1 if isinstance(sign, ast.And) else -1])
        case ast.Compare(_, _, [_, *later]) if _has_effects(w, *later):
            expressions.value(w, node)
        case ast.ListComp():
            iteration.each(w, node, Use([]), True, element=effects)(lambda _: None)
        case ast.Starred(items) if iteration.is_lazy(w, items):
            iteration.each(w, items, Use([]), element=effects)(lambda _: None)
        case ast.Call(reader, [items], []) if _reads_all(w, reader) and iteration.is_lazy(w, items):
            effects(w, reader)
            effects(w, ast.Starred(items))
        case ast.Call(reader, [items, *_]) if _stops_early(w, reader) and _has_effects(w, items):
            expressions.value(w, node)
        case ast.expr() if _may_have_effect(w, node):
            expressions.value(w, node)
        case ast.GeneratorExp() | ast.Lambda() | ast.SetComp() | ast.DictComp():
            w.refuse("a message has a generator that may change something", "Make a list first.")
        case _:
            for part in ast.iter_child_nodes(node):
                effects(w, part)


def _reads_all(w: Writer, reader: ast.expr) -> bool:
    joins = isinstance(reader, ast.Attribute) and reader.attr == "join"
    return joins or any(w.static(reader) is each for each in (list, tuple, sorted, sum, min, max))


def _stops_early(w: Writer, reader: ast.expr) -> bool:
    return any(w.static(reader) is each for each in (any, all, next))


def _has_effects(w: Writer, *parts: ast.AST) -> bool:
    return any(_may_have_effect(w, node) for part in parts for node in ast.walk(part))


def _may_have_effect(w: Writer, node: ast.AST) -> bool:
    """Of the node itself, whatever its operands do."""
    if not isinstance(node, ast.Call):
        return isinstance(node, ast.NamedExpr | ast.Yield)
    if w.static(node.func) is next and node.args and not isinstance(node.args[0], ast.GeneratorExp):
        return True
    takes_function = any(w.static(node.func) is each for each in (map, filter, iter))
    callbacks = node.args[:1] if takes_function and node.args[1:] else []
    callbacks += [keyword.value for keyword in node.keywords if keyword.arg == "key"]
    return any(_may_change(w, function) for function in (node.func, *callbacks))


def _may_change(w: Writer, function: ast.expr) -> bool:
    if isinstance(function, ast.Lambda):
        return _has_effects(w, function.body)
    callee = w.static(function)
    if callee is VARIES:
        return not isinstance(function, ast.Attribute) or function.attr in _CHANGING_METHODS
    if isinstance(callee, BuiltinFunctionType | type):
        return callee.__module__ not in ("builtins", "math")
    return callee is not None
