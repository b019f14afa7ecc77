"""Writes the survivors out in binary, at about one step a digit.

A counter's head would have to go back after each copy. So the number lies in two halves on two
tapes, and each head goes back while the other half is copied. The last digit is always 1.
"""

from tapesim.lang import (
    BLANK,
    COMMA,
    DIGITS,
    ONE,
    SEMICOLON,
    SPARE,
    ZERO,
    Action,
    Block,
    Tape,
    Word,
    procedure,
    routine,
    step,
)
from tapesim.lib import drop, increment, push, rewind
from tapesim_algorithms.sieves.gaps.wheel import HALF_GAPS, TURN

# One addition covers this much of half a gap. The low half has room for it, with four digits.
_REACH = 16


@procedure
def append_survivors(primes: list[Word], table: Block, n: Word) -> None:
    """Empty `table`, and append the survivors after 1, which have about as many digits as n."""
    _list_survivors(primes, table, max(n >> (n.bit_length() + 2 >> 1), 8), SPARE)


@routine
def _list_survivors(primes: Tape, table: Tape, low: Tape, high: Tape) -> None:
    """`low` comes as any number of the length that it is to have."""
    while low.symbol != COMMA:
        step(low.write(ZERO).left())
    push(high, COMMA)
    step(primes.right(), low.right())
    spoke, half_gap = _copy_low(primes, table, low, high, 0, False)
    while table.symbol != SEMICOLON:
        _copy_high(primes, table, low, high, half_gap)
        spoke, half_gap = _copy_low(primes, table, low, high, spoke, table.symbol == ONE)
    step(primes.left())
    rewind(high)
    drop(high)


def _copy_if(wanted: bool, high: Tape, primes: Tape) -> list[Action]:
    if wanted and not high.reads(BLANK):
        return [high.right(), primes.write(high.symbol).right()]
    return []


@routine
def _copy_high(primes: Tape, table: Tape, low: Tape, high: Tape, carry: int) -> None:
    """Begin a survivor's item, while `carry` is added to `low`."""
    while low.symbol in DIGITS:
        carry, digit = divmod(low.bit + carry, 2)
        step(low.write(digit).left(), *_copy_if(table.symbol == ONE, high, primes))
    if carry:  # seldom, so it does no harm to begin again
        if table.symbol == ONE:
            drop(primes)
            step(primes.right())
        rewind(high)
        increment(high)
        while high.symbol != COMMA:
            step(high.left())
    step(low.right(), *_copy_if(table.symbol == ONE, high, primes))
    while table.symbol == ONE and high.symbol != BLANK:
        step(*_copy_if(True, high, primes))


def _scanning(table: Tape, spoke: int, half_gap: int) -> bool:
    if half_gap == 0:
        return True
    return half_gap + HALF_GAPS[spoke] <= _REACH and not table.reads(ONE, SEMICOLON)


@routine
def _copy_low(
    primes: Tape, table: Tape, low: Tape, high: Tape, spoke: int, survives: bool
) -> tuple[int, int]:
    """End a survivor's item, while the table's head goes on to the next one within reach."""
    half_gap = 0
    while low.symbol != BLANK:
        scans = _scanning(table, spoke, half_gap)
        if scans:
            spoke, half_gap = (spoke + 1) % TURN, half_gap + HALF_GAPS[spoke]
        step(
            low.right(),
            primes.write(low.symbol).right() if survives else None,
            table.erase().left() if scans else None,
            None if high.symbol == COMMA else high.left(),
        )
    step(
        low.left(),
        primes.write(ONE).right() if survives else None,
        None if high.symbol == COMMA else high.left(),
    )
    while high.symbol != COMMA:
        step(high.left())
    return spoke, half_gap
