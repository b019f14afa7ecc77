"""Between tests and values."""

import operator
from collections.abc import Callable
from typing import Any

from tapesim.lang.inference.builder import Builder
from tapesim.lang.inference.coercion import coerce
from tapesim.lang.inference.dispatch import decide
from tapesim.lang.inference.emitter import Emitter
from tapesim.lang.inference.values import TypedValue, known
from tapesim.lang.ir.instructions import Const
from tapesim.lang.ir.opcodes import Opcode, Test
from tapesim.lang.ir.types import BOOL, NONE, Either, Maybe

MIRRORED: dict[Callable[..., Any], Callable[..., Any]] = {
    **{operator.lt: operator.gt, operator.le: operator.ge, operator.eq: operator.eq},
    **{operator.gt: operator.lt, operator.ge: operator.le},
}
"""Each comparison, for its operands in the other order."""


def by_case(b: Emitter, value: TypedValue, then: Callable[[TypedValue], None]) -> None:
    """Goes on once for each kind of value that a Maybe or an Either may hold."""
    labels, (flag, inner) = (b.label(), b.label()), value.parts
    sides = inner, known(None)
    if isinstance(value.type, Either):
        b.bools.flag_read, sides = True, (TypedValue(BOOL, inner.leaves), inner)
    b.branch(Test.TRUE, flag.leaves, *labels)
    for label, side in zip(labels, sides, strict=True):
        with b.side(label):
            then(side)


def equal_by_cases(
    b: Builder, test: Callable[..., Any], x: TypedValue, y: TypedValue, yes: str, no: str
) -> bool:
    """Decides the test if it is `==` or `is`, and either side may be None. Gives whether it did."""
    has_cases = Maybe | Either if test is operator.is_ else Maybe
    if test not in (operator.eq, operator.is_):
        return False
    if isinstance(x.type, has_cases):
        by_case(b, x, lambda side: decide(b, test, [side, y], yes, no))
    elif isinstance(y.type, has_cases):
        by_case(b, y, lambda side: decide(b, test, [x, side], yes, no))
    elif NONE in (x.type, y.type):
        b.jump(yes if x.type == y.type else no)
    else:
        return False
    return True


def unless_none(
    b: Emitter, value: TypedValue, make: Callable[[TypedValue], TypedValue]
) -> TypedValue:
    """None if the Maybe is, and otherwise what `make` gives for the value inside."""
    there, absent, end = b.label(), b.label(), b.label()
    b.branch(Test.TRUE, value.leaves[:1], there, absent)
    b.mark(there)
    made = make(value.parts[1])
    results = b.temporaries(type_ := b.join(made.type, NONE))
    b.assign(results, coerce(b, made, type_))
    b.jump(end)
    b.mark(absent)
    b.assign(results, coerce(b, known(None), type_))
    b.mark(end)
    return TypedValue(type_, results)


def as_bool(b: Emitter, decide: Callable[[str, str], None]) -> TypedValue:
    """The outcome of a test as a value. It is a constant if only one way is open."""
    result, sides, end = b.temporary(BOOL), (b.label(), b.label()), b.label()
    decide(*sides)
    outcomes = []
    for label, outcome in zip(sides, (True, False), strict=True):
        b.mark(label)
        outcomes += [outcome] * b.reachable
        b.do(Opcode.MOVE, Const(int(outcome)), targets=(result,), optional=True)
        b.jump(end)
    b.mark(end)
    return known(outcomes[0]) if len(outcomes) == 1 else TypedValue(BOOL, (result,))
