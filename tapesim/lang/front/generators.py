"""Generators. A call of one only packs its variables; a second function takes them on to a `yield`.

That function begins with a jump to where the last `yield` was. A jump into the middle of a loop
would blind the optimiser, so it goes to a copy of the loop's remainder.
"""

import ast
import inspect
import operator
from collections.abc import Iterator

import attrs

from tapesim.lang.front import calls, expressions, functions, iteration, nodes, statements
from tapesim.lang.front.nodes import Form, Node
from tapesim.lang.front.scopes import body_of, free_names, own_nodes
from tapesim.lang.front.writer import Writer
from tapesim.lang.ir.flow import label_lines, liveness, loops_in
from tapesim.lang.ir.instructions import (
    Code,
    Const,
    Instruction,
    Jump,
    Label,
    Loop,
    Operand,
    Return,
    Var,
    relabelled,
)
from tapesim.lang.ir.types import ANY, UNSET
from tapesim.lang.source import definition_at, positional

_PLACE = Var("%resume")
_ITEM = ast.Name("__item__", ast.Load())


def yields(code: list[ast.stmt] | list[ast.AST]) -> bool:
    return any(isinstance(node, ast.Yield | ast.YieldFrom) for node in own_nodes(code))


def fill(w: Writer) -> None:
    generic, body = w.generic, body_of(w.generic.tree)
    given = generic.parameters + generic.captured
    if generic.assigned:
        w.refuse("a generator cannot assign to an outer variable", "Yield the value instead.")
    w.finished = w.label()
    if generic.name in free_names(generic.tree):
        _all_at_once(w, body, given)
    else:
        statements.block(w, body)
        w.mark(w.finished)
    code, w.place = tuple(w.code), generic.place
    before, after = liveness(code)
    pauses = [k for k, line in enumerate(code) if getattr(line, "action", None) is Form.YIELD]
    kept = tuple(sorted(before[0].union(*(after[k] for k in pauses))))
    generic.returns, generic.assigned = ANY, ()
    resume = attrs.evolve(
        generic,
        signature=inspect.Signature(),
        parameters=(),
        captured=(_PLACE.name, *kept),
        resumes=True,
    )

    def packed(place: int, live: frozenset[str]) -> Var:
        saved = [Var(name) for name in kept if name in live]
        packing = nodes.Suspend(resume, tuple(name in live for name in kept))
        return w.op(packing, Const(place), *saved, raw=len(saved))

    def resumed(place: int, live: frozenset[str], otherwise: str) -> None:
        w.unless(operator.eq, (_PLACE, Const(place)), otherwise)
        w.do(Form.RESUMED, *map(Var, sorted(live)))

    def giving(item: Operand, place: int, live: frozenset[str]) -> list[Instruction]:
        w.code = []
        w.code.append(Return(w.place, operands=(w.op(Form.OUTCOME, item, packed(place, live)),)))
        return w.code

    lines = [[line] for line in code]
    for place, k in enumerate(pauses, 1):
        w.place = code[k].place
        lines[k] = giving(code[k].operands[0], place, after[k])
    w.place, w.code = generic.place, []
    for place, k in enumerate(pauses, 1):
        resumed(place, after[k], other := w.label())
        w.code += _remainder(code, lines, k + 1, f"_{place}")
        w.mark(other)
    resumed(0, before[0], over := w.label())
    w.code += _copied(code, lines, range(len(code)), {}, "")
    w.mark(over)
    resume.code = (*w.code, *giving(Const(UNSET.value), len(pauses) + 1, frozenset()))
    w.code = []
    w.code.append(Return(w.place, operands=(packed(0, before[0]),)))


def _all_at_once(w: Writer, body: list[ast.stmt], given: tuple[str, ...]) -> None:
    """One that calls itself would hold itself, so it lists all its items at the first `next`."""
    if _is_endless(w.generic.name, body):
        w.refuse(
            "a generator that calls itself lists all its items at once, and this one has no end",
            "Write it as a loop, or give it a bound at which it returns.",
        )
    w.yielded = items = w.op(Form.LIST)
    statements.block(w, body)
    w.mark(w.finished)
    w.yielded = None
    iteration.loop(w, iteration.pausing(w, items), lambda item: give(w, iteration.packed(w, item)))
    # Python would read these only as it went, so a change to one of them meanwhile is refused.
    w.op(Form.OUTCOME, *map(Var, given), raw=len(given))


