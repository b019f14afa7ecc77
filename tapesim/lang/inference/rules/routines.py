"""Calls of routines: puts the arguments on tapes, or fixes them when the machine is built."""

from contextlib import ExitStack
from typing import Any

from tapesim.lang.front import nodes
from tapesim.lang.host.keys import exact_key
from tapesim.lang.inference.builder import Builder
from tapesim.lang.inference.calling import arguments
from tapesim.lang.inference.coercion import (
    as_items,
    coerce,
    is_sequence,
    number,
    present,
)
from tapesim.lang.inference.dispatch import rule
from tapesim.lang.inference.folding import is_known, python_value
from tapesim.lang.inference.places import changing
from tapesim.lang.inference.values import TypedValue
from tapesim.lang.ir.instructions import Operand, RoutineOp
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.ir.routine_calls import ON_TAPE, RoutineCall
from tapesim.lang.ir.types import (
    BIG,
    BLOCK,
    BOOL,
    INT,
    NONE,
    WORD,
    Known,
    ListOf,
    NumberType,
    Type,
    level,
)
from tapesim.lang.programs import Routine
from tapesim.lang.tapes import Tape
from tapesim.lang.values import SPARE


def _is_routine(callee: Type, *_: Type) -> bool:
    return isinstance(callee, Known) and isinstance(callee.value, Routine)


@rule(nodes.Invoke, when=_is_routine)
def _call(b: Builder, node: nodes.Invoke, callee: TypedValue, *written: TypedValue) -> TypedValue:
    routine, (given, keywords) = python_value(callee), arguments(b, written, node.tags)
    signature = routine.source.signature
    values = [*given, *keywords.values()]
    try:
        places = {name: len(given) + k for k, name in enumerate(keywords)}
        bound = signature.bind(*range(len(given)), **places).arguments
    except TypeError as fault:
        b.refuse(f"wrong arguments for {routine.name}: {fault}")
    names = {k: name for name, at in bound.items() for k in (at if type(at) is tuple else [at])}
    passed: list[Any] = []
    operands: list[Operand] = []
    lent: list[int] = []
    with ExitStack() as stack:
        for k, value in enumerate(values):
            wants_tape = signature.parameters[names[k]].annotation is Tape
            if is_known(value) and (python_value(value) is SPARE or not wants_tape):
                passed.append(_fixed(b, names[k], python_value(value)))
                continue
            value = _on_tape(b, present(b, value))
            in_variable = value.web and value.web.is_named and b.generic.decorated
            if not isinstance(value.type, NumberType) or (value.type is BIG and in_variable):
                if value.type is not BIG:
                    value = present(b, stack.enter_context(changing(b, value, value.type)))
                if value.only in [operands[each] for each in lent]:
                    b.refuse(
                        "one variable is passed twice",
                        "Pass a copy too, as xs.copy() or Big(x). "
                        "That changes the answer if the routine's change to it is meant to show.",
                    )
                lent.append(len(operands))
            passed.append(ON_TAPE)
            operands.append(value.only)
        tags = [*[""] * len(given), *keywords]
        call = RoutineCall(routine, tuple(zip(tags, passed, strict=True)), tuple(lent))
        type_ = NONE if b.is_unread else BOOL if signature.return_annotation is bool else WORD
        b.bools.lost |= type_ is WORD
        targets = () if b.is_unread else b.temporaries(type_)
        b.emit(RoutineOp(b.place, Opcode.ROUTINE, call, targets=targets, operands=tuple(operands)))
        b.note_call(call)
        return TypedValue(type_, targets)


def _fixed(b: Builder, name: str, value: object) -> object:
    try:
        exact_key(value)
    except TypeError:
        b.refuse(f"`{name}` cannot be a {type(value).__name__}", "Use a tuple.")
    return value


def _on_tape(b: Builder, value: TypedValue) -> TypedValue:
    if value.type is BLOCK:
        return value
    if not is_sequence(value.type):
        value = number(b, value)
        return coerce(b, value, WORD) if value.type is INT else value
    items, type_ = as_items(b, value)
    if level(type_) > 1 or type_.frozen:
        b.refuse("a routine takes numbers, lists of numbers and Blocks", "Pass a flat list.")
    if not isinstance(type_.item, NumberType) or type_.item is BOOL:
        # The routine may leave any number in it.
        wanted = ListOf(b.literal)
        with changing(b, items, wanted) as widened:
            return widened._replace(web=items.web)
    return items
