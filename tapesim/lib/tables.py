"""Bit tables and unary rulers.

A table is a Block with a cell for each number. Its top cell stands for 0, and deeper cells for
larger numbers, so that taking it apart meets the numbers in ascending order.
"""

from tapesim.lang import (
    COMMA,
    DIGITS,
    ONE,
    SEMICOLON,
    SPARE,
    Block,
    Symbol,
    Tape,
    Word,
    procedure,
    routine,
    step,
)
from tapesim.lang.runtime.counters import increment, repeat
from tapesim.lang.runtime.stacks import drop, push

_CONTROL_DIGITS = 3


@procedure
def filled(length: Word, symbol: Symbol) -> Block:
    """A Block of `length` cells that all hold `symbol`."""
    block = Block()
    _fill(block, length, symbol)
    return block


@routine
def _fill(block: Tape, length: Tape, symbol: Symbol) -> None:
    step(block.right())
    repeat(length, _write, block, symbol)
    step(block.left())
    push(length, COMMA)


@routine
def _write(block: Tape, symbol: Symbol) -> None:
    step(block.write(symbol).right())


@procedure
def append_positions(numbers: list[Word], table: Block) -> None:
    """Empty `table`, and append each number whose cell holds ONE, in ascending order.

    Takes about 1.5 steps a cell, and two for each digit that it lists.
    """
    _list_ones(table, numbers, SPARE)


@routine
def _list_ones(table: Tape, numbers: Tape, high: Tape) -> None:
    """The position's last digits are `low`, in the control, and the others are on `high`."""
    push(high, COMMA)
    low = 0
    while table.symbol != SEMICOLON:
        if table.symbol == ONE:
            _copy_digits(high, numbers)
            for place in reversed(range(1, _CONTROL_DIGITS)):
                step(numbers.write(low >> place & 1).right())
            step(numbers.write(low & 1), table.erase().left())
        else:
            step(table.erase().left())
        low = (low + 1) % (1 << _CONTROL_DIGITS)
        if low == 0:
            increment(high)
    drop(high)


@routine
def _copy_digits(high: Tape, numbers: Tape) -> None:
    """Begin a new item with the digits of `high`, and leave the list's head just past them."""
    while high.symbol != COMMA:
        step(high.left())
    step(numbers.right())
    step(high.right(), numbers.write(COMMA).right())
    while high.symbol in DIGITS:
        step(high.right(), numbers.write(high.symbol).right())
    step(high.left())
