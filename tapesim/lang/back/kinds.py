"""What an entry of a stack holds, and which symbols it is made of."""

from functools import cache
from typing import NamedTuple

from tapesim.lang.boundary.cells import MARKS
from tapesim.lang.ir import types
from tapesim.lang.ir.types import ListOf, NumberType, Type, contains, level
from tapesim.lang.runtime import stacks
from tapesim.lang.runtime.stacks import Shape
from tapesim.lang.tapes import COMMA, DIGITS, HASH, SEMICOLON
from tapesim.machine.symbols import Symbol


class Kind(NamedTuple):
    type: Type

    @property
    def is_word(self) -> bool:
        """A number that belongs in the frame."""
        return self.type in (types.WORD, types.BOOL, types.SHORT)

    @property
    def is_number(self) -> bool:
        return isinstance(self.type, NumberType)

    @property
    def is_big(self) -> bool:
        return self.type in (types.BIG, types.INT)

    @property
    def shape(self) -> Shape:
        return shape_of(self.type)

    @property
    def mark(self) -> Symbol:
        """What each item of a list begins with."""
        return MARKS[level(self.type) - 1]

    @property
    def item(self) -> "Kind":
        assert isinstance(self.type, ListOf)
        return Kind(self.type.item)

    @property
    def item_shape(self) -> Shape:
        return Shape(self.mark, tuple(each for each in self.shape.content if each != self.mark))

    @property
    def is_mirrored(self) -> bool:
        return isinstance(self.type, ListOf) and self.type.mirrored


WORD, SHORT, BIG = Kind(types.WORD), Kind(types.SHORT), Kind(types.BIG)


@cache
def shape_of(type_: Type) -> Shape:
    if type_ is types.BLOCK:
        return stacks.BLOCK
    digits = (*DIGITS, HASH) if contains(type_, types.INT, types.SHORT) else DIGITS
    if isinstance(type_, NumberType):
        return Shape(COMMA, digits)
    return Shape(SEMICOLON, (*digits, *MARKS[: level(type_)]))
