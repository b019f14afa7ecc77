"""Whether a program can tell True from 1 once the two have met in one variable.

Mostly it cannot, and the variable holds a plain number. If the answer or an `isinstance` can, the
program is inferred again with a flag beside each such number.
"""

import attrs

from tapesim.lang.ir.types import Either, ListOf, Maybe, Product, Type, mapped
from tapesim.machine.table import Location


@attrs.define
class Bools:
    flagged: bool
    met: bool = False
    """Bools and other numbers share a variable or a list."""
    lost: bool = False
    """Somewhere a bool becomes a number with no flag, as one that is annotated as a Word does."""
    asked_at: Location | None = None
    """A line that asks whether a number with no flag is a bool."""
    flag_read: bool = False

    def stored(self, type_: Type) -> Type:
        if self.flagged or not isinstance(type_, Either | ListOf | Product | Maybe):
            return type_
        return mapped(type_, self._unflagged)

    def _unflagged(self, type_: Type) -> Type:
        self.met |= isinstance(type_, Either)
        return type_.inner if isinstance(type_, Either) else type_
