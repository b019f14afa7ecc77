"""Merges runs of very different lengths pairwise, with half of them on each of two tapes.

After a level of merging, the heads must go back to the start. If a level wrote on its two tapes in
turn, all the machine could do meanwhile is wait. Here it fills one tape first, with the longer
runs, and that head goes back while the other tape is filled.

Eight runs 0 to 7 lie as 0 4 2 6 and 1 5 3 7, and become 01 45 and 23 67, and then 0123 and 4567.
Each run starts with a label, its place on the tape in binary. The label's first digit says on which
tape the merged run goes, and the other digits are its new label.

Atkin's sieves would gain little from this, because their runs are of like length.
"""

from tapesim.lang import (
    BLANK,
    COMMA,
    DIGITS,
    ONE,
    SEMICOLON,
    ZERO,
    Tape,
    Word,
    procedure,
    routine,
    step,
)
from tapesim.lib import Ties, drop, merge_pair, push, return_heads, returning


@procedure
def in_tape_order(items: list[Word]) -> list[Word]:
    """Empty a list of 2^k items, and give them in the order in which their runs must lie.

    In both lists the first item is the top one.
    """
    even = [items.pop()]
    if not items:
        return even
    odd = [items.pop()]
    while items:
        even.append(items.pop())
        odd.append(items.pop())
    ordered = in_tape_order(odd[::-1])
    ordered.extend(in_tape_order(even[::-1]))
    return ordered


@routine
def append_label(runs: Tape, label: Tape) -> None:
    """Start a run with the digits of `label` that follow its leading one."""
    return_heads(COMMA, (label,))
    step(label.right())
    step(label.right(), runs.right())
    while label.symbol != BLANK:
        step(label.right(), runs.write(label.bit).right())
    step(label.left(), runs.left())


@routine
def append_merged(runs: Tape, a: Tape, b: Tape, ties: Ties) -> None:
    """Empty two Blocks of one unlabelled run each, and put their merged run on `runs`."""
    return_heads(SEMICOLON, (a, b))
    step(a.right(), b.right(), runs.right())
    merge_pair(a, b, runs, ties)
    step(runs.left())
    return_heads(SEMICOLON, emptied=(a, b))


@routine
def merge_halves(left: Tape, right: Tape, third: Tape, spare: Tape, ties: Ties) -> int:
    """Merge two Blocks of 2^k labelled runs each into one run. `third` comes as an empty Block.

    Returns 0, 1 or 2 for the Block that holds the run, since moving it would take two more passes.
    """
    push(spare, SEMICOLON)
    return_heads(SEMICOLON, (left, right))
    a, b, c, d = left, right, third, spare
    levels = _label_length_mod_4(left)
    if levels == 2:  # or else the last level would write on `spare`
        c, d = d, c
    step(a.right(), b.right(), c.right())
    while a.symbol in DIGITS:
        while a.symbol == ZERO:
            _move_label(a, b, c)
            merge_pair(a, b, c, ties, emptied=(d,))
        return_heads(SEMICOLON, emptied=(d,))
        step(d.right())
        while a.symbol == ONE:
            _move_label(a, b, d)
            merge_pair(a, b, d, ties, kept=(c,))
        # The longer input is not needed again until the second half of the next level.
        while not (b.symbol == c.symbol == d.symbol == SEMICOLON):
            step(*returning(SEMICOLON, (c, d), (a, b)))
        a, b, c, d = c, d, b, a
        step(a.right(), b.right(), c.right())
    merge_pair(a, b, c, ties, emptied=(d,))
    step(c.left())
    return_heads(SEMICOLON, emptied=(a, b, d))
    drop(spare, SEMICOLON)
    return (left, right, third, spare).index(c)


@routine
def _label_length_mod_4(runs: Tape) -> int:
    """The head starts and ends on the cell before the first run."""
    length = 0
    step(runs.right())
    while runs.symbol in DIGITS:
        length = (length + 1) % 4
        step(runs.right())
    return_heads(SEMICOLON, (runs,))
    return length


@routine
def _move_label(a: Tape, b: Tape, out: Tape) -> None:
    """Copy the label that both runs have, without its first digit."""
    step(a.right(), b.right())
    while a.symbol in DIGITS:
        step(a.right(), b.right(), out.write(a.bit).right())
