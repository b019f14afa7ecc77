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
    ZERO,
    Block,
    Symbol,
    Tape,
    Word,
    procedure,
    routine,
    step,
)
from tapesim.lang.runtime.counters import increment, repeat
from tapesim.lang.runtime.stacks import drop, homeward, open_scratch, push, rewind, settle

_CONTROL_DIGITS = 3


@procedure
def filled(length: Word, symbol: Symbol) -> Block:
    """A Block of `length` cells that all hold `symbol`."""
    block = Block()
    append_cells(block, length, symbol)
    return block


@routine
def append_cells(block: Tape, length: Tape, symbol: Symbol) -> None:
    """Put `length` cells that hold `symbol` on top, at about 1.5 steps each. `length` becomes 0."""
    step(block.right())
    repeat(length, _write, block, symbol)
    step(block.left())
    push(length, COMMA)


@routine
def _write(block: Tape, symbol: Symbol) -> None:
    step(block.write(symbol).right())


@procedure
def append_positions(numbers: list[Word], table: Block, symbol: Symbol = ONE) -> None:
    """Empty `table`, and append each number whose cell holds `symbol`, in ascending order.

    Takes about 1.5 steps a cell, and two for each digit that it lists.
    """
    _list_cells(table, numbers, SPARE, symbol)


@routine
def _list_cells(table: Tape, numbers: Tape, high: Tape, symbol: Symbol) -> None:
    """The position's last digits are `low`, in the control, and the others are on `high`."""
    push(high, COMMA)
    low = 0
    while table.symbol != SEMICOLON:
        if table.symbol == symbol:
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


@procedure
def mark_positions(
    table: Block, numbers: list[Word], last: Word, becomes: tuple[int, int], shift: int = 0
) -> None:
    """Empty an ascending list, and turn the bit b of each cell `item << shift` into becomes[b].

    The deepest cell stands for `last`. Takes about 2.5 steps a cell, and two for each digit listed.
    """
    _mark_cells(table, numbers, last, SPARE, becomes, shift)


@routine
def _mark_cells(
    table: Tape, numbers: Tape, position: Tape, gap: Tape, becomes: tuple[int, int], shift: int
) -> None:
    while table.symbol != SEMICOLON:
        step(table.left())
    step(table.right())
    while numbers.symbol != SEMICOLON:
        _take_item(numbers, position, gap, shift)
        settle(gap, position)
        repeat(position, _go_up, table)
        step(table.write(becomes[table.bit]))
    rewind(table)


@routine
def _take_item(numbers: Tape, position: Tape, gap: Tape, shift: int) -> None:
    """Pop an item, make it the position, and leave the difference on `gap` for `settle`."""
    open_scratch(gap)
    borrow = 0
    for _ in range(shift):
        if position.symbol in DIGITS:
            step(position.write(ZERO).left(), gap.write(position.symbol).right())
    while position.symbol in DIGITS:
        borrow, digit = divmod(position.bit - numbers.bit + borrow, 2)
        taken = numbers.erase().left() if numbers.symbol in DIGITS else None
        step(taken, position.write(numbers.bit).left(), gap.write(digit).right())
    while numbers.symbol == ZERO:
        step(numbers.erase().left())
    assert numbers.symbol == COMMA and not borrow, "the positions do not ascend within the table"
    step(numbers.erase().left(), gap.left(), position.right())
    while gap.symbol == ZERO:
        step(gap.erase().left(), *homeward((position,)))
    step(gap.right())
    rewind(position)


@routine
def _go_up(table: Tape) -> None:
    step(table.right())
