"""Strikes out lattice points in a pattern that repeats, with no division for each point.

Whether p divides a form's value depends only on u and v mod p. So a tile of p × p cells says it
for all points, and the head that circles through the tile is a pair of residue counters.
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
from tapesim.lib import push, rewind
from tapesim_algorithms.sieves.atkin.points import value


@procedure
def strike_multiples(points: Block, u: Word, p: Word, a: Word, b: Word, c: Word) -> None:
    """Strike out the points whose values p divides. The rows end before u."""
    tile = Block()
    for _ in range(p):
        u %= p
        push(tile, HASH)
        for v in reversed(range(1, p + 1)):
            if value(a, b, c, u, v) % p:
                push(tile, ONE)
            else:
                push(tile, ZERO)
        u += 2
    overlay(points, tile)


@routine
def overlay(points: Tape, tile: Tape) -> None:
    """Keep a point only if the tile does. It has rows as the points do, and repeats both ways.

    Heads start and end on the tops. Takes a little over three steps a point.
    """
    while points.symbol != SEMICOLON:
        while points.symbol != HASH:
            if tile.symbol == HASH:
                _restart_row(tile)
            step(points.write(points.bit & tile.bit).left(), tile.left())
        while tile.symbol != HASH:
            step(tile.left())
        step(points.left(), tile.left())
        if tile.symbol == SEMICOLON:
            rewind(tile)
    rewind(points, tile)


@routine
def _restart_row(tile: Tape) -> None:
    step(tile.right())
    while tile.symbol in DIGITS:
        step(tile.right())
    step(tile.left())
