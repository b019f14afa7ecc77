"""Writes the survivors out in binary, at about one step a digit.

A counter's head would have to go back after each copy. So the number lies in two halves on two
tapes, and each head goes back while the other half is copied. The last digit is always 1.
"""

from tapesim.lang import (
    BLANK,
    COMMA,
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
from tapesim.lib import drop, increment, push, return_heads, rewind
from tapesim_algorithms.sieves.wheels.wheel import Wheel

# One addition covers this much of half a gap. The low half has at least as many digits, so it
# carries 1 at most.
_REACH = 21


@procedure
def append_survivors(primes: list[Word], table: Block, n: Word, wheel: Wheel) -> None:
    """Empty `table`, and append the survivors from 2 to n. Items above n are taken off again."""
    low_half = n >> 1 >> (n.bit_length() + 1 >> 1)
    _list_survivors(primes, table, low_half | _REACH, SPARE, wheel)
    while primes and primes[-1] > n:
        primes.pop()


@routine
def _list_survivors(primes: Tape, table: Tape, low: Tape, high: Tape, wheel: Wheel) -> None:
    """`low` comes as any number of the right length. Only its length counts."""
    while low.symbol != COMMA:
        step(low.write(ZERO).left())
    push(high, COMMA)
    step(primes.right(), low.right(), table.write(ZERO))
    spoke = 0
    while True:
        spoke, half_gap = _copy_low(primes, table, low, high, spoke, wheel)
        if table.symbol == SEMICOLON:
            break
        _copy_high(primes, table, low, high, half_gap)
    step(primes.left())
    rewind(high)
    drop(high)


def _copy_if(wanted: bool, high: Tape, primes: Tape) -> list[Action]:
    if wanted and not high.reads(BLANK):
        return [high.right(), primes.write(COMMA if high.reads(COMMA) else high.bit).right()]
    return []


@routine
def _copy_high(primes: Tape, table: Tape, low: Tape, high: Tape, carry: int) -> None:
    """Begin a survivor's item, while `carry` is added to `low`. With no survivor, only add."""
    while low.symbol != COMMA and (carry or table.symbol == ONE):
        carry, digit = divmod(low.bit + carry, 2)
        step(low.write(digit).left(), *_copy_if(table.symbol == ONE, high, primes))
    if carry:  # seldom, so it does no harm to begin again
        if table.symbol == ONE:
            drop(primes)
            step(primes.right())
        rewind(high)
        increment(high)
        return_heads(COMMA, (high,))
    step(low.right(), *_copy_if(table.symbol == ONE, high, primes))
    while table.symbol == ONE and high.symbol != BLANK:
        step(*_copy_if(True, high, primes))


@routine
def _copy_low(
    primes: Tape, table: Tape, low: Tape, high: Tape, spoke: int, wheel: Wheel
) -> tuple[int, int]:
    """End a survivor's item, while the table's head goes on to the next one within reach."""
    survives = table.symbol == ONE
    half_gap = 0
    while low.symbol != BLANK:
        scans = half_gap + wheel.gaps[spoke] <= _REACH and (not half_gap or table.symbol == ZERO)
        if scans:
            spoke, half_gap = (spoke + 1) % wheel.turn, half_gap + wheel.gaps[spoke]
        step(
            low.right(),
            table.erase().left() if scans else None,
            primes.write(low.bit).right() if survives else None,
            high.left() if survives and high.symbol != COMMA else None,
        )
    step(
        low.left(),
        primes.write(ONE).right() if survives else None,
        high.left() if survives and high.symbol != COMMA else None,
    )
    while high.symbol != COMMA:
        step(high.left())
    return spoke, half_gap
