"""Merges sorted runs pairwise on four tapes, as in Farach-Colton and Tsai's footnote 3.

A Block of runs holds, for each run, its items and then a HASH. An item is a comma and its
digits. Items ascend within a run, and all have the same number of digits.
"""

from enum import Enum

from tapesim.lang import (
    BLANK,
    COMMA,
    DIGITS,
    HASH,
    SEMICOLON,
    SPARE,
    Action,
    Block,
    Symbol,
    Tape,
    Word,
    procedure,
    routine,
    step,
)
from tapesim.lang.runtime.stacks import drop, push

_Idle = tuple[tuple[Tape, ...], tuple[Tape, ...]]


class Ties(Enum):
    """What becomes of two equal items."""

    KEEP_BOTH = "both"
    KEEP_ONE = "one"
    CANCEL = "neither"


@procedure
def merge_runs(left: Block, right: Block, ties: Ties) -> list[Word]:
    """All the items of both Blocks in one ascending list. Give each about half of the runs.

    With r runs there are ⌈lg r⌉ levels, each of about 2.5 steps a cell. Unless `ties` keeps
    both, no run may hold an item twice.
    """
    merged: list[Word] = []
    _merge_levels(left, right, merged, SPARE, ties)
    return merged


@routine
def _merge_levels(left: Tape, right: Tape, merged: Tape, spare: Tape, ties: Ties) -> None:
    push(spare, SEMICOLON)
    a, b, c, d = left, right, merged, spare
    return_heads(SEMICOLON, (a, b), (c, d))
    while _merge_level(a, b, c, d, ties):
        a, b, c, d = c, d, a, b
        return_heads(SEMICOLON, (a, b), (c, d))
    if c == merged:
        step(merged.erase().left() if merged.symbol == HASH else None)
        return_heads(SEMICOLON, (), (a, b))
    else:
        return_heads(SEMICOLON, (c,), (a, b))
        step(c.right(), merged.right())
        while c.symbol in (COMMA, *DIGITS):
            step(c.right(), merged.write(c.symbol).right())
        step(merged.left())
        return_heads(SEMICOLON, (), (c,))
    drop(spare, SEMICOLON)


@routine
def return_heads(mark: Symbol, kept: tuple[Tape, ...] = (), emptied: tuple[Tape, ...] = ()) -> None:
    """All go left to their nearest `mark` at once. Those in `emptied` erase on the way."""
    while returning(mark, kept, emptied):
        step(*returning(mark, kept, emptied))


def returning(mark: Symbol, kept: tuple[Tape, ...], emptied: tuple[Tape, ...]) -> list[Action]:
    """The actions for one step of `return_heads`."""
    return [
        tape.left() if tape in kept else tape.erase().left()
        for tape in kept + emptied
        if not tape.reads(mark)
    ]


@routine
def _merge_level(a: Tape, b: Tape, c: Tape, d: Tape, ties: Ties) -> bool:
    """Merge the runs of a and b in pairs, onto c and d in turn. Whether there were several."""
    step(a.right(), b.right(), c.right(), d.right())
    while a.symbol != BLANK or b.symbol != BLANK:
        merge_pair(a, b, c, ties)
        c, d = d, c
    step(c.left(), d.left())
    return c.symbol == HASH and d.symbol == HASH


@routine
def merge_pair(
    a: Tape,
    b: Tape,
    out: Tape,
    ties: Ties,
    kept: tuple[Tape, ...] = (),
    emptied: tuple[Tape, ...] = (),
) -> None:
    """Merge the two runs that begin under the heads. All three heads end just past their runs.

    Meanwhile the heads of `kept` and `emptied` go towards their SEMICOLON, as in `return_heads`.
    """
    idle = kept, emptied
    while a.symbol == COMMA and b.symbol == COMMA:
        # The digits on which two items agree begin the smaller one too.
        step(a.right(), b.right(), out.write(COMMA).right(), *_meanwhile(idle))
        while a.symbol in DIGITS and a.symbol == b.symbol:
            step(a.right(), b.right(), out.write(a.symbol).right(), *_meanwhile(idle))
        if a.symbol in DIGITS:
            _finish_item(*((b, a) if a.bit else (a, b)), out, idle)
        elif ties is Ties.KEEP_BOTH:
            step(b.left())
            _finish_item(a, b, out, idle)
        elif ties is Ties.CANCEL:
            step(out.left())
            while out.symbol in DIGITS:
                step(out.erase().left())
            step(out.erase())
    for rest in (a, b):
        while rest.symbol in (COMMA, *DIGITS):
            step(rest.right(), out.write(rest.symbol).right(), *_meanwhile(idle))
    step(*[tape.right() for tape in (a, b) if tape.symbol == HASH], out.write(HASH).right())


def _meanwhile(idle: _Idle) -> list[Action]:
    return returning(SEMICOLON, *idle)


@routine
def _finish_item(smaller: Tape, larger: Tape, out: Tape, idle: _Idle) -> None:
    """Copy the rest of the smaller item, while the larger one's head goes back to its comma."""
    while smaller.symbol in DIGITS and larger.symbol != COMMA:
        step(smaller.right(), out.write(smaller.symbol).right(), larger.left(), *_meanwhile(idle))
    while smaller.symbol in DIGITS:
        step(smaller.right(), out.write(smaller.symbol).right(), *_meanwhile(idle))
    while larger.symbol != COMMA:
        step(larger.left(), *_meanwhile(idle))
