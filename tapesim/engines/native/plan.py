"""Chooses which states to compile, which of them together, and how thoroughly.

It expects the future to be like the past: a job is worth doing once it would have saved its
price. Gains and prices are in nanoseconds, as measured on one computer; only their ratios matter.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple, TypeVar

from tapesim.engines.native.graphs import Partition
from tapesim.engines.native.linking import Region
from tapesim.engines.native.loops import find_loops
from tapesim.engines.native.rules import RuleGraph

MAX_REGION = 160
"""States in one function. LLVM cannot be interrupted, so this bounds the wait at a run's end."""
MAX_JOINED = 2 * MAX_REGION
"""States in the regions that one job divides afresh."""

INTERPRETED_STEP = 14.0
SINGLE_STEP = 1.5
"""What a kernel saves on a step that compiled code took by itself."""
WORTHWHILE_TRIP = 5.0
"""In a loop that is shorter than this, on average, it saves much less."""
UNOPTIMISED_STEP = 1.0
"""What optimising saves on a step that compiled code takes by itself."""
CROSSING = 18.0
"""Going from one region to another."""
QUICK_PRICE, OPTIMISED_PRICE = 350_000.0, 1_400_000.0
"""Compiling a state."""
JOB_PRICE = 8
"""The rest of a job costs as much as so many states."""
COLDEST_SHARE = 1 / 8
"""A state that has earned this share of its price may be compiled along with hotter ones."""

_Amount = TypeVar("_Amount", int, float)


class CompileJob(NamedTuple):
    merit: float
    """Its gain over its price."""
    groups: list[list[int]]
    """The states of each new region. They cover every region that they touch."""
    optimise: bool = False
    generation: int = 0


def discount(steps: int, beside: bool) -> float:
    """The share of its price that a job must have earned, in a run that has taken `steps`.

    The longer a run has been, the longer it will go on. On a spare core, compiling is cheap.
    """
    return min(max((1 << 23) / (steps + 1), 0.25), 1.0) / (4 if beside else 1)


class _Watched:
    """A region, with the rules whose counts tell whether it should be compiled again."""

    def __init__(self, rules: RuleGraph, region: Region) -> None:
        self.region, inside = region, set(region.states)
        looped = {(region.states[state], place) for state, place in region.code.looped}
        self.single: list[int] = []
        self.unlooped: list[int] = []
        """Those of the single rules that a kernel might take over."""
        self.outward: list[tuple[int, int]] = []
        """Each rule that leaves the region, and its next state."""
        for state in region.states:
            first, actions = rules.first_rule[state], rules.actions(state)
            for place, rule in enumerate(rules.states[state].rules):
                if rule.events or (state, place) in looped:
                    continue
                self.single.append(first + place)
                if rule.next not in inside:
                    self.outward.append((first + place, rule.next))
                elif actions[place].streams:
                    self.unlooped.append(first + place)
        self.missed = 0
        """The steps that new kernels would have taken."""
        self.missed_at = 0
        """How often the unlooped rules had fired when that was worked out."""

    @property
    def price(self) -> float:
        """It grows with each generation, so a region that cannot be bettered is left in peace."""
        states, code, generation = self.region
        each = OPTIMISED_PRICE if code.optimised else QUICK_PRICE
        return each * len(states) * 2 * math.exp2(generation / 4)


