"""Expressions and conditions, in Python's order of evaluation."""

import ast
import operator
from collections.abc import Callable, Sequence
from typing import Any

from tapesim.lang import advice
from tapesim.lang.front import (
    calls,
    containers,
    functions,
    generators,
    iteration,
    nodes,
    ranges,
    statements,
)
from tapesim.lang.front.nodes import Form
from tapesim.lang.front.scopes import free_names
from tapesim.lang.front.writer import VARIES, Writer
from tapesim.lang.ir.instructions import Const, Operand, Var
from tapesim.lang.prelude import numbers
from tapesim.lang.programs import Option, Program, Routine
from tapesim.lang.values import Big, Block, Word

OPERATORS: dict[type[ast.AST], Callable[..., Any]] = {
    **{ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul},
    **{ast.FloorDiv: operator.floordiv, ast.Mod: operator.mod, ast.Pow: operator.pow},
    **{ast.Div: operator.truediv, ast.MatMult: operator.matmul},
    **{ast.LShift: operator.lshift, ast.RShift: operator.rshift},
    **{ast.BitAnd: operator.and_, ast.BitOr: operator.or_, ast.BitXor: operator.xor},
    **{ast.USub: operator.neg, ast.UAdd: operator.pos, ast.Invert: operator.invert},
    **{ast.Lt: operator.lt, ast.LtE: operator.le, ast.Eq: operator.eq, ast.NotEq: operator.ne},
    **{ast.Gt: operator.gt, ast.GtE: operator.ge, ast.Is: operator.is_, ast.IsNot: operator.is_},
}


def value(w: Writer, node: ast.expr, into: Var | None = None) -> Operand:
    """Emits the expression. Its last operation may write straight to `into`."""
    if (known := w.static(node)) is not VARIES:
        return Const(known)
    if w.generic.dialect.folds_calls and _uses_a_list_in_passing(w, node):
        return constant_or(w, node, lambda: _value(w, node, None))
    return _value(w, node, into)


def _uses_a_list_in_passing(w: Writer, node: ast.expr) -> bool:
    """As `sorted(SIZES)[0]` does. It may be needed at build time, so the list must not be built."""

    def makes_list(part: ast.AST) -> bool:
        callee = w.static(part.func) if isinstance(part, ast.Call) else None
        return callee is list or callee is sorted or callee is range

    is_item = isinstance(node, ast.Subscript) and not isinstance(node.slice, ast.Slice)
    is_result = is_item or (isinstance(node, ast.Call) and not makes_list(node))
    parts = list(ast.walk(node)) if is_result else []
    has_display = any(isinstance(part, ast.List | ast.ListComp) for part in parts)
    return any(map(makes_list, parts)) and not has_display


