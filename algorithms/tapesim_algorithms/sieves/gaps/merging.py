"""Merges runs in the gap code pairwise, on four tapes.

Each level halves the number of runs, and so their gaps. It halves the pages to match: an entry
loses its first digit, which says in which half it lies. The last level leaves pages of one turn.
"""

from tapesim.lang import BAR, COMMA, DIGITS, HASH, SEMICOLON, Tape, routine, step
from tapesim.lib import drop, push, return_heads, rewind
from tapesim_algorithms.sieves.wheels.cells import MARKED


@routine
def merge_block(runs: Tape, x: Tape, y: Tape, z: Tape) -> None:
    """Merge the runs above the top COMMA into one, with entries of three digits.

    From w ≥ 5 digits that takes w − 3 levels, enough for 2^(w − 3) runs. The levels end on `runs`
    and on x in turn, so if w is odd the run is moved back, and lies reversed.
    """
    for spare in (x, y, z):
        push(spare, COMMA)
    _deal(runs, x, y)
    _merge_level(x, y, -1, runs, z)
    a, b, c, d = runs, z, x, y
    return_heads(COMMA, (a, b))
    while True:
        _merge_level(a, b, +1, c, d)
        rewind(a, b)  # past what an earlier level left
        if _pages_are_turns(c):
            break
        a, b, c, d = c, d, a, b
        return_heads(COMMA, (a, b), (c, d))
    rewind(c)
    step(c.erase().left())
    return_heads(COMMA, emptied=(a, b, d))
    if c != runs:
        step(runs.right())
        while c.symbol != COMMA:
            step(c.erase().left(), runs.write(c.symbol).right())
        step(runs.left())
    for spare in (x, y, z):
        drop(spare)


@routine
def _deal(runs: Tape, x: Tape, y: Tape) -> None:
    """Move the runs to x and y in turn. That reverses them, so they are to be read leftward."""
    step(x.right(), y.right())
    while runs.symbol == HASH:
        step(runs.erase().left(), x.write(HASH).right())
        while runs.symbol not in (HASH, COMMA):
            step(runs.erase().left(), x.write(runs.symbol).right())
        x, y = y, x


@routine
def _pages_are_turns(runs: Tape) -> bool:
    """Whether the last entry has three digits. The head goes left to find out."""
    while runs.symbol not in DIGITS:
        step(runs.left())
    step(runs.left())
    step(runs.left())
    return runs.symbol in MARKED


@routine
def _merge_level(a: Tape, b: Tape, forward: int, c: Tape, d: Tape) -> None:
    """Merge the runs of a and b in pairs, onto c and d in turn. a may have one run more.

    The heads start one cell before their runs. Those of c and d end on a closing SEMICOLON.
    """
    step(a.move(forward), b.move(forward), c.right(), d.right())
    while a.symbol not in (COMMA, SEMICOLON):
        _merge_pair(a, b, forward, c)
        c, d = d, c
    step(c.write(SEMICOLON), d.write(SEMICOLON))


@routine
def _merge_pair(a: Tape, b: Tape, forward: int, out: Tape) -> None:
    """One step for each digit that it reads, and one or two for each page."""
    bar = out.write(BAR).right()
    owes_bar = False  # between the halves of a page; it waits for a step that writes nothing
    while a.symbol != HASH:
        for half in MARKED:
            while a.symbol == half or b.symbol == half:
                a_has, b_has = a.symbol == half, b.symbol == half
                step(a.move(forward * a_has), b.move(forward * b_has), bar if owes_bar else None)
                owes_bar = False
                if a_has and b_has:
                    _copy_smaller(a, b, forward, out)
                else:
                    _copy_entry(a if a_has else b, forward, out)
            if half == MARKED[0]:
                if owes_bar:
                    step(bar)
                owes_bar = True
        step(a.move(forward), b.move(forward) if b.symbol == BAR else None, bar)
    if owes_bar:
        step(bar)
    step(a.move(forward), b.move(forward) if b.symbol == HASH else None, out.write(HASH).right())


@routine
def _copy_entry(source: Tape, forward: int, out: Tape) -> None:
    step(source.move(forward), out.write(MARKED[source.bit]).right())
    while source.symbol in DIGITS:
        step(source.move(forward), out.write(source.bit).right())


@routine
def _copy_smaller(a: Tape, b: Tape, forward: int, out: Tape) -> None:
    """Of two equal entries it keeps one. The larger one's head goes back to its first digit."""
    spelling = MARKED
    while a.symbol in DIGITS and a.bit == b.bit:
        step(a.move(forward), b.move(forward), out.write(spelling[a.bit]).right())
        spelling = DIGITS
    if a.symbol in DIGITS:
        smaller, larger = (b, a) if a.bit else (a, b)
        step(smaller.move(forward), out.write(spelling[0]).right(), larger.move(-forward))
        while larger.symbol in DIGITS:
            if smaller.symbol in DIGITS:
                step(
                    smaller.move(forward), out.write(smaller.symbol).right(), larger.move(-forward)
                )
            else:
                step(larger.move(-forward))
        while smaller.symbol in DIGITS:
            step(smaller.move(forward), out.write(smaller.symbol).right())