class Planner:
    def __init__(self, rules: RuleGraph) -> None:
        self._rules, self._traffic = rules, rules.traffic
        self._watched: dict[int, _Watched] = {}

    def jobs(self, regions: Sequence[Region], discount: float) -> list[CompileJob]:
        """Those that are worth doing now, the best first. No two share a state."""
        self._watched = {
            id(region): self._watched.get(id(region)) or _Watched(self._rules, region)
            for region in regions
        }
        watched = list(self._watched.values())
        home = {state: number for number, region in enumerate(regions) for state in region.states}
        found = [*self._new_states(home, discount), *self._renewals(watched, home, discount)]
        return sorted(found, key=lambda job: -job.merit)

    def _new_states(self, compiled: Collection[int], discount: float) -> Iterator[CompileJob]:
        heat, price = self._traffic.heat, discount * QUICK_PRICE / INTERPRETED_STEP
        least = max(int(COLDEST_SHARE * price), 1)
        warm = [state for state, steps in enumerate(heat) if steps >= least]
        warm = [s for s in warm if s not in compiled and self._rules.can_compile(s)]
        if sum(max(heat[state] - price, 0) for state in warm) < JOB_PRICE * price:
            return
        paying = [c for c in self._clusters(warm) if _sum(heat, c) >= price * len(c)]
        paying.sort(key=lambda cluster: -_sum(heat, cluster) / len(cluster))
        for group in _packed(paying):
            if (merit := _sum(heat, group) / (price * (len(group) + JOB_PRICE))) >= 1:
                yield CompileJob(merit, [group])

    def _renewals(
        self, watched: Sequence[_Watched], home: dict[int, int], discount: float
    ) -> Iterator[CompileJob]:
        """Regions that have rules or loops to add, belong together, or deserve optimising."""
        prices = [discount * region.price for region in watched]
        gains = [self._gain(region, price) for region, price in zip(watched, prices, strict=True)]
        # A region that is due anyway, or has been joined to another, adds nothing to a price.
        unpaid = [max(price - gain, 0) for price, gain in zip(prices, gains, strict=True)]
        together = Partition({k: len(each.region.states) for k, each in enumerate(watched)})
        for (one, other), gain in self._crossings(watched, home).most_common():
            price = unpaid[one] + unpaid[other] + discount * QUICK_PRICE
            if gain > price and together.join(one, other, MAX_JOINED):
                unpaid[one] = unpaid[other] = 0
                gains[one] += gain
        for numbers in together.sets(range(len(watched))):
            old = [watched[number] for number in numbers]
            price = _sum(prices, numbers) + discount * JOB_PRICE * QUICK_PRICE
            merit = _sum(gains, numbers) / price
            if not all(each.region.code.optimised for each in old):
                merit = max(merit, self._merit_of_optimising(old, discount))
            if merit >= 1:
                yield self._renewal(merit, old, discount)

    def _renewal(self, merit: float, old: Sequence[_Watched], discount: float) -> CompileJob:
        states = [state for watched in old for state in watched.region.states]
        generation = 1 + max(watched.region.generation for watched in old)
        optimise = self._merit_of_optimising(old, discount) >= 1
        return CompileJob(merit, _packed(self._clusters(states)), optimise, generation)

    def _merit_of_optimising(self, regions: Sequence[_Watched], discount: float) -> float:
        steps = sum(_sum(self._traffic.fired, watched.single) for watched in regions)
        states = JOB_PRICE + sum(len(watched.region.states) for watched in regions)
        return steps * UNOPTIMISED_STEP / (discount * OPTIMISED_PRICE * states)

    def _gain(self, watched: _Watched, price: float) -> float:
        """The time lost on rules that were rare and loops that were short at compiling."""
        fired, states = self._traffic.fired, watched.region.states
        steps = _sum(fired, watched.unlooped)
        # Looking for loops takes time, so wait until the traffic may have changed.
        if (
            steps > 1.3 * watched.missed_at
            and (steps - watched.missed_at) * SINGLE_STEP > price / 4
        ):
            loops = find_loops(self._rules, self._rules.edges(states))
            edges = (edge for loop in loops if loop.trip > WORTHWHILE_TRIP for edge in loop.edges)
            numbers = {self._rules.first_rule[edge.state] + edge.place for edge in edges}
            watched.missed = _sum(fired, numbers.intersection(watched.unlooped))
            watched.missed_at = steps
        return _sum(self._traffic.heat, states) * INTERPRETED_STEP + watched.missed * SINGLE_STEP

    def _crossings(
        self, watched: Sequence[_Watched], home: dict[int, int]
    ) -> Counter[tuple[int, int]]:
        """The time lost between each two regions."""
        lost: Counter[tuple[int, int]] = Counter()
        for one, region in enumerate(watched):
            for rule, target in region.outward:
                if (times := self._traffic.fired[rule]) and target in home:
                    other = home[target]
                    lost[min(one, other), max(one, other)] += int(times * CROSSING)
        return lost

    def _clusters(self, states: Sequence[int]) -> list[list[int]]:
        """Split `states` into sets that fit a region, so that the heaviest rules stay inside."""
        fired, inside, together = self._traffic.fired, set(states), Partition()
        links = [
            (fired[number], state, rule.next)
            for state in states
            for number, rule in enumerate(
                self._rules.states[state].rules, self._rules.first_rule[state]
            )
            if fired[number] and rule.next != state and rule.next in inside and not rule.events
        ]
        for _, source, target in sorted(links, reverse=True):
            together.join(source, target, MAX_REGION)
        return together.sets(sorted(states))


def _packed(clusters: Sequence[list[int]]) -> list[list[int]]:
    """Small clusters share a region, which spreads its fixed price."""
    groups: list[list[int]] = []
    for cluster in clusters:
        if roomy := next((g for g in groups if len(g) + len(cluster) <= MAX_REGION // 3), None):
            roomy += cluster
        else:
            groups.append(list(cluster))
    return groups


def _sum(counts: Sequence[_Amount], places: Collection[int]) -> _Amount:
    return sum(map(counts.__getitem__, places))
