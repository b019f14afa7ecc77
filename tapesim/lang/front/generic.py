"""A function without its sugar, before any types are known."""

import inspect
from functools import cached_property
from typing import NamedTuple

import attrs

from tapesim.lang.front.dialects import PLAIN, Dialect
from tapesim.lang.front.scopes import Definition
from tapesim.lang.ir.flow import Names, label_lines, liveness, loops_in
from tapesim.lang.ir.instructions import Code
from tapesim.lang.ir.types import ANY, Type
from tapesim.lang.source import Source
from tapesim.machine.table import Location


class Flow(NamedTuple):
    labels: dict[str, int]
    loops: list[range]
    before: list[Names]
    after: list[Names]


@attrs.define(eq=False, slots=False)
class Generic:
    """A generic function. Each call with new types of arguments makes a specialisation of it."""

    name: str
    source: Source
    tree: Definition
    signature: inspect.Signature
    captured: tuple[str, ...] = ()
    """Variables of enclosing functions. They follow the parameters."""
    assigned: tuple[str, ...] = ()
    """Those of them that it assigns to. It returns them after its result, in a tuple."""
    outer: tuple[str, ...] = ()
    """The variables of enclosing functions that it reads, itself or as a paused generator."""
    parameters: tuple[str, ...] = ()
    annotations: dict[str, Type] = attrs.Factory(dict)
    returns: Type = ANY
    code: Code = ()
    dialect: Dialect = PLAIN
    decorated: bool = False
    prelude: bool = False
    resumes: bool = False
    """It takes a generator on to its next `yield`."""
    tally: str | None = None

    @property
    def place(self) -> Location:
        return Location(self.name, self.source.file, self.tree.lineno)

    @cached_property
    def flow(self) -> Flow:
        return Flow(label_lines(self.code), loops_in(self.code), *liveness(self.code))

    def reads(self, around: "Generic", variable: str) -> bool:
        return self.source is around.source and variable in self.outer

    def __str__(self) -> str:
        return self.name
