"""A function without its sugar, before any types are known."""

import inspect

import attrs

from tapesim.lang.front.scopes import Definition
from tapesim.lang.ir.instructions import Code
from tapesim.lang.ir.types import ANY, Type
from tapesim.lang.source import Source
from tapesim.machine.table import Location


@attrs.define(eq=False)
class Template:
    """Each call with new types of arguments makes a typed function from it."""

    name: str
    source: Source
    tree: Definition
    signature: inspect.Signature
    captured: tuple[str, ...] = ()
    """Variables of enclosing functions. They follow the parameters."""
    assigned: tuple[str, ...] = ()
    """Those of them that it assigns to. It returns them after its result, in a tuple."""
    parameters: tuple[str, ...] = ()
    annotations: dict[str, Type] = attrs.Factory(dict)
    returns: Type = ANY
    code: Code = ()
    natural: bool = False
    """It speaks of Words, Bigs or Blocks. Its constants and lengths are then Words."""
    plain: bool = False
    """It has no decorator."""
    prelude: bool = False
    tally: str | None = None

    @property
    def place(self) -> Location:
        return Location(self.name, self.source.file, self.tree.lineno)

    def __str__(self) -> str:
        return self.name


@attrs.frozen(eq=False)
class Walk:
    """A loop's way through a list. Inference decides between a copy and the list's cursor."""

    backwards: bool
    stops_early: bool

    def __str__(self) -> str:
        return "backwards" if self.backwards else "forwards"
