"""Takes the next item from an iterator, which its variable then holds as it is after that."""

from tapesim.lang.front.generic import Generic
from tapesim.lang.inference.builder import Builder
from tapesim.lang.inference.calling import call_generic
from tapesim.lang.inference.coercion import present
from tapesim.lang.inference.places import refuse_in_set_order
from tapesim.lang.inference.values import TypedValue
from tapesim.lang.ir.instructions import Var
from tapesim.lang.ir.types import Suspended


def advance(b: Builder, variable: Var) -> TypedValue:
    """The item is unset if there is none."""
    iterator = present(b, b.read(variable), "an iterator")
    if not isinstance(iterator.type, Suspended):
        b.refuse("next() needs an iterator", "Make one with iter(...).")
    resume = iterator.type.function
    assert isinstance(resume, Generic) and iterator.web
    refuse_in_set_order(b, iterator.web.root)
    item, later = call_generic(b, resume, [], {}, iterator.parts).parts
    b.define(variable, later)
    return item
