"""A kernel is a loop that can take many steps at once, cut loose from its machine.

It is a few states whose rules among themselves all move the heads the same way, so the cells it
will read are known before it reads them. With one state it scans, copies, fills, maps or
compares. With several it is a transducer, such as an adder. Its state must then split into bits
of which each depends only on the symbols, on itself and on the bits before it: one bit is then a
carry, and a machine addition finds it for all cells at once.

Its states and tapes are numbered from 0, so every copy of a routine, on whichever tapes and in
whichever machine, calls the same code:

    i64 f(i64 fuel, ptr head0, ..., ptr head3, ..., i64 state, ptr counts, ptr firsts)

That returns the steps taken. With several states, the result is shifted left by STATE_BITS, and
holds the state reached. A run that counts rules also passes its counts, and the number there of
each state's first rule.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from tapesim.engines.native.cases import ByTape, Cases, Point
from tapesim.engines.native.linking import STATE_BITS

MAX_STATES = 1 << STATE_BITS
MAX_POINTS = 2048
LEAVES = -1
"""In place of a next state, for a rule that is no part of the loop."""

KernelBits = tuple[int, ...]


class KernelRule(NamedTuple):
    reads: ByTape
    writes: ByTape
    next: int


class Kernel(NamedTuple):
    symbols: int
    moves: tuple[int, ...]
    """For each tape that it reads or writes."""
    states: tuple[tuple[KernelRule, ...], ...]
    """As in a machine, the first rule that matches fires."""


class KernelTable(NamedTuple):
    """A kernel as a function. A point is the symbols read, and then the state's bits."""

    cases: Cases
    codes: Sequence[KernelBits]
    """Each state's bits."""
    steps: Mapping[Point, KernelRule]
    """The points at which the loop goes on."""
    rules: Mapping[Point, tuple[int, int]]
    """The same steps, as a state and a place among its rules."""


def cut_loose(
    symbols: int, moves: ByTape, states: Sequence[Sequence[KernelRule]]
) -> tuple[Kernel, list[int]]:
    """The kernel of a loop that names a machine's tapes, and the tape that each of its own is."""
    steps = [step for state in states for step in state]
    direction = dict(moves)

    def role(tape: int) -> tuple[int, list[list[int]]]:
        parts = [part for step in steps for part in (step.reads, step.writes)]
        return direction.get(tape, 0), [[s for k, s in part if k == tape] for part in parts]

    tapes = sorted({tape for step in steps for tape, _ in step.reads + step.writes}, key=role)

    def renamed(part: ByTape) -> ByTape:
        return tuple(sorted((tapes.index(tape), symbol) for tape, symbol in part))

    own = tuple(
        tuple(KernelRule(renamed(step.reads), renamed(step.writes), step.next) for step in state)
        for state in states
    )
    return Kernel(symbols, tuple(direction.get(tape, 0) for tape in tapes), own), tapes


@lru_cache(maxsize=1024)
def tabulate(kernel: Kernel) -> KernelTable | None:
    """None if the kernel has too many cases, or its states do not split into such bits."""
    cases = Cases(kernel.symbols, (step.reads for state in kernel.states for step in state))
    if cases.size > MAX_POINTS:
        return None
    places = {
        (point, state): place
        for state, steps in enumerate(kernel.states)
        for point, place in cases.matches(step.reads for step in steps).items()
        if steps[place].next != LEAVES
    }
    fired = {case: kernel.states[case[1]][place] for case, place in places.items()}
    codes = _encode(len(kernel.states), {case: step.next for case, step in fired.items()})
    if codes is None or not fired:
        return None
    return KernelTable(
        cases,
        codes,
        {point + codes[state]: step for (point, state), step in fired.items()},
        {point + codes[state]: (state, place) for (point, state), place in places.items()},
    )


def _encode(states: int, after: Mapping[tuple[Point, int], int]) -> list[KernelBits] | None:
    """Give the states bits, one at a time, until they all differ."""
    by_point: dict[Point, list[tuple[int, int]]] = defaultdict(list)
    for (point, state), target in after.items():
        by_point[point].append((state, target))
    maps = {tuple(pairs) for pairs in by_point.values()}

    def merit(codes: Sequence[KernelBits]) -> tuple[int, int]:
        """How many states these codes tell apart, and then how seldom the last bit flips."""
        flips = 0
        for pairs in maps:
            step: dict[KernelBits, KernelBits] = {}
            for state, target in pairs:
                if step.setdefault(codes[state], codes[target]) != codes[target]:
                    return 0, 0
            flips += sum(
                to[-1] > step.get((*code[:-1], 1), to)[-1]
                for code, to in step.items()
                if not code[-1]
            )
        return len(set(codes)), -flips

    codes: list[KernelBits] = [()] * states
    while (distinct := len(set(codes))) < states:
        longer = (
            [(*code, bit) for code, bit in zip(codes, (0, *bits), strict=True)]
            for bits in product((0, 1), repeat=states - 1)
        )
        codes = max(longer, key=merit)
        if merit(codes)[0] <= distinct:
            return None
    return codes
