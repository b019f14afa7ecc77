"""Merges runs in the gap code pairwise, on four tapes.

Each level halves the number of runs, and so their gaps. It halves the pages to match: an entry
loses its highest digit, which says in which half it lies. The last level leaves pages of one turn.

A level takes its runs off two stacks and piles the merged ones on two others, so no head ever has
to go back.
"""

from tapesim.lang import BAR, DIGITS, HASH, SEMICOLON, Action, Symbol, Tape, routine, step
from tapesim.lib import rewind
from tapesim_algorithms.sieves.gaps.code import TWO_BARS, pop_bar
from tapesim_algorithms.sieves.wheels.cells import MARKED

Owed = tuple[Symbol, ...]
"""Symbols that wait for a step that has nothing else to write."""


@routine
def merge_block(x: Tape, y: Tape, z: Tape, spare: Tape) -> Tape:
    """Merge the runs on x and y into one with entries of three digits. Returns its tape, x or z.

    All four tapes have a SEMICOLON beneath their runs, and x has as many runs as y, or one more.
    From w ≥ 4 digits it takes w − 3 levels, which are enough for 2^(w − 3) runs.
    """
    a, b, c, d = x, y, z, spare
    while True:
        _merge_level(a, b, c, d, a == z)
        if _has_three_digits(c):
            return c
        a, b, c, d = c, d, a, b


@routine
def _has_three_digits(runs: Tape) -> bool:
    """Looks at the top entry."""
    while runs.symbol not in MARKED:
        step(runs.left())
    for _ in range(3):
        step(runs.left())
    has_three = runs.symbol not in DIGITS
    rewind(runs)
    return has_three


@routine
def _merge_level(a: Tape, b: Tape, c: Tape, d: Tape, falling: bool) -> None:
    """Merge the runs of a and b in pairs, onto c and d in turn."""
    step(c.right(), d.right())
    while a.symbol != SEMICOLON:
        _merge_pair(a, b, c, falling)
        c, d = d, c
    step(c.left(), d.left())


@routine
def _merge_pair(a: Tape, b: Tape, out: Tape, falling: bool) -> None:
    """About one step for each digit that it reads, and one or two for each page."""
    owed: Owed = (HASH,)
    while True:
        for half in MARKED:
            while half in (a.symbol, b.symbol):
                source = a if a.symbol == half else b
                if a.symbol == b.symbol:
                    source = _smaller(a, b, falling)
                owed = _move_entry(source, out, owed, falling)
            if half == MARKED[0]:
                owed = (*owed, BAR)
        if a.symbol == HASH:
            break
        owed = _step_and_pay(out, (*owed, BAR), pop_bar(a), pop_bar(b))
    owed = _step_and_pay(out, owed, *[run.erase().left() for run in (a, b) if run.symbol == HASH])
    while owed:
        owed = _step_and_pay(out, owed)


@routine
def _step_and_pay(out: Tape, owed: Owed, *actions: Action | None) -> Owed:
    """Take a step that also writes the first of what is owed, and return the rest."""
    if owed[:2] == (BAR, BAR):
        step(out.write(TWO_BARS).right(), *actions)
        return owed[2:]
    step(out.write(owed[0]).right() if owed else None, *actions)
    return owed[1:]


@routine
def _move_entry(source: Tape, out: Tape, owed: Owed, falling: bool) -> Owed:
    """Drop the highest digit, and copy the others. Those that must end up on top are owed."""
    owed = _step_and_pay(out, owed, source.erase().left())
    held: Owed = ()
    for _ in range(2 if falling else 1):
        held = ((DIGITS if held else MARKED)[1 - source.bit], *held)
        owed = _step_and_pay(out, owed, source.erase().left())
    while owed:
        owed = _step_and_pay(out, owed)
    while source.symbol in DIGITS:
        step(source.erase().left(), out.write(1 - source.bit).right())
    return held


@routine
def _smaller(a: Tape, b: Tape, falling: bool) -> Tape:
    """Which of two entries in the same half of a page comes first. The heads come back."""
    smaller = a
    decisive = True
    step(a.left(), b.left())
    while a.symbol in DIGITS:
        if a.symbol != b.symbol:
            smaller = b if a.bit else a
            if decisive:
                break
        decisive = falling  # or else the last difference decides
        step(a.left(), b.left())
    step(a.right(), b.right())
    while a.symbol in DIGITS:
        step(a.right(), b.right())
    return smaller
