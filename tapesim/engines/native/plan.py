"""Chooses which states to compile, which of them together, and how thoroughly.

It expects the future to be like the past: a job is worth doing once it would have saved its
price. Gains and prices are in nanoseconds, as measured on one computer; only their ratios matter.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from tapesim.engines.native.graphs import Partition
from tapesim.engines.native.linking import Region
from tapesim.engines.native.loops import find_loops
from tapesim.engines.native.rules import RuleGraph

MAX_REGION = 160
"""States in one function. LLVM cannot be interrupted, so this bounds the wait for it."""
MAX_JOINED = 2 * MAX_REGION
"""States in the regions that one job divides afresh."""

INTERPRETED_STEP = 10.0
"""What compiling saves on a step of the interpreter."""
SINGLE_STEP = 1.0
"""What a kernel saves on a step that compiled code took by itself."""
WORTHWHILE_TRIP = 5.0
"""In a loop that is shorter than this, on average, it saves much less."""
UNOPTIMISED_STEP = 0.7
"""What optimising saves on a step that compiled code takes by itself."""
CROSSING = 18.0
"""Going from one region to another."""
QUICK_PRICE, OPTIMISED_PRICE = 500_000.0, 1_500_000.0
"""Compiling a state."""
SMALL_JOB = 24
"""Up to so many states are optimised at once: the rest of the job is most of their price."""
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
        self.region, states, fired = region, region.states, rules.traffic.fired
        for state, place in region.code.fired:  # Perhaps in an earlier run. They keep their code.
            fired[rules.first_rule[states[state]] + place] += 1
        inside, looped = set(states), {(states[state], k) for state, k in region.code.looped}
        self.single: list[int] = []
        self.unlooped: dict[int, int] = {}
        """The rules that a kernel might take over, and how often each had fired by now."""
        self.outward: list[tuple[int, int, int]] = []
        """Each rule that leaves the region, how often it had fired, and its next state."""
        for state in states:
            first, actions = rules.first_rule[state], rules.actions(state)
            for place, rule in enumerate(rules.states[state].rules):
                if (state, place) not in looped:
                    self.single.append(first + place)
                if rule.next not in inside and not rule.events:
                    self.outward.append((first + place, fired[first + place], rule.next))
                elif actions[place].streams and (state, place) not in looped:
                    self.unlooped[first + place] = fired[first + place]
        self.single_at = _sum(fired, self.single)
        self.missed = 0
        """The steps that new kernels would have taken."""
        self.missed_at = 0
        """How often the unlooped rules had fired when that was worked out."""

    @property
    def price(self) -> float:
        """It doubles with each generation, so a region that cannot be bettered is left in peace."""
        states, code, generation = self.region
        each = OPTIMISED_PRICE if code.optimised else QUICK_PRICE
        return each * len(states) * math.exp2(1 + generation)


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
        home = _homes(region.states for region in regions)
        found = [*self._new_states(home, discount), *self._renewals(watched, home, discount)]
        return sorted(found, key=lambda job: -job.merit)

    def _new_states(self, compiled: Collection[int], discount: float) -> Iterator[CompileJob]:
        heat, price = self._traffic.heat, discount * QUICK_PRICE / INTERPRETED_STEP
        least = max(int(COLDEST_SHARE * price), 1)
        warm = [s for s, steps in enumerate(heat) if steps >= least and s not in compiled]
        # A cluster that pays has a state that pays, so begin at those and follow their rules.
        hot = [state for state in warm if heat[state] >= price]
        if _sum(heat, hot) < (len(hot) + JOB_PRICE) * price:
            return
        clusters = self._clusters(self._reached(hot, set(warm)))
        paying = [cluster for cluster in clusters if _sum(heat, cluster) >= price * len(cluster)]
        paying.sort(key=lambda cluster: -_sum(heat, cluster) / len(cluster))
        for group in _packed(paying):
            if (merit := _sum(heat, group) / (price * (len(group) + JOB_PRICE))) >= 1:
                yield CompileJob(merit, [group], len(group) <= SMALL_JOB)

    def _reached(self, first: Sequence[int], among: set[int]) -> list[int]:
        """The states of `among` that can be compiled, and that rules lead to from `first`."""
        reached, unseen = [], among.difference(waiting := list(first))
        for state in waiting:  # It grows on the way.
            if self._rules.can_compile(state):
                reached.append(state)
                nexts = unseen.intersection([rule.next for rule in self._rules.states[state].rules])
                unseen -= nexts
                waiting += nexts
        return reached

    def _renewals(
        self, watched: Sequence[_Watched], home: dict[int, int], discount: float
    ) -> Iterator[CompileJob]:
        """Regions that have rules or loops to add, belong together, or deserve optimising."""
        prices = [discount * region.price for region in watched]
        gains = [self._gain(region, price) for region, price in zip(watched, prices, strict=True)]
        fixed_price = discount * JOB_PRICE * QUICK_PRICE
        for numbers in self._neighbours(watched, home, prices, gains):
            if len(numbers) > 1:
                old = [watched[number] for number in numbers]
                groups = self._regrouped(old)
                gain = _sum(gains, numbers) + self._crossings_saved(old, groups)
                if (merit := gain / (_sum(prices, numbers) + fixed_price)) >= 1:
                    yield self._renewal(merit, old, groups, discount)
                    continue
            for number in numbers:
                old, merit = [watched[number]], gains[number] / (prices[number] + fixed_price)
                if not old[0].region.code.optimised:
                    merit = max(merit, self._merit_of_optimising(old, discount))
                if merit >= 1:
                    yield self._renewal(merit, old, [old[0].region.states], discount)

    def _neighbours(
        self,
        watched: Sequence[_Watched],
        home: dict[int, int],
        prices: Sequence[float],
        gains: Sequence[float],
    ) -> list[list[int]]:
        """Sets of regions between which so much time is lost that regrouping them might pay."""
        # A region that is due anyway, or has been joined to another, adds nothing to a price.
        unpaid = [max(price - gain, 0) for price, gain in zip(prices, gains, strict=True)]
        together = Partition({k: len(each.region.states) for k, each in enumerate(watched)})
        for (one, other), lost in self._crossings(watched, home).most_common():
            if lost > unpaid[one] + unpaid[other] and together.join(one, other, MAX_JOINED):
                unpaid[one] = unpaid[other] = 0
        return together.sets(range(len(watched)))

    def _regrouped(self, old: Sequence[_Watched]) -> list[list[int]]:
        return _packed(self._clusters([state for each in old for state in each.region.states]))

    def _crossings_saved(self, old: Sequence[_Watched], groups: Sequence[list[int]]) -> float:
        """A set of states that is too large for one region has to be cut somewhere."""
        before, after = _homes(each.region.states for each in old), _homes(groups)
        return CROSSING * sum(
            times * ((before[source] != before[target]) - (after[source] != after[target]))
            for times, source, target in self._links(before)
        )

    def _renewal(
        self, merit: float, old: Sequence[_Watched], groups: list[list[int]], discount: float
    ) -> CompileJob:
        generation = 1 + max(watched.region.generation for watched in old)
        is_small = sum(map(len, groups)) <= SMALL_JOB
        was_optimised = len(groups) == 1 and all(each.region.code.optimised for each in old)
        optimise = is_small or was_optimised or self._merit_of_optimising(old, discount) >= 1
        return CompileJob(merit, groups, optimise, generation)

    def _merit_of_optimising(self, regions: Sequence[_Watched], discount: float) -> float:
        """New hot states have to wait for it, so no job optimises more than a region's worth."""
        states = sum(len(watched.region.states) for watched in regions)
        steps = sum(_sum(self._traffic.fired, each.single) - each.single_at for each in regions)
        price = discount * OPTIMISED_PRICE * (JOB_PRICE + states)
        return steps * UNOPTIMISED_STEP / price if states <= MAX_REGION else 0

    def _gain(self, watched: _Watched, price: float) -> float:
        """The time lost on rules that were rare and loops that were short at compiling."""
        fired, states = self._traffic.fired, watched.region.states
        steps = _sum(fired, watched.unlooped) - sum(watched.unlooped.values())
        # Looking for loops takes time, so wait until the traffic may have changed.
        if (
            steps > 1.5 * watched.missed_at
            and (steps - watched.missed_at) * SINGLE_STEP > price / 2
        ):
            loops = find_loops(self._rules, self._rules.edges(states))
            edges = (edge for loop in loops if loop.trip > WORTHWHILE_TRIP for edge in loop.edges)
            numbers = {self._rules.first_rule[edge.state] + edge.place for edge in edges}
            watched.missed = sum(
                fired[k] - watched.unlooped[k] for k in numbers & watched.unlooped.keys()
            )
            watched.missed_at = steps
        return _sum(self._traffic.heat, states) * INTERPRETED_STEP + watched.missed * SINGLE_STEP

    def _crossings(
        self, watched: Sequence[_Watched], home: dict[int, int]
    ) -> Counter[tuple[int, int]]:
        """The time lost between each two regions."""
        lost: Counter[tuple[int, int]] = Counter()
        for one, region in enumerate(watched):
            for rule, before, target in region.outward:
                if (times := self._traffic.fired[rule] - before) and target in home:
                    other = home[target]
                    lost[min(one, other), max(one, other)] += int(times * CROSSING)
        return lost

    def _clusters(self, states: Sequence[int]) -> list[list[int]]:
        """Split `states` into sets that fit a region, so that the heaviest rules stay inside."""
        together = Partition()
        for _, source, target in sorted(self._links(set(states)), reverse=True):
            together.join(source, target, MAX_REGION)
        return together.sets(sorted(states))

    def _links(self, states: Collection[int]) -> list[tuple[int, int, int]]:
        """How often each rule among `states` has fired, its state and its next state."""
        fired, rules = self._traffic.fired, self._rules
        return [
            (fired[number], state, rule.next)
            for state in states
            for number, rule in enumerate(rules.states[state].rules, rules.first_rule[state])
            if fired[number] and rule.next != state and rule.next in states and not rule.events
        ]


def _homes(groups: Iterable[Iterable[int]]) -> dict[int, int]:
    return {state: number for number, states in enumerate(groups) for state in states}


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
