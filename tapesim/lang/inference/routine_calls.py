"""Calls of routines: which arguments are tapes, and which are fixed when the machine is built."""

from collections.abc import Iterable
from contextlib import ExitStack
from typing import Any, NamedTuple

from tapesim.lang.host.keys import exact_key
from tapesim.lang.inference.body import Body
from tapesim.lang.inference.changes import changing
from tapesim.lang.inference.coercion import as_items, coerce, is_sequence, number, present
from tapesim.lang.inference.folding import is_known, python_value
from tapesim.lang.inference.values import TypedValue, known
from tapesim.lang.ir.instructions import Operand
from tapesim.lang.ir.types import BIG, BLOCK, BOOL, INT, WORD, ListOf, NumberType, level
from tapesim.lang.programs import Routine
from tapesim.lang.routines.binding import Variables, bind
from tapesim.lang.tapes import Tape
from tapesim.lang.values import SPARE

ON_TAPE: Any = object()
"""Stands for the operation's next operand."""


class RoutineCall(NamedTuple):
    routine: Routine
    arguments: tuple[tuple[str, Any], ...]
    """Each argument's keyword, or "", and its value."""
    lent: tuple[int, ...]
    """The operands that hold, after the call, what the routine left there."""

    def variables(self, tapes: Iterable[Tape], spares: Iterable[Tape]) -> Variables:
        """The routine's parameters, with these tapes for the operands and for each SPARE."""
        supply = {id(ON_TAPE): iter(tapes), id(SPARE): iter(spares)}
        filled = [(k, next(supply[id(v)]) if id(v) in supply else v) for k, v in self.arguments]
        positional = [value for keyword, value in filled if not keyword]
        return bind(self.routine, *positional, **{k: value for k, value in filled if k})

    def __str__(self) -> str:
        return self.routine.name


def call_routine(
    b: Body, routine: Routine, given: list[TypedValue], keywords: dict[str, TypedValue]
) -> TypedValue:
    signature = routine.source.signature
    values = [*given, *keywords.values()]
    try:
        places = {name: len(given) + k for k, name in enumerate(keywords)}
        bound = signature.bind(*range(len(given)), **places).arguments
    except TypeError as fault:
        b.refuse(f"wrong arguments for {routine.name}: {fault}")
    names = {k: name for name, at in bound.items() for k in (at if type(at) is tuple else [at])}
    arguments: list[Any] = []
    operands: list[Operand] = []
    lent: list[int] = []
    with ExitStack() as stack:
        for k, value in enumerate(values):
            wants_tape = signature.parameters[names[k]].annotation is Tape
            if is_known(value) and (python_value(value) is SPARE or not wants_tape):
                arguments.append(_fixed(b, names[k], python_value(value)))
                continue
            value = _on_tape(b, present(b, value))
            in_variable = value.web and value.web.is_named and not b.template.plain
            if not isinstance(value.type, NumberType) or (value.type is BIG and in_variable):
                if value.type is not BIG:
                    value = present(b, stack.enter_context(changing(b, value, value.type)))
                if value.only in [operands[each] for each in lent]:
                    b.refuse("one variable is passed twice", "Pass a .copy() of it.")
                lent.append(len(operands))
            arguments.append(ON_TAPE)
            operands.append(value.only)
        tags = [*[""] * len(given), *keywords]
        detail = RoutineCall(routine, tuple(zip(tags, arguments, strict=True)), tuple(lent))
        targets = b.template.code[b.line].targets
        if b.live_after.isdisjoint(each.name for each in targets):
            b.do("routine", *operands, detail=detail)
            return known(None)
        b.inference.bools_mix |= signature.return_annotation is not bool
        type_ = BOOL if signature.return_annotation is bool else WORD
        return b.op("routine", type_, *operands, detail=detail)


def _fixed(b: Body, name: str, value: object) -> object:
    try:
        exact_key(value)
    except TypeError:
        b.refuse(f"`{name}` cannot be a {type(value).__name__}", "Use a tuple.")
    return value


def _on_tape(b: Body, value: TypedValue) -> TypedValue:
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
