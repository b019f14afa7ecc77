"""Loops over lists, `zip`, `enumerate` and comprehensions, spelled out with jumps."""

import ast
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from tapesim.lang.front import calls, expressions, generators, nodes, ranges, statements
from tapesim.lang.front.nodes import Form
from tapesim.lang.front.scopes import Scope, bindings
from tapesim.lang.front.streams import Each, Item, Stream, Use
from tapesim.lang.front.writer import VARIES, OpenLoop, Writer
from tapesim.lang.ir.instructions import Const, Fail, Loop, Operand, Var
from tapesim.lang.ir.types import INT
from tapesim.lang.prelude import lists

_LAZY = (range, reversed, enumerate, zip, map, filter)


def is_lazy(w: Writer, node: ast.expr) -> bool:
    callee = w.static(node.func) if isinstance(node, ast.Call) else None
    is_call = any(callee is each for each in _LAZY)
    return is_call or isinstance(node, ast.GeneratorExp) or bool(ranges.bounds_of(w, node))


def stream(w: Writer, node: ast.expr, use: Use) -> Stream:
    match node:
        case ast.Subscript(whole, part) if (
            ranges.bounds_of(w, whole) and ast.unparse(part) == "::-1"
        ):
            return _reversed(w, whole, use)
    if bounds := ranges.bounds_of(w, node):
        from_zero = isinstance(node, ast.Call) and len(node.args) == 1
        # Counting down to zero needs no comparison.
        return ranges.counting(w, bounds, use, backwards=from_zero and use.counts_only)
    if isinstance(node, ast.GeneratorExp):
        return _generator(w, node, use)
    match node:
        case ast.Call(ast.Attribute(owner, "keys" | "values" | "items" as view), [], []):
            if w.static(node.func) is VARIES:
                return _walk(w, expressions.value(w, owner), use, backwards=False, view=view)
    if not (isinstance(node, ast.Call) and is_lazy(w, node)):
        return _walk(w, expressions.value(w, node), use, backwards=False)
    callee, given = w.static(node.func), node.args
    keywords = {keyword.arg: keyword.value for keyword in node.keywords}
    use = Use([*use.later, node], use.stops_early)
    if given[1 + (callee is map) :] and (callee is zip or callee is map):
        use = use._replace(
            stops_early=use.stops_early or w.generic.dialect.literal is INT
        )  # at the shortest's end
    match given:
        case [items] if callee is reversed and not keywords:
            return _reversed(w, items, use)
        case [items, *start] if callee is enumerate and len(start) + len(keywords) <= 1:
            if set(keywords) <= {"start"}:
                return _enumerate(w, stream(w, items, use), [*start, *keywords.values()])
        case [ast.Starred(rows)] if callee is zip and set(keywords) <= {"strict"}:
            table = sequence(w, rows)
            columns = w.call(
                lists.transposed, table, *expressions.operands(w, [*keywords.values()])
            )
            return _walk(w, columns, use, backwards=False)
        case [_, *_] if callee is zip and not keywords:
            return _zip([stream(w, items, use) for items in given])
        case [_, *_] if callee is zip and set(keywords) == {"strict"}:
            if isinstance(strict := w.static(keywords["strict"]), bool):
                sources = [stream(w, items, use) for items in given]
                return _strict_zip(w, sources) if strict else _zip(sources)
        case [function, _, *_] if callee is map and not keywords:
            apply = calls.applier(w, function, use.later)
            sources = [stream(w, items, use) for items in given[1:]]
            return Stream(partial(_mapped, w, apply, sources), _zip(sources).advance)
        case [function, items] if callee is filter and not keywords:
            test = None if w.static(function) is None else calls.applier(w, function, use.later)
            return _filter(w, test, stream(w, items, use))
    problem = f"{callee.__name__}() with these arguments is not in the language"
    is_strict = "strict" in keywords
    instead = "Write `strict` as True or False." if is_strict else "Give its arguments by position."
    return _walk(w, w.refuse(problem, instead), use, backwards=False)


