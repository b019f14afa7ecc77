"""Statements and assignments."""

import ast
import operator
from collections.abc import Callable
from functools import partial
from itertools import zip_longest
from typing import Any

from tapesim.lang import advice
from tapesim.lang.front import calls, expressions, functions, generators, iteration, nodes, ranges
from tapesim.lang.front.nodes import Form
from tapesim.lang.front.scopes import own_nodes
from tapesim.lang.front.streams import Item, Use
from tapesim.lang.front.writer import VARIES, OpenLoop, Writer
from tapesim.lang.ir.instructions import Const, Fail, Loop, Operand, Return, Var
from tapesim.lang.ir.types import UNSET
from tapesim.lang.prelude import lists
from tapesim.lang.programs import phase, tally
from tapesim.machine.table import Event


def block(w: Writer, body: list[ast.stmt]) -> None:
    for node, following in zip_longest(body, body[1:]):
        w.at(node)
        match node, following:
            case ast.Assign([ast.Name(name) as target], message), ast.Raise(
                ast.Call(_, [ast.Name(raised)])
            ) if name == raised:
                assign(w, target, _message(w, message))
            case _:
                _statement(w, node)


def _statement(w: Writer, node: ast.stmt) -> None:
    match node:
        case ast.Pass() | ast.Expr(ast.Constant()) | ast.Global() | ast.Nonlocal():
            pass
        case ast.Expr(ast.Yield(item)):
            generators.give(w, expressions.value(w, item) if item else Const(None))
        case ast.Expr(ast.YieldFrom(items)):
            iteration.each(w, items, Use([node]))(
                lambda item: generators.give(w, iteration.packed(w, item))
            )
        case ast.Return(unused) if w.finished:
            calls.effects(w, unused or ast.Constant(None))
            if w.leaving:
                w.refuse("a generator cannot return inside a phase or a tally", "Leave it first.")
            w.jump(w.finished)
        case ast.Expr(expression):
            if (
                isinstance(result := expressions.value(w, expression), Var)
                and not result.is_temporary
            ):
                w.op(Form.MOVE, result)  # faults if the variable has no value
        case ast.AnnAssign(target, annotation, new):
            functions.declare(w, target, annotation)
            if new:
                _assignment(w, [target], new)
        case ast.Assign(targets, new):
            _assignment(w, targets, new)
        case ast.AugAssign(target, sign, operand):
            _update(w, target, expressions.OPERATORS[type(sign)], operand)
        case ast.Delete(targets):
            for each in targets:
                _delete(w, each)
        case ast.If(test, body, otherwise):
            yes, no, end = w.label(), w.label(), w.label()
            expressions.condition(w, test, yes, no)
            w.mark(yes)
            block(w, body)
            w.jump(end)
            w.mark(no)
            block(w, otherwise)
            w.mark(end)
        case ast.While():
            _while(w, node)
        case ast.For():
            _for(w, node)
        case ast.Break() | ast.Continue():
            loop = w.loops[-1]
            for event, title in w.leaving[loop.open_scopes :][::-1]:
                w.do(nodes.Observe(event), title)
            w.jump(loop.end if isinstance(node, ast.Break) else loop.onward)
        case ast.Return(result):
            leave(w, expressions.value(w, result) if result else Const(None))
        case ast.Assert(test, message):
            holds, fails = w.label(), w.label()
            expressions.condition(w, test, holds, fails)
            w.mark(fails)
            _fail(w, "" if message else "an assertion failed", message)
            w.mark(holds)
        case ast.Raise(ast.Call(kind, [message, *_])) if not isinstance(message, ast.Starred):
            _fail(w, ast.unparse(kind), message)
        case ast.Raise(ast.Call(kind) | (ast.expr() as kind)):
            _fail(w, ast.unparse(kind), None)
        case ast.With(items, body):
            _scopes(w, items, body)
        case ast.FunctionDef(name):
            _define(w, name, node)
        case ast.Import(aliases) | ast.ImportFrom(_, aliases):
            names = [ast.Name(alias.asname or alias.name) for alias in aliases]
            if any(w.static(name) is VARIES for name in names):
                w.refuse("this `import` is not in the language", "Import at the top of the file.")
        case _:
            w.refuse(*advice.SYNTAX.get(type(node), advice.UNLISTED))


def leave(w: Writer, result: Operand) -> None:
    if assigned := w.generic.assigned:
        result = w.op(Form.OUTCOME, result, *map(Var, assigned), raw=len(assigned))
    events, titles = [each[0] for each in w.leaving], [each[1] for each in w.leaving]
    w.code.append(Return(w.place, tuple(events[::-1]), operands=(result, *titles[::-1])))


