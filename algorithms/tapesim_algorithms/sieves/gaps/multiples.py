"""Lists p·m for the survivors m, as a run in the gap code.

If p has w digits, the pages have 2^w cells, so a page holds about one entry.
"""

from tapesim.lang import (
    BAR,
    BLANK,
    COMMA,
    DIGITS,
    HASH,
    MARKED_ZERO,
    ONE,
    ZERO,
    Tape,
    routine,
    step,
)
from tapesim.lib import count_down, rewind
from tapesim_algorithms.sieves.wheels.cells import MARKED, digit_under
from tapesim_algorithms.sieves.wheels.wheel import Wheel

HALF_GAPS, SPOKES, TURN = Wheel.OF_30.gaps, Wheel.OF_30.spokes, Wheel.OF_30.turn

# One addition covers this much of half a gap between survivors. More would cost many states.
_REACH = 9
_MOST_PAGES = 8 * _REACH // 15 + 1
# 8p / 15 is some cells and one of these fifteenths. Three binary places tell them apart.
_FIFTEENTHS = (1, 2, 4, 7, 8, 11, 13, 14)


@routine
def append_multiples(runs: Tape, table: Tape, stride: Tape, place: Tape) -> None:
    """Add the run of p·m for m = 1 and the survivors m ≥ p, and strike out p, the first of them.

    `stride` comes as 4p. `place` comes as a counter that overflows after as many pages as the
    table has, and gets the cell of p·m in its page appended, from a marked digit on. An entry takes
    about 2w + 7 steps: left along `place` to add p times m's gap, and right to copy the sum.
    """
    _prepare(stride, place)
    step(runs.right())
    step(runs.write(HASH).right())
    spoke, more = 0, True
    while more:
        spoke, half_gap, second = _copy_and_scan(runs, table, stride, place, spoke)
        pages = _add_strides(runs, stride, place, spoke, half_gap, second)
        more = _turn_pages(runs, stride, place, pages)
    _take_back_bars(runs, place)
    rewind(table, stride, place)
    _strike_first_survivor(table)


@routine
def _strike_first_survivor(table: Tape) -> None:
    """Its multiples by the later primes are listed already. The cell of 1 does not count."""
    step(table.left())
    while table.symbol != ONE:
        step(table.left())
    step(table.write(ZERO))
    rewind(table)


@routine
def _prepare(stride: Tape, place: Tape) -> None:
    """Divide by 15, to append p's own cell to `place` and leave 8p / 15 on `stride`.

    That is how far p·m moves when m grows by 2. It gets three binary places. The head of
    `place` ends on the cell's first digit, and that of `stride` two digits further down.
    """
    while stride.symbol != COMMA:
        step(stride.left())
    step(stride.right(), place.right())
    rest = 0
    for written in (None, None, place.write(MARKED_ZERO).right()):
        rest = 2 * rest + stride.bit
        step(stride.write(ZERO).right(), written)
    while stride.symbol in DIGITS:
        digit, rest = divmod(2 * rest + stride.bit, 15)
        step(stride.write(digit).right(), place.write(digit).right())
    for _ in range(3):
        digit, rest = divmod(2 * rest, 15)
        step(stride.write(digit).right())
    step(stride.write(2 * rest // 15).left(), place.left())
    while place.symbol in DIGITS:
        step(stride.left(), place.left())


@routine
def _copy_and_scan(
    runs: Tape, table: Tape, stride: Tape, place: Tape, spoke: int
) -> tuple[int, int, int | None]:
    """Copy p·m's cell if m survives, while the table's head goes on to the next m within reach.

    Returns that m's spoke, half the way to it, and the second digit, which is held back with
    the highest. The head of `stride` ends on its last place.
    """
    survives = table.symbol == ONE
    step(place.right(), stride.right(), table.left())
    spoke, half_gap = (spoke + 1) % TURN, HALF_GAPS[spoke]
    second = None
    while place.symbol != BLANK:
        scans = half_gap + HALF_GAPS[spoke] <= _REACH and table.symbol != ONE
        if scans:
            spoke, half_gap = (spoke + 1) % TURN, half_gap + HALF_GAPS[spoke]
        copies = second is not None
        if survives and not copies:
            second = 1 - place.bit
        step(
            place.right(),
            stride.right(),
            runs.write(1 - place.bit).right() if copies else None,
            table.left() if scans else None,
        )
    return spoke, half_gap, second


def _carry_from_fractions(places: int, spoke: int, half_gap: int) -> int:
    """The whole cells that the fractions add up to, on the way to an m at this spoke."""
    fifteenths = _FIFTEENTHS[places]
    m = SPOKES[spoke] - 2 * half_gap
    behind = 8 * fifteenths * m % 15  # 4pm mod 15, as 8 is a half there
    return (behind + half_gap * fifteenths) // 15


@routine
def _add_strides(
    runs: Tape, stride: Tape, place: Tape, spoke: int, half_gap: int, second: int | None
) -> int:
    """Add `half_gap` strides to the cell on `place`. Returns how many pages that carries.

    A survivor's entry gets its two highest digits on the way. If there is no entry, a BAR stands
    under the head of `runs` until it is overwritten, so that the control need not remember.
    """
    places = stride.bit
    step(stride.left(), place.left(), runs.write(BAR if second is None else second))
    places += 2 * stride.bit
    step(stride.left(), None if runs.symbol == BAR else runs.right())
    carry = _carry_from_fractions(places + 4 * stride.bit, spoke, half_gap)
    step(stride.left())
    while place.symbol not in MARKED:
        carry, digit = divmod(place.bit + half_gap * stride.bit + carry, 2)
        step(place.write(digit).left(), stride.left())
    pages, digit = divmod(digit_under(place) + half_gap * stride.bit + carry, 2)
    step(
        place.write(MARKED[digit]).left(),
        stride.right(),
        runs.write(MARKED[1 - digit_under(place)]).right() if runs.symbol == BLANK else None,
    )
    assert pages <= _MOST_PAGES, "a stride is longer than a page allows"
    return pages


@routine
def _turn_pages(runs: Tape, stride: Tape, place: Tape, pages: int) -> bool:
    """Add the pages to the counter on `place`, and write a BAR for each. False if it overflows."""
    bar = runs.write(BAR).right()
    carry, digit = divmod(place.bit + pages, 2)
    step(place.write(digit).move(-1 if carry else +1), stride.right(), bar if pages else None)
    pages = max(pages - 1, 0)
    while place.symbol in DIGITS:
        carry, digit = divmod(place.bit + carry, 2)
        step(place.write(digit).move(-1 if carry else +1), bar if pages else None)
        pages = max(pages - 1, 0)
    while pages:
        pages -= 1
        step(bar)
    return place.symbol != COMMA


@routine
def _take_back_bars(runs: Tape, place: Tape) -> None:
    """End the run in the table's last page. The counter says how far beyond its end p·m went."""
    rewind(place)
    while place.symbol in DIGITS:
        step(place.erase().left())
    step(place.erase().left(), runs.left())
    step(runs.erase().left())
    while count_down(place):
        step(runs.erase().left())
