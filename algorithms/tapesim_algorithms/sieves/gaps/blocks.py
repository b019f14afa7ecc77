"""Takes the primes through listing, merging and striking, in blocks of one width.

The table and the runs need all four tapes, so the primes are first written into a plan, which one
routine then works through. Four blocks share a trip along the table, two down and two back up.
"""

from tapesim.lang import (
    BAR,
    BLANK,
    COMMA,
    DIGITS,
    HASH,
    SEMICOLON,
    SPARE,
    Block,
    Tape,
    Word,
    phase,
    procedure,
    routine,
    step,
)
from tapesim.lib import drop, open_scratch, push, settle
from tapesim_algorithms.sieves.gaps.code import TWO_BARS
from tapesim_algorithms.sieves.gaps.merging import merge_block
from tapesim_algorithms.sieves.gaps.multiples import append_multiples
from tapesim_algorithms.sieves.gaps.striking import strike_runs
from tapesim_algorithms.sieves.padding import append_padded
from tapesim_algorithms.sieves.wheels.cells import digit_under
from tapesim_algorithms.sieves.wheels.sweeping import put_number

FIRST_WIDTH = 9


@procedure
def block_width(p: Word) -> Word:
    """The digits of p, except that the first block is the primes from 131 to 499.

    That saves a block, and those 64 are as many as its six levels can merge.
    """
    if p < 500:
        return FIRST_WIDTH
    return (p | 1 << FIRST_WIDTH).bit_length()


@procedure
def strike_blocks(table: Block, primes: list[Word], turns: Word) -> None:
    """Empty the ascending list, and strike out the multiples of its primes."""
    with phase("listing multiples"):
        plan = Block()
        width = FIRST_WIDTH + (block_width(primes[-1]) - FIRST_WIDTH | 3)
        while width >= FIRST_WIDTH:
            put_number(plan, width - FIRST_WIDTH & 3)
            push(plan, HASH)
            while primes and block_width(primes[-1]) == width:
                append_padded(plan, (1 << width) + primes.pop() << 2)
                pages = turns >> width - 3
                append_padded(plan, (32 << pages.bit_length()) - pages)
            width -= 1
    _follow_plan(table, plan, SPARE, SPARE)


@routine
def _follow_plan(table: Tape, plan: Tape, x: Tape, y: Tape) -> None:
    """From the top, a block in the plan is two numbers for each prime, a HASH, and its index.

    The index is 0 to 3. Each level of merging turns a run round, so the blocks end up like this:

        index   merged onto   then moved to   struck on the way
        0       x                             up
        1       plan          y               up
        2       x             y               down
        3       plan                          down
    """
    while plan.symbol != SEMICOLON:
        for tape in (x, y):
            push(tape, SEMICOLON)
        with phase("listing multiples"):
            _list_block(table, plan, x, y)
        with phase("merging"):
            index = _merge_into_place(table, plan, x, y)
        if index == 3:
            with phase("striking"):
                strike_runs(table, -1, SEMICOLON, (y, (1, 2, 4)), (plan, (4, 2, 1)))
                step(table.right())
                strike_runs(table, +1, BLANK, (x, (4, 2, 1)), (y, (1, 2, 4)))
                step(table.left())


@routine
def _list_block(table: Tape, plan: Tape, x: Tape, y: Tape) -> None:
    """Put the primes' runs on x and y in turn. The other of the two serves as scratch."""
    while plan.symbol != HASH:
        open_scratch(x)
        while plan.symbol in DIGITS:
            step(plan.erase().left(), x.write(plan.bit).right())
        step(plan.erase().left())
        settle(x, y)
        append_multiples(x, table, plan, y)
        drop(plan)
        drop(y)
        x, y = y, x


@routine
def _merge_into_place(table: Tape, plan: Tape, x: Tape, y: Tape) -> int:
    """Leave the block's run, above a SEMICOLON, where its index says. Returns the index."""
    step(plan.erase().left())
    index = _pop_number(plan)
    # The index waits on a tape, or merging would need a copy of its states for each value.
    push(table, COMMA, index >> 1, index & 1, SEMICOLON)
    push(plan, SEMICOLON)
    if x.symbol == SEMICOLON:  # a block past the last prime
        push(x, HASH)
        merged = x
    else:
        merged = merge_block(x, y, plan, table)
    drop(table, SEMICOLON)
    index = _pop_number(table)
    home = (x, y, y, plan)[index]
    if merged != home:
        _turn_round(merged, home)
    step(*[tape.erase().left() for tape in (x, y, plan) if tape != home])
    return index


@routine
def _pop_number(tape: Tape) -> int:
    """Take a number below 4 into the control."""
    number = 0
    for weight in (1, 2):
        if tape.symbol in DIGITS:
            number += weight * tape.bit
            step(tape.erase().left())
    drop(tape)
    return number


@routine
def _turn_round(source: Tape, target: Tape) -> None:
    """Move the top run, which reverses it. The marks on its digits are no longer needed."""
    step(target.right())
    step(target.write(HASH).right())
    while source.symbol != HASH:
        cell = source.symbol if source.reads(BAR, TWO_BARS) else 1 - digit_under(source)
        step(source.erase().left(), target.write(cell).right())
    step(source.erase().left(), target.left())
