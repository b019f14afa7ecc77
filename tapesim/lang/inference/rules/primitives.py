"""The operations that only the prelude calls."""

import copy

from tapesim.lang import advice
from tapesim.lang.front import nodes
from tapesim.lang.front.nodes import Form
from tapesim.lang.inference.builder import Builder
from tapesim.lang.inference.coercion import (
    described,
    has_no_order,
    present,
    python_class,
    refuse_foreign,
    stored,
)
from tapesim.lang.inference.dispatch import apply, rule
from tapesim.lang.inference.folding import python_value
from tapesim.lang.inference.order import mixes_bools
from tapesim.lang.inference.values import TypedValue, all_leaves
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.ir.types import INT, NONE, Record, within
from tapesim.lang.prelude import primitives


@rule(primitives.refuse, folds=False)
def _refuse(b: Builder, problem: TypedValue, advice: TypedValue) -> TypedValue:
    b.refuse(python_value(problem), python_value(advice))


@rule(primitives.cursor_of, folds=False)
def _cursor(b: Builder, items: TypedValue, key: TypedValue) -> TypedValue:
    return b.op(Opcode.CURSOR, INT, items.only, *key.leaves)


@rule(primitives.as_key, folds=False)
def _key(b: Builder, key: TypedValue) -> TypedValue:
    refuse_foreign(b, type_ := b.on_tape(key.type))
    for part in within(type_):
        if isinstance(part, Record) or python_class(part) is list or part == NONE:
            b.refuse(
                f"{described(part)} cannot be a key, or a member of a set",
                "Use a number, a string or a tuple. For a set, use tuple(sorted(...)).",
            )
    return present(b, key, "a key")


@rule(primitives.members, folds=False)
def _members(b: Builder, source: TypedValue) -> TypedValue:
    source = present(b, source, "a list")
    if has_no_order(type_ := b.on_tape(source.type)):
        if python_class(type_) is list and mixes_bools(type_):
            b.refuse(*advice.SET_ORDER)
        return apply(b, nodes.Method("_members"), stored(b, source))
    return apply(b, Form.ITEMS, source)


@rule(primitives.tied, folds=False)
def _tied(b: Builder, items: TypedValue, source: TypedValue) -> TypedValue:
    b.do(Opcode.SAME, items.only, source.only)
    return items


@rule(primitives.like, folds=False)
def _like(b: Builder, model: TypedValue, first: TypedValue) -> TypedValue:
    assert isinstance(model.type, Record)
    parts = [first, *(apply(b, copy.copy, each) for each in model.parts[1:])]
    return TypedValue(model.type.with_parts(each.type for each in parts), all_leaves(parts))


@rule(primitives.lasting, folds=False)
def _lasting(b: Builder) -> TypedValue:
    b.specialisation.has_cache = True
    return apply(b, Form.LIST)
