"""Decides where compiled code counts head moves and cells.

A head's extremes and its number of moves follow from the places where it turns round, so nothing
need be counted in between. Every state faces each head left or right, and code records a turn
wherever a rule's move, or its next state, faces the other way. Any choice gives exact counts; a
good one puts the turns on rare rules.
"""

from collections.abc import Iterable, Sequence

from tapesim.engines.native.edges import Edge
from tapesim.engines.native.graphs import Partition
from tapesim.engines.native.loops import Loop

_SIDE = {-1: -1, 1: -2}  # Two more members for a partition of the states.


def facings(
    tapes: int, states: Iterable[int], edges: Sequence[Edge], loops: Iterable[Loop]
) -> dict[int, int]:
    """For each state, a bit for each head that faces left. No head turns inside a loop."""
    steps = [(min(loop.codes), state, loop.move) for loop in loops for state in loop.codes]
    steps += [(edge.state, edge.rule.next, edge.rule.move) for edge in edges]
    facing = dict.fromkeys(states, 0)
    for tape in range(tapes):
        alike = Partition()
        for source, target, move in steps:
            ends = [source, target] if target in facing else [source]
            anchor = _SIDE.get(move[tape], source)
            for end in ends:
                if {alike.find(anchor), alike.find(end)} != set(map(alike.find, _SIDE.values())):
                    alike.join(anchor, end)
        for state in facing:
            facing[state] |= (alike.find(state) == alike.find(_SIDE[-1])) << tape
    return facing
