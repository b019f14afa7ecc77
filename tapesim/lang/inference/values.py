"""What inference knows about a value, and about the variable that holds it."""

from typing import NamedTuple

import attrs

from tapesim.lang.ir.instructions import Operand, Role, Var
from tapesim.lang.ir.types import ANY, NEVER, Known, TupleOf, Type, leaves, parts_of
from tapesim.machine.table import Location


class Refusal(Exception):
    """The program is not in the language. It counts only if it stands once the types settle."""

    def __init__(self, place: Location, problem: str, advice: str = "") -> None:
        self.place, self.problem, self.advice = place, problem, advice


class PathEnds(Exception):
    """No run gets past this point, since it always faults."""


class Borrow(NamedTuple):
    """Where a list came from. After `row = grid[i]`, a change to `row` is made in `grid`."""

    parent: "Web"
    at: Operand | None = None
    """Its place in the parent list. Without this or `part`, it is the parent by another name."""
    part: int | None = None
    """Its place in the parent tuple or record."""
    token: Var | None = None
    """Lets the borrow check make sure that the parent has not changed since."""
    taken: tuple[Operand, int] | None = None
    """The index as it was given, and the line."""
    walk: str | None = None
    """The loop that took it from the parent."""


@attrs.define(eq=False)
class Web:
    """The assignments to a variable that reach the same reads. Each web has a type of its own."""

    variable: str
    name: str
    annotation: Type = ANY
    type: Type = NEVER
    assignments: int = 1
    is_parameter: bool = False
    changed_in_place: bool = False
    borrow: Borrow | None = None
    is_view: bool = False
    """It is a row that may be changed through its table, so each read takes it from there."""
    made_of: tuple["Web | None", ...] = ()
    """For a tuple or a closure, the variable that each part came from."""
    merged_into: "Web | None" = None

    @property
    def root(self) -> "Web":
        return self.merged_into.root if self.merged_into else self

    @property
    def is_named(self) -> bool:
        return self.variable[0] != "%"

    @property
    def original(self) -> "Web":
        """The web for which this one is only another name, or else itself."""
        borrow = self.root.borrow
        return borrow.parent.original if borrow and not borrow.token else self.root

    @property
    def lenders(self) -> list["Web"]:
        """What it was taken from, what that was taken from, and so on."""
        borrow = self.root.borrow
        return [borrow.parent.root, *borrow.parent.lenders] if borrow else []

    @property
    def leaves(self) -> tuple[Var, ...]:
        return variables_for(self.root.name, self.root.type)

    @property
    def value(self) -> "TypedValue":
        return TypedValue(self.root.type, self.leaves, self.root)


def variables_for(name: str, type_: Type) -> tuple[Var, ...]:
    kinds = leaves(type_)
    if kinds == (type_,):
        return (Var(name, type_),)
    return tuple(Var(f"{name}.{k}", kind, Role.LEAF) for k, kind in enumerate(kinds))


class TypedValue(NamedTuple):
    type: Type
    leaves: tuple[Operand, ...] = ()
    web: Web | None = None
    """The variable that it was read from."""
    borrow: Borrow | None = None
    made_of: tuple[Web | None, ...] = ()

    @property
    def only(self) -> Operand:
        return self.leaves[0]

    @property
    def parts(self) -> list["TypedValue"]:
        """Of a tuple, a record, a closure, a Maybe or an Either."""
        found, start = [], 0
        for part in parts_of(self.type):
            end = start + len(leaves(part))
            found.append(TypedValue(part, self.leaves[start:end]))
            start = end
        return found


def known(value: object) -> TypedValue:
    return TypedValue(Known(value))


def single(variable: Var) -> TypedValue:
    return TypedValue(variable.type, (variable,))


def all_leaves(values: list[TypedValue]) -> tuple[Operand, ...]:
    return tuple(leaf for value in values for leaf in value.leaves)


def tuple_of(parts: list[TypedValue]) -> TypedValue:
    whole = TupleOf(tuple(part.type for part in parts))
    return TypedValue(whole, all_leaves(parts), made_of=tuple(part.web for part in parts))
