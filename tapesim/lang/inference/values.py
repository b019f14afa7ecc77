"""What inference knows about a value, and about the variable that holds it."""

from typing import NamedTuple

import attrs

from tapesim.lang.ir.instructions import Operand, Var
from tapesim.lang.ir.types import ANY, NEVER, Known, Type, leaves, parts_of
from tapesim.machine.table import Location


class Refusal(Exception):
    """The program is not in the language. It counts only if it stands once the types settle."""

    def __init__(self, place: Location, problem: str, advice: str = "") -> None:
        self.place, self.problem, self.advice = place, problem, advice


class PathEnds(Exception):
    """No run gets past this point, since it always faults."""


class Link(NamedTuple):
    """Where a list came from. After `row = grid[i]`, a change to `row` is made in `grid`."""

    parent: "Web"
    at: Operand | None = None
    """Its place in the parent list. Without this or `part`, it is the parent by another name."""
    part: int | None = None
    """Its place in the parent tuple."""
    witness: Var | None = None
    """Lets the ownership pass check that the parent has not changed since."""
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
    link: Link | None = None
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
        link = self.root.link
        is_alias = link and link.at is None and link.part is None
        return link.parent.original if link and is_alias else self.root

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
    return tuple(Var(f"{name}.{k}", kind) for k, kind in enumerate(kinds))


class TypedValue(NamedTuple):
    type: Type
    leaves: tuple[Operand, ...] = ()
    web: Web | None = None

    @property
    def only(self) -> Operand:
        return self.leaves[0]

    @property
    def parts(self) -> list["TypedValue"]:
        """Of a tuple, a closure or a Maybe."""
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