def _value(w: Writer, node: ast.expr, into: Var | None) -> Operand:
    match node:
        case ast.Name(name):
            return _name(w, name)
        case ast.BinOp(left, sign, right):
            if isinstance(sign, ast.Mod) and (digits := exponent_of_two(w, right)):
                return w.op(Form.LOW_BITS, *operands(w, [left, digits]), into=into)
            pair = operands(w, [left, right])
            return w.op(OPERATORS[type(sign)], *pair, into=into)
        case ast.Compare() | ast.UnaryOp(ast.Not()):
            return choice(w, node, lambda: Const(True), lambda: Const(False))
        case ast.UnaryOp(sign, operand):
            return w.op(OPERATORS[type(sign)], value(w, operand), into=into)
        case ast.BoolOp(values=parts) if all(map(_is_test, parts)):
            return choice(w, node, lambda: Const(True), lambda: Const(False))
        case ast.BoolOp(sign, parts):
            return _first_decisive(w, parts, isinstance(sign, ast.And))
        case ast.IfExp(test, yes, no):
            return choice(w, test, lambda: value(w, yes), lambda: value(w, no))
        case ast.NamedExpr(target, new):
            statements.assign(w, target, value(w, new))
            return value(w, ast.copy_location(ast.Name(target.id, ast.Load()), target))
        case ast.Call():
            return calls.call(w, node, into)
        case ast.Subscript(ast.IfExp(test, yes, no), index):
            sides = [ast.Subscript(side, index, ast.Load()) for side in (yes, no)]
            return choice(w, test, lambda: value(w, sides[0]), lambda: value(w, sides[1]))
        case ast.Subscript(owner, ast.Slice() as part):
            return w.op(Form.SLICE, *operands(w, [owner, *slice_bounds(part)]), into=into)
        case ast.Subscript(owner, index):
            return w.op(operator.getitem, *operands(w, [owner, index]), into=into)
        case ast.Attribute(owner, name):
            return w.op(nodes.Attribute(name), value(w, owner), into=into)
        case ast.List(parts) | ast.Tuple(parts) if any(isinstance(p, ast.Starred) for p in parts):
            items = _spread(w, parts)
            return w.call(tuple, items) if isinstance(node, ast.Tuple) else items
        case ast.List(parts):
            return w.op(Form.LIST, *operands(w, parts), into=into)
        case ast.Tuple(parts):
            return w.op(Form.TUPLE, *operands(w, parts), into=into)
        case ast.ListComp():
            return iteration.listed(w, node)
        case ast.Lambda():
            return functions.closure(w, node, w.scope)
        case ast.Starred() | ast.Slice():
            return w.refuse(*advice.SYNTAX[type(node)])
        case ast.Set() | ast.Dict() | ast.SetComp() | ast.DictComp():
            return containers.container(w, node)
        case ast.GeneratorExp():
            return generators.iterator(w, node)
        case ast.JoinedStr():
            return constant_or(w, node, lambda: containers.formatted(w, node))
    return constant_or(w, node, lambda: w.refuse(*advice.SYNTAX.get(type(node), advice.UNLISTED)))


def _name(w: Writer, name: str) -> Operand:
    home, variable = w.scope.home_of(name), w.variable(name)
    if home is None or variable is None:
        return w.refuse(f"NameError: name {name!r} is not defined", "Assign or import it first.")
    if name in home.functions:
        w.op(Form.MOVE, variable)  # faults if the definition has not been reached
        return functions.closure(w, home.functions[name], home)
    return variable


def operands(w: Writer, parts: Sequence[ast.expr], later: Sequence[ast.AST] = ()) -> list[Operand]:
    return [held(w, value(w, node), [*parts[k + 1 :], *later]) for k, node in enumerate(parts)]


def held(w: Writer, operand: Operand, later: Sequence[ast.AST]) -> Operand:
    """An operand that keeps its value while `later` is worked out, as in `x + (x := 0)`."""
    return kept(w, operand, later) if w.nest.unsteady else operand


def kept(w: Writer, operand: Operand, later: Sequence[ast.AST]) -> Operand:
    """An operand that keeps its value while the statements `later` run."""
    if isinstance(operand, Var) and _may_rebind(w, operand, later):
        return w.op(Form.MOVE, operand)
    return operand


def _may_rebind(w: Writer, variable: Var, later: Sequence[ast.AST]) -> bool:
    if variable.is_temporary:
        return False
    names: set[str] = set()
    for node in (part for each in later for part in ast.walk(each)):
        if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
            names.add(node.id)
        elif isinstance(node, ast.Call):
            names |= w.nest.nonlocals | lent_to_routine(w, node)
    return any(w.variable(name) == variable for name in names)


def lent_to_routine(w: Writer, node: ast.Call) -> set[str]:
    """A routine may change a Big where it lies. A callee that is a variable may be a routine."""
    callee = w.static(node.func)
    unknown = callee is VARIES and isinstance(node.func, ast.Name)
    if not (isinstance(callee, Routine) or (unknown and w.generic.dialect.fixes_arguments)):
        return set()
    given = [*node.args, *(keyword.value for keyword in node.keywords)]
    return {each.id for each in given if isinstance(each, ast.Name)}


def slice_bounds(part: ast.Slice) -> list[ast.expr]:
    return [bound or ast.Constant(None) for bound in (part.lower, part.upper, part.step)]


def exponent_of_two(w: Writer, node: ast.expr) -> ast.expr | None:
    """k, if `node` is `1 << k` and k is not a literal."""
    match node:
        case ast.BinOp(ast.Constant(1), ast.LShift(), count) if w.static(count) is VARIES:
            return count
    return None