def _reversed(w: Writer, node: ast.expr, use: Use) -> Stream:
    bounds = ranges.bounds_of(w, node)
    if bounds and w.static(bounds[2]) == 1:
        return ranges.counting(w, bounds, use, backwards=True)
    source = listed(w, node) if bounds else expressions.value(w, node)
    return _walk(w, source, use, backwards=True)


def pausing(w: Writer, items: Operand) -> Stream:
    return _walk(w, items, Use([ast.Yield()]), backwards=False)


def _walk(w: Writer, items: Operand, use: Use, backwards: bool, view: str = "") -> Stream:
    items = expressions.kept(w, items, use.later)
    pauses = bool(w.finished) and not w.yielded and generators.yields(list(use.later))
    state = w.op(nodes.Iterate(backwards, use.stops_early, pauses, view), items)

    def pull(done: str) -> Operand:
        w.unless(Form.HAS_NEXT, (state, items), done)
        return w.op(Form.NEXT, state, items)

    return Stream(pull)


def _enumerate(w: Writer, items: Stream, start: list[ast.expr]) -> Stream:
    counter = w.op(Form.COUNTER, expressions.value(w, start[0]) if start else Const(0), Const(1))
    return _zip([Stream(lambda _: counter, partial(ranges.add, w, counter, Const(1))), items])


def _zip(sources: list[Stream]) -> Stream:
    def advance() -> None:
        for source in sources:
            source.advance()

    return Stream(lambda done: [source.pull(done) for source in sources], advance)


def _strict_zip(w: Writer, sources: list[Stream]) -> Stream:
    def pull(done: str) -> Item:
        over, uneven, found = w.label(), w.label(), w.label()
        items = [source.pull(uneven if k else over) for k, source in enumerate(sources)]
        w.jump(found)
        w.mark(over)
        for source in sources[1:]:
            source.pull(also_over := w.label())
            w.jump(uneven)
            w.mark(also_over)
        w.jump(done)
        w.mark(uneven)
        w.code.append(Fail(w.place, "zip() was given lists of different lengths"))
        w.mark(found)
        return items

    return Stream(pull, _zip(sources).advance)


def _mapped(w: Writer, apply: Callable[..., Operand], sources: list[Stream], done: str) -> Operand:
    return apply(*[packed(w, source.pull(done)) for source in sources])


def _skipping(w: Writer, source: Stream, accept: Callable[[Item, str], Item]) -> Stream:
    """`accept` gives what to yield for an item, or jumps to the label to pass it over."""

    def pull(done: str) -> Item:
        again, skip, found = w.label(), w.label(), w.label()
        w.mark(again)
        item = accept(source.pull(done), skip)
        w.jump(found)
        w.mark(skip)
        source.advance()
        w.jump(again)
        w.mark(found)
        return item

    return Stream(pull, source.advance)


def _filter(w: Writer, test: Callable[..., Operand] | None, source: Stream) -> Stream:
    def accept(item: Item, skip: str) -> Item:
        item = packed(w, item)
        w.unless(bool, (test(item) if test else item,), skip)
        return item

    return _skipping(w, source, accept)


def _generator(w: Writer, node: ast.GeneratorExp, use: Use) -> Stream:
    if node.generators[1:]:
        return _walk(w, generators.iterator(w, node), use, backwards=False)
    (clause,), scope = node.generators, _scope_of(w, node)

    def accept(item: Item, skip: str) -> Item:
        with _inside(w, scope):
            statements.assign(w, clause.target, item)
            _all_hold(w, clause.ifs, skip)
            return w.op(Form.MOVE, expressions.value(w, node.elt))

    return _skipping(w, stream(w, clause.iter, Use([*use.later, node], use.stops_early)), accept)


def _scope_of(w: Writer, node: ast.GeneratorExp | ast.ListComp) -> Scope:
    return w.scope.inside(bindings(clause.target for clause in node.generators))


@contextmanager
def _inside(w: Writer, scope: Scope) -> Iterator[None]:
    outer, w.scope = w.scope, scope
    yield
    w.scope = outer


