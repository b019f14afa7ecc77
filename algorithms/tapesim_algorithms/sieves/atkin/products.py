"""Counts the sums of two lists of terms with one long product, as in Lemma 3.6.

The terms of a list are all congruent mod 24, and so are the sums. So a term is kept as its quotient
by 24, and one digit of the product stands for 24 numbers.

A list's top term is the one that adds least to a sum, and gets the exponent 0, so an operand is
only as long as its terms are spread.

A strip is a Block with a cell for each number of one class mod 24, the least at the bottom.
"""

from tapesim.lang import (
    BAR,
    BLANK,
    COMMA,
    DIGITS,
    SEMICOLON,
    ZERO,
    Action,
    Big,
    Block,
    Tape,
    Word,
    phase,
    procedure,
    routine,
    step,
)
from tapesim.lib import append_cells, filled, push, repeat, return_heads, rewind
from tapesim_algorithms.sieves.eratosthenes import go_left

MODULUS = 24


@procedure
def terms(a: Word, low: Word, high: Word, residue: Word) -> list[Word]:
    """a x² // 24 for the x from `low` to below `high` with a x² ≡ residue, the least on top."""
    found: list[Word] = []
    odd = a & 7 == residue & 7  # an odd square is 1 mod 8, so the residue tells x's parity
    x = high + ((high ^ odd) & 1)
    while x > low + 1:
        x -= 2
        if _term_residue(a, x) == residue:
            found.append(a * x**2 >> 3)
            _divide_top_by_3(found)
    return found


@routine
def _divide_top_by_3(items: Tape) -> None:
    """Takes two passes, where long division would take one for each digit."""
    return_heads(COMMA, (items,))
    step(items.right())
    rest = 0
    while items.symbol in DIGITS:
        digit, rest = divmod(2 * rest + items.bit, 3)
        step(items.write(digit).right())
    step(items.left())


@routine
def _term_residue(a: Tape, x: Tape) -> int:
    """a x² mod 24, for a = 1, 3 or 4. It depends only on x mod 12."""
    while x.symbol != COMMA:
        step(x.left())
    residue = 0
    while x.symbol != BLANK:
        residue = (2 * residue + x.bit) % 12
        step(x.right())
    residue = residue**2 % MODULUS
    is_even = a.symbol == ZERO
    step(x.left(), a.left())
    residue = residue * (4 if is_even else 1 + 2 * a.bit) % MODULUS
    step(a.right())
    return residue


@procedure
def strip_end(n: Word, residue: Word) -> Word:
    """How many numbers of the class there are up to n."""
    return (n + MODULUS - residue) // MODULUS


@procedure
def append_parities(
    strip: Block, length: Word, xs: list[Word], ys: list[Word], start: Word, end: Word, width: Word
) -> Word:
    """Extend a strip of `length` cells by the parities of the sums from cell `start` on.

    That cell is the top terms' sum, and the strip stops before `end`. Returns its new length.
    """
    if start >= end:
        return length
    with phase("packing"):
        room = end - start - 1
        alpha, x_degree = pack(xs, room, width)
        beta, y_degree = pack(ys, room, width)
    with phase("multiplying"):
        product = alpha * beta
    with phase("unpacking"):
        append_cells(strip, start - length, ZERO)
        # Counts beyond n may overflow their digits, but carries only go further up.
        count = min(x_degree + y_degree, room) + 1
        _unpack(strip, product, filled(width - 1, BAR), count)
    return start + count


@procedure
def pack(monotonic: list[Word], room: Word, width: Word) -> tuple[Big, Word]:
    """Σ z^(|term − top term|) at z = 2^width, for exponents up to `room`, and the degree."""
    packed = Big(0)
    degree = 0
    previous = 0
    top = monotonic[-1]
    for term in monotonic:
        exponent = term - top if term > top else top - term
        if exponent <= room:
            if packed:
                packed <<= (previous - exponent) * width
            else:
                degree = exponent
            packed += 1
            previous = exponent
    return packed, degree


@routine
def _unpack(strip: Tape, product: Tape, ruler: Tape, count: Tape) -> None:
    """Take `count` digits off the product, and put the last bit of each on the strip."""
    step(strip.right())
    repeat(count, _take_digit, strip, product, ruler)
    step(strip.left())
    push(count, COMMA)


@routine
def _take_digit(strip: Tape, product: Tape, ruler: Tape) -> None:
    """The ruler has a bar for each bit but the last. Takes two steps a bit."""
    step(strip.write(product.bit).right(), _shed(product))
    while ruler.symbol == BAR:
        step(ruler.left(), _shed(product))
    rewind(ruler)


def _shed(product: Tape) -> Action | None:
    return product.erase().left() if product.reads(*DIGITS) else None


@procedure
def add_strip(table: Block, strip: Block, residue: Word) -> None:
    """Empty the strip of the class `residue` into the table, adding mod 2, in one sweep."""
    with phase("unpacking"):
        _add_strip(table, strip, residue)


@routine
def _add_strip(table: Tape, strip: Tape, residue: Tape) -> None:
    if strip.symbol == SEMICOLON:
        return
    while strip.symbol != SEMICOLON:
        step(strip.left())
    repeat(residue, go_left, table)
    push(residue, COMMA)
    step(strip.right())
    step(table.write(table.bit ^ strip.bit), strip.right())
    while strip.symbol != BLANK:
        for _ in range(MODULUS):
            step(table.left())
        step(table.write(table.bit ^ strip.bit), strip.right())
    while strip.symbol != SEMICOLON:
        step(strip.erase().left(), None if table.symbol == BLANK else table.right())
    rewind(table)
