"""Iterators and ranges as values."""

import itertools
from functools import partial, reduce

from tapesim.lang.front import nodes
from tapesim.lang.front.nodes import Form, Node
from tapesim.lang.inference.builder import Builder, iterators_in
from tapesim.lang.inference.calling import call_function
from tapesim.lang.inference.coercion import coerce, number, present, stored
from tapesim.lang.inference.dispatch import apply, decide, rule, statement, test_rule
from tapesim.lang.inference.iterators import advance
from tapesim.lang.inference.values import TypedValue, all_leaves, known
from tapesim.lang.ir.instructions import Var
from tapesim.lang.ir.opcodes import Test
from tapesim.lang.ir.types import INT, NEVER, Known, Record, Suspended, Type
from tapesim.lang.prelude import iterators, lists
from tapesim.lang.prelude.numbers import ZERO_STEP
from tapesim.lang.prelude.walks import Range

_MOST_WRAPPED = 12


def _is_iterator(first: Type, *_: Type) -> bool:
    return isinstance(first, Suspended)


@rule(nodes.Suspend)
def _suspend(b: Builder, node: nodes.Suspend, *saved: TypedValue) -> TypedValue:
    b.specialiser.has_iterators = True
    given = iter(saved)
    parts = [stored(b, next(given)) if has else TypedValue(NEVER) for has in (True, *node.needed)]
    type_ = Suspended(tuple(each.type for each in parts), node.function)
    if len(iterators_in(type_)) > _MOST_WRAPPED:
        b.refuse(
            "iterators are wrapped in one another without end here", "Make one of them a list."
        )
    return TypedValue(type_, all_leaves(parts))


@statement(Form.RESUMED)
def _resumed(b: Builder, line: Node) -> None:
    if any(b.webs[each.name].root.type is NEVER for each in line.reads):
        b.fault("the iterator cannot have paused here")


@statement(Form.ADVANCE)
def _next(b: Builder, line: Node) -> None:
    assert isinstance(line.operands[0], Var)
    b.define(line.targets[0], advance(b, line.operands[0]))


@rule(iter, folds=False)
def _iterator(b: Builder, source: TypedValue, /) -> TypedValue:
    source = present(b, source, "a list")
    return source if _is_iterator(source.type) else call_function(b, iterators.over, source)


@rule(nodes.Method, when=_is_iterator)
def _method(b: Builder, node: nodes.Method, iterator: TypedValue, *given: TypedValue) -> TypedValue:
    """`close` has nothing to do, since an iterator that is handed to it cannot be used again."""
    if node.name != "close" or given:
        b.refuse(f"an iterator's .{node.name}() is not in the language", "Use `for` or next().")
    return known(None)


@rule(Form.ITEMS, when=_is_iterator)
def _drained(b: Builder, source: TypedValue) -> TypedValue:
    return call_function(b, iterators.drained, present(b, source))


@test_rule(Form.IS_IN, when=lambda _, container: _is_iterator(container))
def _member(b: Builder, x: TypedValue, container: TypedValue, yes: str, no: str) -> None:
    decide(b, bool, [call_function(b, lists.contains, container, x)], yes, no)


@rule(itertools.chain, folds=False)
def _chain(b: Builder, *sources: TypedValue) -> TypedValue:
    chained = partial(call_function, b, iterators.chained)
    return _iterator(b, reduce(chained, sources) if sources else known(()))


@rule(itertools.product, folds=False)
def _product(b: Builder, *sources: TypedValue, repeat: TypedValue | None = None) -> TypedValue:
    pools = [apply(b, list, each) for each in sources]
    if len(pools) == 2 and repeat is None:
        return call_function(b, iterators.pairs_of, *pools)
    return call_function(b, iterators.product, apply(b, Form.LIST, *pools), repeat or known(1))


@rule(range)
def _range(
    b: Builder, first: TypedValue, stop: TypedValue | None = None, step: TypedValue | None = None, /
) -> TypedValue:
    bounds = [first, stop, step or known(1)] if stop else [known(0), first, known(1)]
    fields = [coerce(b, number(b, each), INT) for each in bounds]
    if not isinstance(bounds[2].type, Known) or not bounds[2].type.value:
        b.fault_if(Test.TRUE, fields[2].leaves, ZERO_STEP, on=False)
    return TypedValue(Record((INT,) * 3, Range), all_leaves(fields))
