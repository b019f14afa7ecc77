"""Lists the multiples of a prime that are on a wheel, at about one step a digit.

An item is copied from its first digit to its last, and the next is added up from the last to the
first. So two copies of the item take turns: while one is written out, the other moves two ahead.
"""

from tapesim.lang import BLANK, COMMA, DIGITS, HASH, Block, Tape, Word, procedure, routine, step
from tapesim.lib import drop, rewind
from tapesim_algorithms.sieves.wheels.wheel import Wheel, spoke_of


@procedure
def append_multiples(runs: Block, p: Word, offset: Word, wheel: Wheel) -> None:
    """Add the run of p · m for the m ≥ p on the wheel.

    `offset` is the items' constant, with a leading one that only marks their width.
    """
    first = offset + (p * p - 1 >> wheel.odd)
    _append_multiples(runs, first, first, p, wheel)


@routine
def _append_multiples(runs: Tape, item: Tape, other: Tape, p: Tape, wheel: Wheel) -> None:
    spoke = spoke_of(p, wheel)
    assert spoke < wheel.turn, "the prime is not on the wheel"
    while item.symbol != COMMA:
        step(item.left(), other.left())
    step(item.right(), other.right())
    step(item.write(COMMA), other.write(COMMA), runs.right())
    while other.symbol != BLANK:
        step(other.right())
    behind = 0
    while _copy_and_add(runs, item, other, p, behind + wheel.gaps[spoke]):
        item, other = other, item
        behind, spoke = wheel.gaps[spoke], (spoke + 1) % wheel.turn
    step(runs.write(HASH))
    rewind(item, other, p)
    drop(item)
    drop(other)


@routine
def _copy_and_add(runs: Tape, item: Tape, other: Tape, p: Tape, times: int) -> bool:
    """Copy `item` from its comma on, while `other` gains times · p. False if that overflows.

    The head of `other` goes from the blank after it to its comma. That of p goes there and back.
    """
    while p.symbol != BLANK:
        step(p.right())
    step(runs.write(COMMA).right(), item.right(), other.left(), p.left())
    carry = 0
    while p.symbol in DIGITS:
        carry, digit = divmod(other.bit + times * p.bit + carry, 2)
        step(runs.write(item.bit).right(), item.right(), other.write(digit).left(), p.left())
    while other.symbol in DIGITS:
        carry, digit = divmod(other.bit + carry, 2)
        homeward = None if p.symbol == BLANK else p.right()
        step(runs.write(item.bit).right(), item.right(), other.write(digit).left(), homeward)
    return not carry
