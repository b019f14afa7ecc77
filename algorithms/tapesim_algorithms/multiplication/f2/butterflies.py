"""The two passes of the transform over F₄, each over whole Blocks of residues mod x^m − ω.

Multiplying a residue by x^s rotates its coefficients by s places, and multiplies those that wrap
round by ω. rotation.py has the means.

A head must have read both digits of a coefficient before it can write either digit of a multiple.
So in both passes the digits that are written trail those that are read by one cell.
"""

from tapesim.lang import (
    BLANK,
    COMMA,
    DIGITS,
    HASH,
    ONE,
    SEMICOLON,
    ZERO,
    Action,
    Block,
    Symbol,
    Tape,
    Word,
    procedure,
    routine,
    step,
)
from tapesim.lib import count_down, drop, open_scratch, push, settle
from tapesim_algorithms.multiplication.f2.residues import times_omega
from tapesim_algorithms.multiplication.rotation import cut, lay_ruler
from tapesim_algorithms.multiplication.rows import pop_digit

Bits = tuple[int, ...]
"""A digit for each of three tapes."""

POWERS = (ZERO, ONE, HASH)
"""The cell that stands for 1, ω or ω² while a rotation is under way."""


@procedure
def append_rotated(target: Block, source: Block, exponent: Word, count: Word, m: Word) -> None:
    """Move the top `count` residues of `source` to `target`, in order, times x^exponent.

    The exponent is below 3m. Takes two steps a cell.
    """
    _rotate(target, source, _twiddle(exponent, m), count)


@procedure
def _twiddle(exponent: Word, m: Word) -> Word:
    """x^exponent = ω^power · x^shift in one Word, since a routine has only four tapes."""
    power, shift = divmod(exponent, m)
    return 8 * shift + power


@routine
def _rotate(target: Tape, source: Tape, twiddle: Tape, count: Tape) -> None:
    """The last two digits of `twiddle` are the power of ω, and the others the shift in cells.

    The two numbers' tapes become `high` and `low`, so the power and the count wait on `target`.
    """
    high, low = twiddle, count
    odd = twiddle.bit
    step(pop_digit(twiddle), target.right())
    step(pop_digit(twiddle), target.write(POWERS[odd or 2 * twiddle.bit]))
    open_scratch(source)
    while count.symbol in DIGITS:
        step(count.erase().left(), source.write(count.bit).right())
    settle(source, target)
    lay_ruler(target, twiddle, source)
    push(low, SEMICOLON)
    while count_down(target):
        cut(source, high, low, target)
        step(source.erase().left())
    drop(target)
    power = POWERS.index(target.symbol) if target.symbol in POWERS else 0
    while low.symbol != SEMICOLON:
        due = _append_multiple(target, high, power + 1, COMMA)
        due = _append_multiple(target, low, power, due)
        step(target.write(due).right(), high.erase().left(), low.erase().left())
    step(target.left(), low.erase().left())


@routine
def _append_multiple(target: Tape, part: Tape, power: int, due: Symbol) -> Symbol:
    """Append `due`, and then ω^power times the part but for its last digit, which is returned."""
    while part.symbol in DIGITS:
        c0 = part.bit
        step(part.erase().left(), target.write(due).right())
        c0, c1 = times_omega((c0, part.bit), power)
        step(part.erase().left(), target.write(c0).right())
        due = DIGITS[c1]
    return due


@routine
def butterflies(f: Tape, g: Tape, h: Tape) -> None:
    """Replace three equally long Blocks u, v, t by u + v + t, u + ωv + ω²t and u + ω²v + ωt.

    The way down writes the results one cell too low, and the way back moves them up again.
    Takes two steps for each cell of one Block.
    """
    tapes = f, g, h
    while g.symbol != SEMICOLON:
        due: tuple[Symbol | int, ...] = (COMMA,) * 3
        while g.symbol in DIGITS:
            upper = _bits(tapes)
            step(*_write(tapes, due, -1))
            due, upper = _butterfly(_bits(tapes), upper)
            step(*_write(tapes, upper, -1))
        step(*_write(tapes, due, -1))
    step(f.right(), g.right(), h.right())
    due = (COMMA,) * 3
    while g.symbol != BLANK:
        written, due = due, _bits(tapes) if g.symbol in DIGITS else (COMMA,) * 3
        step(*_write(tapes, written, +1))
    step(f.left(), g.left(), h.left())


def _butterfly(lower: Bits, upper: Bits) -> tuple[Bits, Bits]:
    """From the digits c₀ and c₁ of three coefficients, those of the three results."""
    u, v, t = zip(lower, upper, strict=True)
    sums = [(u, times_omega(v, power), times_omega(t, 2 * power)) for power in range(3)]
    lower, upper = (tuple(a[k] ^ b[k] ^ c[k] for a, b, c in sums) for k in (0, 1))
    return lower, upper


def _bits(tapes: tuple[Tape, ...]) -> Bits:
    return tuple(tape.bit for tape in tapes)


def _write(tapes: tuple[Tape, ...], cells: tuple[Symbol | int, ...], move: int) -> list[Action]:
    return [tape.write(cell).move(move) for tape, cell in zip(tapes, cells, strict=True)]