def choice(w: Writer, test: ast.expr, yes: Callable[[], Operand], no: Callable[[], Operand]) -> Var:
    result, sides, end = w.temporary(), (w.label(), w.label()), w.label()
    condition(w, test, *sides)
    for label, side in zip(sides, (yes, no), strict=True):
        w.mark(label)
        w.move(result, side())
        w.jump(end)
    w.mark(end)
    return result


def _first_decisive(w: Writer, parts: list[ast.expr], stop_if_false: bool) -> Var:
    result, end = w.temporary(), w.label()
    for part in parts[:-1]:
        operand, stop, onward = value(w, part), w.label(), w.label()
        w.branch(bool, (operand,), *((onward, stop) if stop_if_false else (stop, onward)))
        w.mark(stop)
        w.op(Form.MOVE if stop_if_false else Form.PRESENT, operand, into=result)
        w.jump(end)
        w.mark(onward)
    w.move(result, value(w, parts[-1]))
    w.mark(end)
    return result


def _spread(w: Writer, parts: list[ast.expr]) -> Var:
    items = w.op(Form.LIST)
    for part in parts:
        if isinstance(part, ast.Starred):
            iteration.extend(w, items, part.value)
        else:
            iteration.append(w, items, value(w, part))
    return items


def constant_or(w: Writer, node: ast.expr, otherwise: Callable[[], Operand]) -> Operand:
    """Has Python work `node` out, if all its variables prove to be known at build time."""
    names = free_names(node)
    on_tape = (Word, Big, Block)
    for part in ast.walk(node):
        known = w.static(part) if isinstance(part, ast.Name | ast.Attribute) else None
        if isinstance(part, ast.NamedExpr | ast.Yield | ast.YieldFrom | ast.Await) or (
            isinstance(known, Program | Option) or any(known is each for each in on_tape)
        ):
            return otherwise()
    local = {name: _name(w, name) for name in names if w.variable(name)}
    local |= {
        name: Const(w.static(ast.Name(name)))
        for name in names
        if name not in local and w.scope.home_of(name)
    }
    result, varies, end = w.temporary(), w.label(), w.label()
    w.unless(Form.IS_KNOWN, tuple(local.values()), varies)
    w.op(nodes.Evaluate(node, tuple(local)), *local.values(), into=result)
    w.jump(end)
    w.mark(varies)
    w.move(result, otherwise())
    w.mark(end)
    return result


def condition(w: Writer, node: ast.expr, yes: str, no: str) -> None:
    match node:
        case ast.UnaryOp(ast.Not(), operand):
            condition(w, operand, no, yes)
        case ast.BoolOp(sign, [*firsts, last]):
            for first in firsts:
                onward = w.label()
                sides = (onward, no) if isinstance(sign, ast.And) else (yes, onward)
                condition(w, first, *sides)
                w.mark(onward)
            condition(w, last, yes, no)
        case ast.Compare(first, operators, others):
            left = held(w, value(w, first), others)
            for k, (comparison, other) in enumerate(zip(operators, others, strict=True), 1):
                onward = w.label() if others[k:] else yes
                left = _comparison(w, left, comparison, other, others[k:], (onward, no))
                if others[k:]:
                    w.mark(onward)
        case _:
            w.branch(bool, (value(w, node),), yes, no)


def _comparison(
    w: Writer,
    left: Operand,
    sign: ast.cmpop,
    node: ast.expr,
    later: list[ast.expr],
    sides: tuple[str, str],
) -> Operand:
    """Gives the right operand, which the next link of a chain compares again."""
    test = OPERATORS.get(type(sign)) or Form.IS_IN
    sides = sides[::-1] if isinstance(sign, ast.NotIn | ast.IsNot) else sides
    if test is Form.IS_IN and not later:
        if isinstance(node, ast.Set | ast.List):
            node = ast.copy_location(ast.Tuple(node.elts, ast.Load()), node)
        elif bounds := ranges.bounds_of(w, node):
            w.branch(bool, (w.call(numbers.in_range, left, *operands(w, bounds)),), *sides)
            return left
    right = held(w, value(w, node), later)
    w.branch(test, (left, right), *sides)
    return right


def _is_test(node: ast.expr) -> bool:
    if isinstance(node, ast.BoolOp):
        return all(map(_is_test, node.values))
    return isinstance(node, ast.Compare) or (
        isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not)
    )