def _all_hold(w: Writer, tests: list[ast.expr], otherwise: str) -> None:
    for test in tests:
        expressions.condition(w, test, holds := w.label(), otherwise)
        w.mark(holds)


def packed(w: Writer, item: Item) -> Operand:
    return w.op(Form.TUPLE, *(packed(w, part) for part in item)) if isinstance(item, list) else item


def is_unread(w: Writer, target: ast.expr) -> bool:
    return isinstance(target, ast.Name) and target.id not in w.nest.names_read


def loop(w: Writer, source: Stream, body: Callable[[Item], None], end: str = "") -> None:
    """`break` goes to `end`."""
    place, head, onward, done = w.place, w.label(), w.label(), w.label()
    w.code.append(Loop(place, done))
    w.mark(head)
    item = source.pull(done)
    w.loops.append(OpenLoop(onward, end, len(w.leaving)))
    body(item)
    w.loops.pop()
    w.place = place
    w.mark(onward)
    source.advance()
    w.jump(head)
    w.mark(done)


def each(
    w: Writer,
    node: ast.expr,
    use: Use,
    comprehension: bool = False,
    element: Callable[[Writer, ast.expr], Operand] | None = None,
) -> Each:
    """Works out the outermost iterable now. The result emits the loops around a given body.

    `element` works out a comprehension's item, where less than its value is wanted.
    """
    if not (isinstance(node, ast.GeneratorExp) or comprehension):
        return partial(loop, w, stream(w, node, use))
    assert isinstance(node, ast.GeneratorExp | ast.ListComp)
    scope, clauses = _scope_of(w, node), node.generators
    parts = [part for part in ast.walk(node) if isinstance(part, ast.NamedExpr | ast.Call)]
    later = [*use.later, *map(_without_targets, parts)]

    def source(clause: ast.comprehension) -> Stream:
        # The first iterable is outside the comprehension's scope, so its targets cannot change it.
        targets = [each.target for each in clauses] if clause is not clauses[0] else []
        targets = targets[clauses.index(clause) :]
        how = Use([*later, *targets], use.stops_early, is_unread(w, clause.target))
        return stream(w, clause.iter, how)

    def nested(body: Callable[[Item], None], depth: int, item: Item) -> None:
        with _inside(w, scope):
            statements.assign(w, clauses[depth].target, item)
            _all_hold(w, clauses[depth].ifs, w.loops[-1].onward)
            if clauses[depth + 1 :]:
                loop(w, source(clauses[depth + 1]), partial(nested, body, depth + 1))
            else:
                body((element or expressions.value)(w, node.elt))

    first = source(clauses[0])
    return lambda body: loop(w, first, partial(nested, body, 0))


def _without_targets(node: ast.NamedExpr | ast.Call) -> ast.expr:
    """Just what may assign to a variable outside the comprehension."""
    if isinstance(node, ast.NamedExpr):
        return node.target
    given = [*node.args, *(keyword.value for keyword in node.keywords)]
    names: list[ast.expr] = [part for part in given if isinstance(part, ast.Name)]
    return ast.Call(node.func if isinstance(node.func, ast.Name) else ast.Constant(0), names, [])


def append(w: Writer, items: Operand, item: Item) -> None:
    w.do(nodes.Method("append"), items, packed(w, item))


def extend(w: Writer, items: Operand, node: ast.expr) -> None:
    """A generator is read an item at a time, since it may look at the list that it extends."""
    if is_lazy(w, node):
        each(w, node, Use([]))(partial(append, w, items))
    else:
        w.do(nodes.Method("extend"), items, expressions.value(w, node))


def listed(w: Writer, node: ast.expr) -> Var:
    return collected(w, each(w, node, Use([]), comprehension=isinstance(node, ast.ListComp)))


def collected(w: Writer, loops: Each) -> Var:
    items = w.op(Form.LIST)
    loops(partial(append, w, items))
    return items


def sequence(w: Writer, node: ast.expr) -> Operand:
    """The value of `node`, as a list if it is a range or an iterator."""
    return listed(w, node) if is_lazy(w, node) else expressions.value(w, node)
