"""A `range` is never built: a loop over it keeps a counter."""

import ast
import operator
from functools import partial

from tapesim.lang.front import expressions, statements
from tapesim.lang.front.nodes import Action, Form
from tapesim.lang.front.scopes import Scope
from tapesim.lang.front.streams import Stream, Use
from tapesim.lang.front.writer import Writer
from tapesim.lang.ir.instructions import Const, Fail, Operand, Var
from tapesim.lang.prelude.numbers import ZERO_STEP


def bounds_of(w: Writer, node: ast.expr) -> list[ast.expr]:
    """The start, stop and step of a call of `range`, or of a name for one. Otherwise []."""
    match node:
        case ast.Name(name) if (home := w.scope.home_of(name)) and name in home.only_values:
            new = home.only_values[name]
            if isinstance(new, ast.Call) and w.is_in_function(home):
                return [
                    bound if _is_literal(bound) else _variable_for(home, f"{name} {k}")
                    for k, bound in enumerate(bounds_of(w, new))
                ]
        case ast.Call(callee, given, []) if w.static(callee) is range and 1 <= len(given) <= 3:
            return [*[ast.Constant(0)] * (len(given) == 1), *given, ast.Constant(1)][:3]
    return []


def _is_literal(node: ast.expr) -> bool:
    return isinstance(node.operand if isinstance(node, ast.UnaryOp) else node, ast.Constant)


def _variable_for(home: Scope, name: str) -> ast.Name:
    home.variables.setdefault(name, f"%{name.replace(' ', '.')}")
    return ast.Name(name, ast.Load())


def name_range(w: Writer, name: ast.Name, node: ast.expr) -> None:
    """`r = range(a, b)` keeps a and b, for the loops over r."""
    values = expressions.operands(w, bounds_of(w, node))
    for bound, value in zip(bounds_of(w, name), values, strict=True):
        if not _is_literal(bound):
            statements.assign(w, bound, w.op(operator.pos, value))
    _fail_unless(w, operator.ne, (values[2], Const(0)), ZERO_STEP)
    if name.id in w.nest.names_read:
        was_optional, w.optional = w.optional, True
        statements.assign(w, name, w.call(range, *values))
        w.optional = was_optional


def counting(w: Writer, bounds: list[ast.expr], use: Use, backwards: bool) -> Stream:
    start, stop, stride = bounds
    fixed = w.static(stride)
    signed: list[Operand] = []
    if type(fixed) is int and fixed < 0:
        # Both ends move up by a stride, so that a Word stays above zero on the way to -1.
        end = w.static(stop)
        signed = [Const(end)] if type(end) is int and end < -1 else []
        start, stop = (_plus(w, each, -fixed) for each in (start, stop))
        first, last = expressions.operands(w, [start, stop])
        step: Operand = Const(-fixed)
        backwards = True
    else:
        first, last, step = expressions.operands(w, bounds)
        first, last = (last, first) if backwards else (first, last)
    last, step = expressions.kept(w, last, use.later), expressions.kept(w, step, use.later)
    steady = isinstance(step, Const) and type(fixed) is int and fixed != 0
    if not steady:
        _fail_unless(w, operator.ne, (step, Const(0)), ZERO_STEP)
    if not use.stops_early:
        w.do(Form.SIZE, first, last)
    counter = w.op(Form.COUNTER, first, step, last, *signed)

    def pull(done: str) -> Operand:
        if backwards:
            w.unless(operator.gt, (counter, last), done)
            w.op(operator.sub, counter, step, into=counter)
        elif steady:
            w.unless(operator.lt, (counter, last), done)
        else:
            rising, inside = w.label(), w.label()
            w.unless(operator.lt, (step, Const(0)), rising)
            w.branch(operator.gt, (counter, last), inside, done)
            w.mark(rising)
            w.branch(operator.lt, (counter, last), inside, done)
            w.mark(inside)
        return counter

    return Stream(pull) if backwards else Stream(pull, partial(add, w, counter, step))


def add(w: Writer, counter: Var, step: Operand) -> None:
    w.op(operator.add, counter, step, into=counter)


def _plus(w: Writer, node: ast.expr, amount: int) -> ast.expr:
    if type(known := w.static(node)) is int:
        return ast.Constant(known + amount)
    match node:
        case ast.BinOp(left, ast.Sub(), ast.Constant(int() as taken)) if taken == amount:
            return left
    return ast.BinOp(node, ast.Add(), ast.Constant(amount))


def _fail_unless(w: Writer, test: Action, operands: tuple[Operand, ...], reason: str) -> None:
    w.branch(test, operands, holds := w.label(), fails := w.label())
    w.mark(fails)
    w.code.append(Fail(w.place, reason))
    w.mark(holds)
