"""Lists the numbers on a wheel that are missing from the merged run of composites."""

from tapesim.lang import (
    BLANK,
    COMMA,
    DIGITS,
    HASH,
    ONE,
    ZERO,
    Block,
    Tape,
    Word,
    procedure,
    routine,
    step,
)
from tapesim.lib import push, rewind
from tapesim_algorithms.sieves.wheels.wheel import Wheel, own_primes, spoke_of


@procedure
def complement(composites: Block, n: Word, last: Word, offset: Word, wheel: Wheel) -> list[Word]:
    """The primes up to n: the wheel's own, and the numbers on it that the run lacks.

    `last` is the last number on the wheel up to n. `offset` is the items' constant, with a leading
    one above their width.
    """
    missing = Block()
    _put_spoke(missing, last, wheel)
    _list_missing(composites, missing, offset + (last - 1 >> wheel.odd), offset, wheel)
    primes = own_primes(wheel)
    while primes and primes[-1] > n:
        primes.pop()
    _append_backwards(primes, missing)
    return primes


@routine
def _put_spoke(block: Tape, number: Tape, wheel: Wheel) -> None:
    """Hand the number's spoke on in unary, as `_list_missing` has no tape left for the number."""
    spoke = spoke_of(number, wheel)
    for _ in range(spoke):
        push(block, HASH)


@routine
def _list_missing(composites: Tape, missing: Tape, item: Tape, offset: Tape, wheel: Wheel) -> None:
    """Empty the run while `item` counts down the wheel. A composite takes a step a digit."""
    spoke = 0
    while missing.symbol == HASH:
        spoke = (spoke + 1) % wheel.turn
        step(missing.erase().left())
    step(composites.erase().left(), missing.right())
    while True:
        is_composite = False
        while _pop_if_equal(composites, item, wheel):
            is_composite = True
        if not is_composite:
            is_one = _write_number(missing, item, offset, wheel)
            if is_one:
                break
        spoke = (spoke - 1) % wheel.turn
        _subtract(item, wheel.gaps[spoke])
    step(missing.left())


@routine
def _pop_if_equal(composites: Tape, item: Tape, wheel: Wheel) -> bool:
    """Drop the top composite if it is `item`.

    The last few digits decide. The run has the multiples of the wheel's first prime, so the top
    composite is never further below `item` than two of those are apart.
    """
    if composites.symbol != item.symbol:
        return False
    deciding = (wheel.first_prime * max(wheel.gaps)).bit_length()
    for _ in range(deciding - 1):
        step(composites.erase().left(), item.left())
        if composites.symbol == COMMA:
            break
        if composites.symbol != item.symbol:
            step(composites.right(), item.right())
            while item.symbol != BLANK:  # put back the digits that were equal
                step(composites.write(item.bit).right(), item.right())
            step(composites.left(), item.left())
            return False
    while composites.symbol != COMMA and item.symbol != BLANK:
        step(composites.erase().left(), item.right())
    while item.symbol != BLANK:
        step(item.right())
    while composites.symbol != COMMA:
        step(composites.erase().left())
    step(composites.erase().left(), item.left())
    return True


@routine
def _write_number(missing: Tape, item: Tape, offset: Tape, wheel: Wheel) -> bool:
    """Write the item's number from its last digit to its comma. Returns whether that is 1."""
    carry = 1 - wheel.odd
    if wheel.odd:
        step(missing.write(ONE).right())
    is_one, is_last_digit = True, not wheel.odd
    while item.symbol in DIGITS:
        carry, digit = divmod(item.bit - offset.bit + carry, 2)
        is_one, is_last_digit = is_one and digit == is_last_digit, False
        step(missing.write(digit).right(), item.left(), offset.left())
    step(missing.write(COMMA).right(), item.right(), offset.right())
    rewind(item, offset)
    return is_one


@routine
def _subtract(item: Tape, amount: int) -> None:
    """Keeps the width. Takes O(1) steps on average."""
    borrow, digit = divmod(item.bit - amount, 2)
    if not borrow:
        step(item.write(digit))
        return
    while borrow:
        step(item.write(digit).left())
        borrow, digit = divmod(item.bit + borrow, 2)
    step(item.write(digit).right())
    rewind(item)


@routine
def _append_backwards(numbers: Tape, missing: Tape) -> None:
    """Empty what `_list_missing` wrote onto a list, in ascending order and without the number 1."""
    step(missing.erase().left(), numbers.right())
    while missing.symbol in DIGITS:
        step(missing.erase().left())
    while missing.symbol == COMMA:
        step(missing.erase().left(), numbers.write(COMMA).right())
        while missing.symbol == ZERO:
            step(missing.erase().left())
        while missing.symbol in DIGITS:
            step(missing.erase().left(), numbers.write(missing.bit).right())
    step(numbers.left())
