"""A call of a routine: which arguments are tapes, and which are fixed when the machine is built."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from tapesim.lang.programs import Routine
from tapesim.lang.routines.binding import Variables, bind
from tapesim.lang.tapes import Tape
from tapesim.lang.values import SPARE

ON_TAPE: Any = object()
"""Stands for the instruction's next operand."""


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