def _fail(w: Writer, kind: str, message: ast.expr | None) -> None:
    w.code.append(Fail(w.place, kind, operands=(_message(w, message),) if message else ()))


def _message(w: Writer, node: ast.expr) -> Operand:
    """Any expression may serve, since the machine never builds the text."""
    if isinstance(node, ast.Name | ast.Constant):
        return expressions.value(w, node)
    return expressions.constant_or(w, node, lambda: calls.text(w, node))


def _define(w: Writer, name: str, node: ast.FunctionDef | ast.Lambda) -> None:
    home = w.scope.home_of(name)
    if home and home.functions.get(name) is node:
        w.move(Var(home.variables[name]), Const(functions.nested(w, node, home)))
    else:
        w.refuse(f"the function `{name}` is given a second value", "Give each its own name.")


def _assignment(w: Writer, targets: list[ast.expr], new: ast.expr) -> None:
    match targets, new:
        case [ast.Name(name)], ast.Lambda():
            _define(w, name, new)
        case [ast.Name() as target], _ if ranges.bounds_of(w, target):
            ranges.name_range(w, target, new)
        case [ast.Name(name) as target], _:
            variable = w.variable(name)
            if (result := expressions.value(w, new, variable)) is not variable:
                assign(w, target, result)
        case [ast.Tuple(places) as target], ast.Tuple(parts) if _pairs_up(places, parts):
            if _exchanges(places, parts):
                items = [w.op(Form.TAKE, *_owner_and_index(w, p)) for p in parts]
                assign(w, target, list(items))
            else:
                assign(
                    w,
                    target,
                    [expressions.kept(w, each, targets) for each in expressions.operands(w, parts)],
                )
        case [ast.Subscript(owner, ast.Slice() as part) as target], _ if iteration.is_lazy(w, new):
            # Python makes the iterator first, but reads it only once the slice is worked out.
            loops = iteration.each(w, new, Use([target]))
            place = expressions.operands(w, [owner, *expressions.slice_bounds(part)], [new])
            w.call(lists.assign_slice, *place, iteration.collected(w, loops))
        case [ast.Tuple() | ast.List() as target], _:
            assign(w, target, expressions.kept(w, iteration.sequence(w, new), targets))
        case _:
            result = expressions.value(w, new)
            for k, each in enumerate(targets):
                result = expressions.kept(w, result, targets[k:] if targets[1:] else [each])
                assign(w, each, result)


def _pairs_up(places: list[ast.expr], parts: list[ast.expr]) -> bool:
    starred = any(isinstance(each, ast.Starred) for each in places + parts)
    return len(places) == len(parts) and not starred


def _exchanges(places: list[ast.expr], parts: list[ast.expr]) -> bool:
    """Whether this is `a[i], a[j] = a[j], a[i]`, which leaves no row in two places."""
    simple = (ast.Name, ast.Constant, ast.BinOp, ast.UnaryOp, ast.operator, ast.unaryop, ast.Load)
    return (
        len(places) == 2
        and list(map(ast.unparse, places)) == list(map(ast.unparse, parts[::-1]))
        and all(
            isinstance(part, ast.Subscript)
            and isinstance(part.value, ast.Name)
            and all(isinstance(each, simple) for each in ast.walk(part.slice))
            for part in parts
        )
    )


def _owner_and_index(
    w: Writer, node: ast.expr, later: list[ast.AST] | None = None
) -> list[Operand]:
    assert isinstance(node, ast.Subscript)
    return expressions.operands(w, [node.value, node.slice], later or [])


def assign(w: Writer, target: ast.expr, item: Item) -> None:
    match target:
        case ast.Tuple(places) | ast.List(places):
            if not (isinstance(item, list) and _pairs_up(places, places[:1] * len(item))):
                item = _unpacked(w, iteration.packed(w, item), places)
            for place, part in zip(places, item, strict=True):
                assign(w, place.value if isinstance(place, ast.Starred) else place, part)
        case ast.Name(name) if variable := w.variable(name):
            w.move(variable, iteration.packed(w, item))
        case ast.Name(name):
            w.refuse(f"`{name}` is a global variable, and cannot be assigned to", advice.OUTSIDE)
        case ast.Subscript(ast.IfExp(test, yes, no), index):
            sides = [ast.Subscript(side, index, ast.Store()) for side in (yes, no)]
            _either(w, test, lambda: assign(w, sides[0], item), lambda: assign(w, sides[1], item))
        case ast.Subscript(owner, ast.Slice() as part):
            items = iteration.packed(w, item)
            w.call(
                lists.assign_slice,
                *expressions.operands(w, [owner, *expressions.slice_bounds(part)]),
                items,
            )
        case ast.Subscript():
            new = iteration.packed(w, item)
            w.do(operator.setitem, *_owner_and_index(w, target), new)
        case _:
            w.refuse(*advice.CLASSES)


