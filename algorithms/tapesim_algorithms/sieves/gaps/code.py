"""The gap code, in which a run lists cells of the table.

The table is cut into pages of 2^w cells. A run is a HASH and then its pages, with a BAR between
each two, so the gap between entries is written in unary. Two BARs in a row may be one TWO_BARS.
An entry is a cell's place within its page, in w digits, of which the highest is marked.

Runs are only ever read from the top, which is backwards. So that this order counts as ascending
too, every pass that writes a run flips all digits: place 0 becomes the page's last place.

Each pass also turns the entries round, but keeps their two highest digits on top, as those mostly
decide which entry is smaller. So six digits are met as 32 16 8 4 2 1 (`falling`) in every other
pass, and else as 32 16 1 2 4 8.
"""

from tapesim.lang import BAR, COMMA, Action, Tape

TWO_BARS = COMMA


def pop_bar(run: Tape) -> Action | None:
    """Takes one BAR off the run, if that is what comes next."""
    if run.reads(TWO_BARS):
        return run.write(BAR)
    return run.erase().left() if run.reads(BAR) else None
