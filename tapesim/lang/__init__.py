"""The language in which algorithms are written. docs/language.md is its manual."""

from tapesim.lang.programs import Option, phase, procedure, routine, tally
from tapesim.lang.tapes import (
    BAR,
    BLANK,
    COMMA,
    DIGITS,
    HASH,
    MARKED_ONE,
    MARKED_ZERO,
    ONE,
    SEMICOLON,
    ZERO,
    Action,
    Tape,
    step,
)
from tapesim.lang.values import SPARE, Big, Block, Word
from tapesim.machine.symbols import Symbol

__all__ = [
    "BAR",
    "BLANK",
    "COMMA",
    "DIGITS",
    "HASH",
    "MARKED_ONE",
    "MARKED_ZERO",
    "ONE",
    "SEMICOLON",
    "SPARE",
    "ZERO",
    "Action",
    "Big",
    "Block",
    "Option",
    "Symbol",
    "Tape",
    "Word",
    "phase",
    "procedure",
    "routine",
    "step",
    "tally",
]
