"""Decides where compiled code counts head moves and cells.

Both follow from the places where a head turns round, so nothing is counted in between. A head
that goes right to cell 9, back to cell 4 and right again has reached 9, and has made 9 − 4 moves
to the left. So a turn to the left adds the head's address to its LEFTS, and a turn to the right
subtracts it.

Every state and loop is taken to face each head left or right, and code records a turn wherever a
move, or what comes next, faces the other way. Any choice gives exact counts; a good one puts the
turns on rare rules. A facing has a bit for each head that faces left.
"""

from collections.abc import Iterable
from functools import lru_cache

from tapesim.engines.native import context
from tapesim.engines.native.ir import Snippet
from tapesim.engines.native.rules import RuleAction
from tapesim.engines.native.scalar import head_variable

FacingLink = tuple[int, int, RuleAction]
"""From a node to a node."""


class _Group:
    """Nodes that the links so far have joined."""

    def __init__(self, node: int) -> None:
        self.nodes = [node]
        self.decided = 0  # The tapes whose facing is settled in all of them.

    def decide(self, facings: dict[int, int], tapes: int, facing: int) -> None:
        if left := tapes & ~self.decided & facing:
            for node in self.nodes:
                facings[node] |= left
        self.decided |= tapes


def choose_facings(nodes: Iterable[int], links: Iterable[FacingLink]) -> dict[int, int]:
    """Earlier links are spared turns first."""
    facings = dict.fromkeys(nodes, 0)
    groups = {node: _Group(node) for node in facings}
    for source, target, action in links:
        here, there = groups[source], groups.get(target)
        here.decide(facings, action.moved, action.leftward)
        if there is None or there is here:
            continue
        there.decide(facings, action.moved, action.leftward)
        there.decide(facings, here.decided, facings[source])
        here.decide(facings, there.decided, facings[target])
        small, large = (here, there) if len(here.nodes) < len(there.nodes) else (there, here)
        large.nodes += small.nodes
        groups.update(dict.fromkeys(small.nodes, large))
    return facings


def facing_after(facing: int, action: RuleAction) -> int:
    return facing & ~action.moved | action.leftward


@lru_cache(maxsize=1024)
def turning(tapes: int, leftward: int) -> Snippet:
    """Code that records a turn on each of `tapes`: to the left if it is among `leftward`."""
    code = Snippet()
    for tape in range(tapes.bit_length()):
        if tapes >> tape & 1:
            here = code.let(f"load i64, ptr {head_variable(tape)}")
            if leftward >> tape & 1:
                code.push_word("umax", context.tape_word(tape, context.HIGHEST), here)
                code.add_to_word(context.tape_word(tape, context.LEFTS), here)
            else:
                code.push_word("umin", context.tape_word(tape, context.LOWEST), here)
                lefts = code.offset("%context", context.tape_word(tape, context.LEFTS), "i64")
                code.set_word(0, code.op("sub", code.word(0, lefts), here), lefts)
    return code