def _either(w: Writer, test: ast.expr, *sides: Callable[[], None]) -> None:
    def emitted(side: Callable[[], None]) -> Operand:
        side()
        return Const(None)

    expressions.choice(w, test, *(partial(emitted, side) for side in sides))


def _unpacked(w: Writer, whole: Operand, places: list[ast.expr]) -> list[Item]:
    parts = tuple(w.temporary() for _ in places)
    star = next((k for k, place in enumerate(places) if isinstance(place, ast.Starred)), None)
    w.do(nodes.Unpack(star), whole, targets=parts)
    return list(parts)


def _update(w: Writer, target: ast.expr, combine: Callable[..., Any], operand: ast.expr) -> None:
    match target:
        case ast.Name(name) if variable := w.variable(name):
            old = expressions.held(w, variable, [operand])
            if combine is operator.add and iteration.is_lazy(w, operand):
                iteration.extend(w, old, operand)
                if old is not variable:
                    w.move(variable, old)
            elif combine is operator.mod and (digits := expressions.exponent_of_two(w, operand)):
                w.op(Form.LOW_BITS, old, expressions.value(w, digits), into=variable)
            else:
                w.op(nodes.Update(combine), old, expressions.value(w, operand), into=variable)
        case ast.Subscript(_, index) if not isinstance(index, ast.Slice):
            place = _owner_and_index(w, target, [operand])
            old = w.op(operator.getitem, *place)
            w.do(nodes.UpdateItem(combine), *place, old, expressions.value(w, operand))
        case ast.Subscript():
            w.refuse(
                "`+=` and the like on a slice are not in the language", "Write it out with `=`."
            )
        case _:
            assign(w, target, Const(None))


def _delete(w: Writer, target: ast.expr) -> None:
    match target:
        case ast.Name(name) if variable := w.variable(name):
            w.op(Form.MOVE, variable)
            w.move(variable, Const(UNSET.value))
        case ast.Subscript(owner, ast.Slice() as part):
            w.call(
                lists.delete_slice,
                *expressions.operands(w, [owner, *expressions.slice_bounds(part)]),
            )
        case ast.Subscript():
            w.do(operator.delitem, *_owner_and_index(w, target))
        case _:
            w.refuse("`del` takes a variable, an item or a slice", "Delete one at a time.")


def _while(w: Writer, node: ast.While) -> None:
    head, inside, done, end = (w.label() for _ in range(4))
    w.code.append(Loop(w.place, done))
    w.mark(head)
    expressions.condition(w, node.test, inside, done)
    w.mark(inside)
    w.loops.append(OpenLoop(head, end, len(w.leaving)))
    block(w, node.body)
    w.loops.pop()
    w.at(node)
    w.jump(head)
    w.mark(done)
    block(w, node.orelse)
    w.mark(end)


def _for(w: Writer, node: ast.For) -> None:
    def body(item: Item) -> None:
        assign(w, node.target, item)
        block(w, node.body)

    returns = any(isinstance(part, ast.Return) for part in own_nodes(node.body))
    stops_early = returns or any(map(_breaks, node.body))
    use = Use([node.target, *node.body], stops_early, iteration.is_unread(w, node.target))
    iteration.loop(w, iteration.stream(w, node.iter, use), body, end := w.label())
    block(w, node.orelse)
    w.mark(end)


def _breaks(node: ast.AST) -> bool:
    inside = node.orelse if isinstance(node, ast.For | ast.While) else ast.iter_child_nodes(node)
    return isinstance(node, ast.Break) or any(map(_breaks, inside))


def _scopes(w: Writer, items: list[ast.withitem], body: list[ast.stmt]) -> None:
    if not items:
        block(w, body)
        return
    match items[0]:
        case ast.withitem(ast.Call(opener, [name], []), None) if w.static(opener) in (phase, tally):
            is_phase, title = w.static(opener) is phase, w.op(Form.MOVE, expressions.value(w, name))
        case _:
            w.refuse("`with` takes phase('name') or tally('name')", "A machine has no files.")
            return
    place = w.place
    w.do(nodes.Observe(Event("enter-phase" if is_phase else "enter-tally", "")), title)
    w.leaving.append((Event("leave-phase" if is_phase else "leave-tally", ""), title))
    _scopes(w, items[1:], body)
    w.place = place
    w.do(nodes.Observe(w.leaving.pop()[0]), title)
