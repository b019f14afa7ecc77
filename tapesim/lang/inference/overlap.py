"""Calls that may be given one list twice, as `subtract(m[i], m[k])` is if i equals k.

The callee then gets the list once, and begins by giving it the other parameter's name too.
"""

from typing import Any

import attrs

from tapesim.lang.front.generic import Generic
from tapesim.lang.front.nodes import Form, Node
from tapesim.lang.inference.values import Borrow, TypedValue
from tapesim.lang.ir.instructions import Var
from tapesim.lang.ir.types import ListOf


def with_second_name(generic: Generic, first: int, second: int) -> Generic:
    """The function, with one parameter as a second name for another."""
    one, other = Var(generic.parameters[first]), Var(generic.parameters[second])
    naming = Node(generic.place, Form.MOVE, targets=(other,), operands=(one,))
    return attrs.evolve(generic, code=(naming, *generic.code))


def row_borrow(value: TypedValue) -> Borrow | None:
    """If it is a row of a table that is no part of another."""
    borrow = value.web.root.borrow if value.web and isinstance(value.type, ListOf) else None
    return borrow if borrow and borrow.at and not borrow.parent.original.borrow else None


def is_same_place(table: list[Any], i: Any, j: Any) -> Any:
    """This runs on the machine, on two indices that are in range."""
    return i == j if (i < 0) == (j < 0) else abs(i - j) == len(table)
