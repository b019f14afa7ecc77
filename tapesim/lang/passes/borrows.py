"""The borrow check: refuses a program that could tell two names for one list from two copies.

On the tapes each variable has cells of its own, so `b = a` copies, or moves if `a` is not read
again. That is what Python does as long as neither is changed while the other is still needed.
The pseudo-instructions that the analysis reads are removed here.
"""

import attrs

from tapesim.lang import advice
from tapesim.lang.ir.instructions import (
    Call,
    Function,
    Module,
    Op,
    Role,
    Var,
    is_op,
    source_name,
)
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.ir.operation import Aliasing
from tapesim.lang.passes.aliases import Region
from tapesim.lang.passes.effects import Clash, Conflict, Effects
from tapesim.lang.passes.simplify import straightened
from tapesim.lang.source import error_at
from tapesim.machine.errors import CompileError
from tapesim.machine.table import Location

_COPY = (
    "Change the list by one name only. Or give one name a .copy(), "
    "which changes the answer if the change is meant to show by both."
)


class BorrowError(Exception):
    """Inference may be able to mend it, by tying a row to its table."""

    def __init__(self, conflict: Conflict) -> None:
        self.function, self.seen_by = conflict.function.name, conflict.seen_in.name
        self.refusal: CompileError = error_at(conflict.place, *_worded(conflict))


def check_borrows(module: Module) -> Module:
    effects = Effects(module)
    for conflict in effects.conflicts:
        raise BorrowError(conflict._replace(place=_users_place(module, conflict)))
    return module.replacing(_checked(each, effects.changes(each)) for each in module)


def _users_place(module: Module, conflict: Conflict) -> Location:
    """For a conflict inside the prelude, it is the user's line that leads there."""
    places = (
        line.place
        for function in module
        if conflict.function.prelude and not function.prelude
        for line in function.code
        if isinstance(line, Call) and module.functions[line.function].prelude
        if conflict.function.name in module.reached_from([line.function])
    )
    return next(places, conflict.place)


def _worded(conflict: Conflict) -> tuple[str, str]:
    one, two = (_called(conflict.function, each) for each in (conflict.changed, conflict.seen_in))
    same = f"this changes {one}, and {two} may be the same list"
    match conflict.clash:
        case Clash.PASSED_TWICE:
            return f"{one} is passed twice, and the call changes it", (
                "Pass it once. Or pass a .copy() too, "
                "which changes the answer if the change is meant to show in both."
            )
        case Clash.OUTSIDE:
            return "this changes a list that is outside the machine", advice.OUTSIDE
        case Clash.WALKED:
            return f"{one} is changed by another name while this loop goes through it", _COPY
        case Clash.ROW_MOVED:
            return f"this takes a row of {one} that is changed later, but {one} may change first", (
                "Index the list again at each use of the row. "
                "That changes the answer if the row has left its place by then."
            )
        case Clash.CALLER_NEEDS:
            return f"{same}, which a caller still needs", _COPY
    if one == two and conflict.changed.depth + conflict.seen_in.depth:
        return f"this changes {one}, and two of its items may be the same list", (
            "Make each row afresh, as in [[0] * m for _ in range(n)], or store a .copy(). "
            "That changes the answer if the rows are meant to be one list."
        )
    return same, _COPY


def _called(function: Function, region: Region, passed: tuple[str, ...] = ()) -> str:
    """How a message names a list. A temporary is named after the variable it came from."""
    name, depth, _ = region
    variable = next((each for each in function.all_variables if each.name == name), Var("%"))
    for line in function.code if variable.is_temporary and name not in passed else ():
        if isinstance(line, Op) and variable in line.targets and not line.operation.changes:
            is_row = line.operation.aliasing in (Aliasing.LOOKS, Aliasing.TAKES)
            if is_row or line.operation.aliasing in (Aliasing.SAME, Aliasing.SHALLOW):
                source = Region(line.reads[0].name, depth + is_row)
                return _called(function, source, (*passed, name))
    is_nameless = variable.is_temporary or function.prelude
    shown = "another list here" if is_nameless else f"`{source_name(name)}`"
    shown = f"what was passed as {shown}" if variable.role is Role.GIVEN else shown
    return f"an item of {shown}" if depth else shown


def _checked(function: Function, changes: frozenset[str]) -> Function:
    code = [
        line
        for line in function.code
        if not (isinstance(line, Op) and line.operation.pseudo) or is_op(line, Opcode.SIZE)
    ]
    return attrs.evolve(function, code=straightened(tuple(code)), changes=changes)
