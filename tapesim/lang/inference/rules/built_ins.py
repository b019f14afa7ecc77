"""The built-in and standard functions that a program may call."""

import math
import operator
import typing
from collections.abc import Callable, Iterator
from functools import partial, reduce
from typing import Any

from tapesim.lang import advice
from tapesim.lang.front.nodes import Form
from tapesim.lang.inference.branching import as_bool, by_case
from tapesim.lang.inference.builder import Builder
from tapesim.lang.inference.calling import call_function
from tapesim.lang.inference.coercion import (
    coerce,
    is_sequence,
    number,
    present,
    python_class,
    result_type,
)
from tapesim.lang.inference.dispatch import apply, rule
from tapesim.lang.inference.folding import fold, is_known, python_value
from tapesim.lang.inference.values import TypedValue, known
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.ir.types import (
    BIG,
    BLOCK,
    BOOL,
    EXTENDED,
    INT,
    NONE,
    WORD,
    Either,
    Known,
    Maybe,
    NumberType,
    Suspended,
)
from tapesim.lang.prelude import lists, numbers, primitives, sorting
from tapesim.lang.prelude.marks import STANDARD, records
from tapesim.lang.values import Big, Block, Word


def _natural(kind: NumberType, b: Builder, x: TypedValue, /) -> TypedValue:
    x = number(b, x)
    return b.op(Opcode.MOVE, kind, (coerce(b, x, kind) if x.type is INT else x).only)


def _extreme(opcode: Opcode, b: Builder, first: TypedValue, /, *others: TypedValue) -> TypedValue:
    is_min = opcode is Opcode.MIN
    if not others:
        return call_function(b, lists.least if is_min else lists.greatest, first)

    def better(x: TypedValue, y: TypedValue) -> TypedValue:
        x, y = present(b, x, "a number"), present(b, y, "a number")
        if not isinstance(b.join(b.on_tape(x.type), b.on_tape(y.type)), NumberType):
            return call_function(b, lists.lesser if is_min else lists.greater, x, y)
        x, y = number(b, x), number(b, y)
        type_ = BOOL if x.type is y.type is BOOL else result_type(b, x, y)
        return b.op(opcode, type_, coerce(b, x, type_).only, coerce(b, y, type_).only)

    return reduce(better, others, first)


@rule(pow)
def _power(
    b: Builder, base: TypedValue, exp: TypedValue, mod: TypedValue | None = None
) -> TypedValue:
    if mod is None or mod.type == Known(None):
        return apply(b, operator.pow, base, exp)
    return _on_numbers(numbers.power_modulo, b, base, exp, mod)


def _on_numbers(function: Callable[..., int], b: Builder, /, *given: TypedValue) -> TypedValue:
    return call_function(b, function, *(coerce(b, number(b, x), INT) for x in given))


def _pairwise(
    function: Callable[..., int], empty: int, b: Builder, /, *given: TypedValue
) -> TypedValue:
    values = [*[known(empty)] * (2 - len(given)), *given]
    return reduce(partial(_on_numbers, function, b), values)


@rule(math.perm)
def _arrangements(b: Builder, n: TypedValue, k: TypedValue | None = None, /) -> TypedValue:
    if k is None or k.type == Known(None):
        return _on_numbers(numbers.factorial, b, n)
    return _on_numbers(numbers.perm, b, n, k)


@rule(isinstance)
def _is_instance(b: Builder, value: TypedValue, classes: TypedValue, /) -> TypedValue:
    if not is_known(classes):
        b.refuse("isinstance needs its class as a constant", "Name the class, as in `int`.")

    def holds(kind: type | None) -> bool:
        if kind is None or any(map(_is_kind_of_int, _flat(python_value(classes)))):
            b.refuse(
                "isinstance cannot tell this",
                "Ask about int, bool, list or tuple. That changes the answer if the class matters.",
            )
        return bool(python_value(fold(b, issubclass, [known(kind), classes])))

    def ask(side: TypedValue, yes: str, no: str) -> None:
        if isinstance(side.type, Maybe | Either):
            by_case(b, side, lambda inner: ask(inner, yes, no))
            return
        if side.type == EXTENDED and b.generic.prelude:
            b.refuse(*advice.INFINITY)
        is_iterator = isinstance(side.type, Suspended) and b.generic.prelude
        kind = Iterator if is_iterator else python_class(side.type)
        if kind is int and not is_known(side) and holds(int) != holds(bool):
            b.bools.asked_at = b.place
        b.jump(yes if holds(kind) else no)

    return as_bool(b, partial(ask, value))


def _is_kind_of_int(kind: Any) -> bool:
    """A tape does not keep whether a number was a Word, say, or a member of an IntEnum."""
    return isinstance(kind, type) and issubclass(kind, int) and kind not in (int, bool)


def _flat(classes: Any) -> list[Any]:
    parts = classes if type(classes) is tuple else typing.get_args(classes)
    return [kind for each in parts for kind in _flat(each)] if parts else [classes]


@rule(type)
def _class(b: Builder, value: TypedValue, /) -> TypedValue:
    kind = python_class(value.type)
    if kind is None:
        b.refuse(
            "type() cannot tell this",
            "Use `is None`, or isinstance, "
            "which changes the answer if a bool is not to count as an int.",
        )
    if kind is int:
        b.bools.asked_at = b.place
    return known(kind)


def _in_prelude(
    function: Callable[..., Any], b: Builder, /, *given: TypedValue, **keywords: TypedValue
) -> TypedValue:
    return call_function(b, function, *given, **keywords)


@rule(sorted, folds=False)
def _sorted(b: Builder, items: TypedValue, /, **keywords: TypedValue) -> TypedValue:
    """With a key, equal items keep their order, which a set must not show."""
    if not is_sequence((items := present(b, items, "a list")).type):
        has_key = keywords.get("key", known(None)).type != NONE
        items = apply(b, Form.ITEMS if has_key else primitives.members, items)
    return call_function(b, sorting.sorted_list, items, **keywords)


records()  # It loads the whole prelude.
for _function, (_written, _folds) in STANDARD.items():
    rule(_function, folds=_folds)(partial(_in_prelude, _written))
rule(Word, folds=False)(partial(_natural, WORD))
rule(Big, folds=False)(partial(_natural, BIG))
rule(Block, folds=False)(lambda b: b.op(Opcode.EMPTY, BLOCK))
rule(min)(partial(_extreme, Opcode.MIN))
rule(max)(partial(_extreme, Opcode.MAX))
rule(math.gcd)(partial(_pairwise, numbers.gcd, 0))
rule(math.lcm)(partial(_pairwise, numbers.lcm, 1))
rule(math.isqrt)(partial(_on_numbers, numbers.isqrt))
rule(math.comb)(partial(_on_numbers, numbers.comb))
rule(math.factorial)(partial(_on_numbers, numbers.factorial))
