"""Chooses the short loops that reuse cells which an earlier loop has loaded.

Most of a short loop's time is spent waiting: its load needs the head's place, which the loop before
has only just worked out. So a loop may load a window of the tape that is wider than it needs, and
those after it find their ends in that. window_code.py tests whether a window still serves, so any
choice here gives the same counts.
"""

from collections import defaultdict
from collections.abc import Iterator

from tapesim.engines.native.layout import RegionLayout, RuleBranch
from tapesim.engines.native.loops import VectorLoop
from tapesim.engines.native.rules import total

WINDOW, BEHIND = 64, 16
"""Its cells, and those of them that lie behind the head of the loop that loads it."""
MAX_TRIP, MAX_AHEAD, MAX_BEHIND = 26, 34, 12
"""Bounds on averages, which leave room in the window for the longer trips."""
LEAST_SHARE = 0.004
"""Of all a region's branches and calls, those that must be calls of a loop to earn it its code."""
LEAST_CHANCE = 0.85
"""That the window is there. A loop that looks for it in vain loses more than one gains."""
FAINTEST_PATH, LONGEST_PATH = 0.02, 8

WindowUses = dict[int, dict[int, bool]]
"""For each loop whose first pass is in the region's own code: whether it reuses a tape's window,
or loads it. It reads the tapes that are not listed as its kernel does."""


def plan_windows(layout: RegionLayout) -> WindowUses:
    traffic = _Traffic(layout)
    uses: WindowUses = {node: {} for node in traffic.short}
    for tape in sorted({tape for node in uses for tape in _scanned(layout.loops[node])}):
        for node, reuses in _TapePlan(traffic, tape).roles().items():
            uses[node][tape] = reuses
    return uses


def _scanned(loop: VectorLoop) -> set[int]:
    """The tapes that it reads as it moves, and leaves as they are."""
    rules = loop.kernel.states[0]
    read = {tape for rule in rules for tape, _ in rule.reads if loop.kernel.moves[tape]}
    written = {tape for rule in rules for tape, _ in rule.writes}
    return {loop.tapes[tape] for tape in read - written}


class _Traffic:
    def __init__(self, layout: RegionLayout) -> None:
        self.loops = layout.loops
        self.starts = {node: total(loop.edges) / loop.trip for node, loop in self.loops.items()}
        self.loops_at: dict[int, list[int]] = defaultdict(list)
        for node, loop in self.loops.items():
            for state in loop.states:
                self.loops_at[state].append(node)
        self.arriving: dict[int, list[RuleBranch]] = defaultdict(list)
        self.visits: dict[int, int] = defaultdict(lambda: 1)
        for state, branches in layout.branches.items():
            for branch in (branch for branch in branches if branch.loop is None):
                self.arriving[branch.edges[0].next].append(branch)
                self.visits[state] += branch.weight
        least = LEAST_SHARE * (sum(self.visits.values()) + sum(self.starts.values()))
        self.short = {
            node
            for node, loop in self.loops.items()
            if len(loop.states) == 1 and loop.trip <= MAX_TRIP and self.starts[node] >= least
        }


_Source = tuple[float, int]
"""The chance of coming by some path from a loop that loads a window, and that loop."""


class _TapePlan:
    def __init__(self, traffic: _Traffic, tape: int) -> None:
        self._traffic, self._tape = traffic, tape
        self._loading = {n for n in traffic.short if tape in _scanned(traffic.loops[n])}

    def roles(self) -> dict[int, bool]:
        """Whether each loop that has a part in it reuses the window, or loads it."""
        sources: dict[int, list[_Source]] = {}
        # The most frequent loop of a cycle is the last to be tried, so it is left to load.
        for node in sorted(self._loading, key=lambda node: (self._traffic.starts[node], node)):
            self._loading.remove(node)
            served = [n for n, own in sources.items() if any(node == first for _, first in own)]
            found = {n: self._sources(n) for n in (node, *served)}
            if all(sum(chance for chance, _ in own) >= LEAST_CHANCE for own in found.values()):
                sources |= found
            else:
                self._loading.add(node)
        loaders = {first: False for own in sources.values() for _, first in own}
        return loaders | dict.fromkeys(sources, True)

    def _sources(self, node: int) -> list[_Source]:
        loop = self._traffic.loops[node]
        end = self._move(loop) * loop.trip
        return list(self._before(loop.states[0], 1.0, (0.0, end), LONGEST_PATH))

    def _move(self, loop: VectorLoop) -> int:
        return dict(loop.action.moves).get(self._tape, 0)

    def _before(
        self, state: int, chance: float, cells: tuple[float, ...], steps: int
    ) -> Iterator[_Source]:
        """Walk back from the start of a state. The `cells` wanted are counted from the head."""
        traffic, arriving = self._traffic, self._traffic.arriving[state]
        visits = max(traffic.visits[state], sum(branch.weight for branch in arriving))
        for branch in arriving if steps else ():
            share, edge = chance * branch.weight / visits, branch.edges[0]
            if share < FAINTEST_PATH or any(
                e.action.written >> self._tape & 1 for e in branch.edges
            ):
                continue
            move = dict(edge.action.moves).get(self._tape, 0)
            yield from self._within(edge.state, share, _shifted(cells, move), steps - 1)

    def _within(
        self, state: int, chance: float, cells: tuple[float, ...], steps: int
    ) -> Iterator[_Source]:
        """The same from the step that leaves a state, which may follow one of its loops."""
        traffic, nodes = self._traffic, self._traffic.loops_at[state]
        starts = sum(traffic.starts[node] for node in nodes)
        visits = max(traffic.visits[state], starts)
        for node in traffic.short.intersection(nodes):
            loop, share = traffic.loops[node], chance * traffic.starts[node] / visits
            earlier = _shifted(cells, self._move(loop) * loop.trip)
            if node in self._loading:
                if all(-MAX_BEHIND <= self._move(loop) * cell <= MAX_AHEAD for cell in earlier):
                    yield share, node
            elif not any(edge.action.written >> self._tape & 1 for edge in loop.edges):
                yield from self._before(state, share, earlier, steps)
        yield from self._before(state, chance * (1 - starts / visits), cells, steps)


def _shifted(cells: tuple[float, ...], distance: float) -> tuple[float, ...]:
    return tuple(cell + distance for cell in cells)