def _is_endless(name: str, body: list[ast.stmt]) -> bool:
    """Whether every run comes to a call of itself, or to a `while True` with no way out."""
    for statement in body:
        parts = list(own_nodes([statement]))
        if any(isinstance(part, ast.Return | ast.Raise) for part in parts):
            return False
        match statement:
            case ast.While(ast.Constant(test)) if test:
                if not any(isinstance(part, ast.Break) for part in parts):
                    return True
            case ast.For(iter=first) | ast.Assign(value=first) | ast.Expr(ast.YieldFrom(first)):
                match first:
                    case ast.Call(ast.Name(called)) if called == name:
                        return True
    return False


def give(w: Writer, item: Operand) -> None:
    if w.leaving:
        w.refuse("a `yield` cannot be inside a phase or a tally", "Put that around its reader.")
    if w.yielded:
        iteration.append(w, w.yielded, item)
    else:
        w.code.append(Node(w.place, Form.YIELD, operands=(item,)))


def _remainder(
    code: Code, lines: list[list[Instruction]], start: int, suffix: str
) -> Iterator[Instruction]:
    """From a line to the end of its round, and then each loop around it but the outermost."""
    around = [loop for loop in loops_in(code) if start - 1 in loop][::-1]
    labels, end = label_lines(code), around[-1].stop if around else start
    names = {name: name + suffix for name, k in labels.items() if start <= k < end}
    for loop in around:
        head = code[loop.start + 1]
        assert isinstance(head, Label)
        names[head.name] = f"{head.name}_entry{'' if loop is around[-1] else suffix}"
    if not around:
        yield Jump(code[start].place, f"after_{start}")
    for depth, loop in enumerate(around):
        yield from _copied(code, lines, range(start, loop.stop), names, suffix)
        if loop is not around[-1]:
            own = f"{suffix}_{depth}"
            inside = {name: name + own for name, k in labels.items() if k in loop}
            head = code[loop.start + 1]
            assert isinstance(head, Label)
            yield Label(head.place, names[head.name])
            yield from _copied(code, lines, loop, names | inside, own)
        start = loop.stop


def _copied(
    code: Code, lines: list[list[Instruction]], part: range, names: dict[str, str], suffix: str
) -> Iterator[Instruction]:
    """With other labels. The original, which has no suffix, gains those that copies jump to."""
    for k in part:
        line, following = code[k], code[k + 1 : k + 2]
        if not suffix and isinstance(line, Loop) and isinstance(following[0], Label):
            yield Label(line.place, f"{following[0].name}_entry")
        yield from (relabelled(each, lambda old: names.get(old, old)) for each in lines[k])
        if not suffix and lines[k][0] is not line:
            yield Label(line.place, f"after_{k + 1}")


def iterator(w: Writer, node: ast.GeneratorExp | ast.Call) -> Operand:
    """A generator expression, or a `zip` or the like, as a value. Its arguments are worked out."""
    if isinstance(node, ast.GeneratorExp):
        given, clauses = [node.generators[0].iter], list(node.generators)
        clauses[0] = ast.comprehension(clauses[0].target, _argument(0), clauses[0].ifs, 0)
        item = node.elt
    else:
        written, given = node.args + [each.value for each in node.keywords], []
        passed: list[ast.expr] = []
        for each in written:
            is_spread, is_fixed = isinstance(each, ast.Starred), isinstance(each, ast.Constant)
            name = _argument(len(given))
            passed.append(each if is_fixed else ast.Starred(name) if is_spread else name)
            given += [each.value if isinstance(each, ast.Starred) else each] * (not is_fixed)
        named = zip(node.keywords, passed[len(node.args) :], strict=True)
        keywords = [ast.keyword(keyword.arg, value) for keyword, value in named]
        source = ast.Call(node.func, passed[: len(node.args)], keywords)
        clauses, item = [ast.comprehension(ast.Name(_ITEM.id, ast.Store()), source, [], 0)], _ITEM
    if any(isinstance(part, ast.NamedExpr) for part in ast.walk(node)):
        return w.refuse("an iterator that is kept cannot use `:=`", "Make it a list.")
    body: ast.stmt = ast.Expr(ast.Yield(item))
    for clause in clauses[::-1]:
        for test in clause.ifs[::-1]:
            body = ast.If(test, [body], [])
        body = ast.For(clause.target, clause.iter, [body], [])
    parameters = positional([_argument(k).id for k in range(len(given))])
    generic = functions.nested(w, definition_at(node, "generator", parameters, body), w.scope)
    return calls.nested_call(w, generic, expressions.operands(w, given))


def _argument(position: int) -> ast.Name:
    return ast.Name(f"__argument{position}__", ast.Load())
