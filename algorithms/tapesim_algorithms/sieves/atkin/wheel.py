"""Wheels: which lattice points to list, in a pattern that repeats along each row.

A wheel has a row for each odd u, the largest on top. A row is a HASH and a cell for each v of one
period, with v = 1 on top; ONE stands for a point to list. Whether p divides a value depends only on
u and v mod p, so one tile of p × p cells, laid over the wheel, saves a division for every point.
"""

from tapesim.lang import (
    DIGITS,
    HASH,
    ONE,
    SEMICOLON,
    ZERO,
    Block,
    Tape,
    Word,
    procedure,
    routine,
    step,
)
from tapesim.lib import append_cells, push, rewind


@procedure
def full_wheel(end: Word, period: Word) -> Block:
    """All the points of the rows before `end`."""
    wheel = Block()
    for _ in range(end >> 1):
        push(wheel, HASH)
        append_cells(wheel, period, ONE)
    return wheel


@procedure
def strike_multiples(wheel: Block, u: Word, p: Word, a: Word, b: Word, c: Word) -> None:
    """Strike out the points whose values p divides. p divides the period; the rows end before u."""
    tile = Block()
    for _ in range(p):
        u %= p
        push(tile, HASH)
        residue = a * u * u  # at v = p, from where v goes down to 1
        difference = b * (p - u) + c
        for _v in range(p):
            residue %= p
            if residue:
                push(tile, ONE)
            else:
                push(tile, ZERO)
            residue += difference
            difference += 2 * c
        u += 2
    overlay(wheel, tile)


@routine
def overlay(wheel: Tape, tile: Tape) -> None:
    """Keep a point only if the tile does. It has rows as the wheel does, and repeats both ways.

    Heads start and end on the tops. Takes a little over three steps a cell.
    """
    while wheel.symbol != SEMICOLON:
        while wheel.symbol != HASH:
            if tile.symbol == HASH:
                _restart_row(tile)
            step(wheel.write(wheel.bit & tile.bit).left(), tile.left())
        while tile.symbol != HASH:
            step(tile.left())
        step(wheel.left(), tile.left())
        if tile.symbol == SEMICOLON:
            rewind(tile)
    rewind(wheel, tile)


@routine
def _restart_row(tile: Tape) -> None:
    step(tile.right())
    while tile.symbol in DIGITS:
        step(tile.right())
    step(tile.left())
