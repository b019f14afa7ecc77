"""Decides where compiled code counts head moves and cells.

A head's extremes and its number of moves follow from the places where it turns round, so nothing
need be counted in between. Every state and loop faces each head left or right, and code records a
turn wherever a move, or what comes next, faces the other way. Any choice gives exact counts; a
good one puts the turns on rare rules.
"""

from collections.abc import Iterable, Sequence

from tapesim.engines.native.graphs import Partition

_SIDE = {-1: -1, 1: -2}  # Two more members for a partition of the nodes.

Link = tuple[int, int, Sequence[int]]
"""From a node to a node, with a move for each head."""


def facings(tapes: int, nodes: Iterable[int], links: Sequence[Link]) -> dict[int, int]:
    """For each node, a bit for each head that faces left. Earlier links are spared turns first."""
    facing = dict.fromkeys(nodes, 0)
    for tape in range(tapes):
        alike = Partition()
        for source, target, move in links:
            anchor = _SIDE.get(move[tape], source)
            for end in (source, target) if target in facing else (source,):
                if {alike.find(anchor), alike.find(end)} != set(map(alike.find, _SIDE.values())):
                    alike.join(anchor, end)
        for node in facing:
            facing[node] |= (alike.find(node) == alike.find(_SIDE[-1])) << tape
    return facing


def facing_after(facing: int, move: Sequence[int]) -> int:
    for tape, direction in enumerate(move):
        if direction:
            facing = facing & ~(1 << tape) | (direction < 0) << tape
    return facing
