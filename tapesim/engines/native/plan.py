"""Chooses which states to compile, and which of them together.

Gains and prices are in interpreted steps.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from tapesim.engines.native.cases import Cases
from tapesim.engines.native.edges import Traffic, edges_from
from tapesim.engines.native.graphs import Partition
from tapesim.engines.native.loops import find_loops
from tapesim.engines.run import RuleIndex
from tapesim.machine.table import Machine, Rule

MAX_REGION = 200
"""States in one function. LLVM cannot be interrupted, and slows down on larger ones."""
MIN_HEAT = 100
"""A state that has been interpreted less often stays so."""
COLD_SHARE = 0.002
"""So do the coldest states, up to this share of the interpreted steps."""
REPEAT_PRICE = 4
"""Compiling a state again must gain this many times more than compiling a new one."""
CROSSING = 2
"""What it costs to go from one region to another."""
SCALAR_STEPS = 8
"""So many compiled steps, taken one at a time, cost as much as one interpreted step."""


class Region(NamedTuple):
    states: list[int]
    entries: list[int]
    looped: list[RuleIndex]
    """The rules that run a vector at a time."""
    code: bytes


class Change(NamedTuple):
    kept: list[Region]
    groups: list[list[int]]
    """The states of each region to compile."""


class Evidence(NamedTuple):
    ever: Traffic
    recent: Traffic
    """Since the code last changed."""
    heat: Traffic
    """Those of the recent steps that were left to the interpreter."""


def price_of_state(steps: int) -> int:
    """What compiling a state must have been worth so far, in a run that has taken `steps`.

    The true price is some 200,000. But the longer a run has been, the longer it will go on.
    """
    return min(max((1 << 36) // (steps + 1), 3000), 200_000)


def revise(
    machine: Machine, regions: Sequence[Region], evidence: Evidence, price: int
) -> Change | None:
    """What to compile now, if that is worth `price` for each state."""
    home = _homes(region.states for region in regions)
    heat: Counter[int] = Counter()
    for index, count in evidence.heat.fired.items():
        if not _rule(machine, index).events:
            heat[index[0]] += count
    fresh = _hot_states(machine, Counter({s: count for s, count in heat.items() if s not in home}))
    if sum(heat[state] for state in fresh) < price * len(fresh):
        fresh = set()

    # What compiling each region again would gain, and the most that regrouping could.
    prices = [REPEAT_PRICE * price * len(region.states) for region in regions]
    gains = [
        sum(heat[state] for state in region.states) + _missed_loops(machine, region, evidence, cost)
        for region, cost in zip(regions, prices, strict=True)
    ]
    before = home | dict.fromkeys(fresh, len(regions))
    crossings = _crossings(machine, before, evidence.recent)
    for hoped in (crossings, Counter[int]()):
        stale = [n for n, cost in enumerate(prices) if gains[n] + hoped[n] >= cost]
        groups = _group(machine, fresh.union(*(regions[n].states for n in stale)), evidence.ever)
        kept = [region for number, region in enumerate(regions) if number not in stale]
        after = _homes([*(region.states for region in kept), *groups])
        saved = (crossings.total() - _crossings(machine, after, evidence.recent).total()) // 2
        if not hoped or saved + sum(gains[n] - prices[n] for n in stale) >= 0:
            break
    return Change(kept, groups) if groups else None


def doors(machine: Machine, states: Iterable[int], traffic: Traffic) -> set[int]:
    """Where a run is known to arrive other than by the compiled rules of `states`."""
    inside = set(states)
    rules = ((index[0], _rule(machine, index)) for index in traffic.fired)
    return {rule.next for state, rule in rules if state not in inside or rule.events}


def _rule(machine: Machine, index: RuleIndex) -> Rule:
    return machine.states[index[0]].rules[index[1]]


def _homes(groups: Iterable[Iterable[int]]) -> dict[int, int]:
    return {state: number for number, states in enumerate(groups) for state in states}


def _hot_states(machine: Machine, heat: Counter[int]) -> set[int]:
    hot: set[int] = set()
    wanted = (1 - COLD_SHARE) * heat.total()
    for state, count in heat.most_common():
        if wanted <= 0 or count < MIN_HEAT:
            break
        wanted -= count
        if not Cases(machine, [state]).too_many:
            hot.add(state)
    return hot


def _crossings(machine: Machine, home: Mapping[int, int], traffic: Traffic) -> Counter[int]:
    """The cost of the steps into and out of each region."""
    costs: Counter[int] = Counter()
    for index, count in traffic.fired.items():
        rule = _rule(machine, index)
        source, target = home.get(index[0]), home.get(rule.next)
        if source is not None and target is not None and source != target and not rule.events:
            costs[source] += CROSSING * count
            costs[target] += CROSSING * count
    return costs


def _missed_loops(machine: Machine, region: Region, evidence: Evidence, price: int) -> int:
    """The cost of loops that were short when the region was compiled, and have grown."""
    looped = set(region.looped)
    edges = edges_from(machine, region.states, evidence.recent)
    single = {(e.state, e.place): e.weight for e in edges if (e.state, e.place) not in looped}
    if sum(single.values()) // SCALAR_STEPS < price // 2:
        return 0  # Looking for loops takes time.
    loops = find_loops(machine, edges_from(machine, region.states, evidence.ever))
    missed = (single.get(rule, 0) for loop in loops if loop.trip > 8 for rule in loop.rules)
    return sum(missed) // SCALAR_STEPS


def _group(machine: Machine, states: Collection[int], traffic: Traffic) -> list[list[int]]:
    """Split `states` into regions, so that the heaviest rules stay inside them."""
    together = Partition()
    for edge in edges_from(machine, sorted(states), traffic):
        source, target = edge.state, edge.rule.next
        fits = together.size(source) + together.size(target) <= MAX_REGION
        if edge.weight and target in states and fits:
            together.join(source, target)
    clusters: dict[int, list[int]] = defaultdict(list)
    for state in sorted(states):
        clusters[together.find(state)].append(state)
    groups: list[list[int]] = []
    for cluster in sorted(clusters.values(), key=len, reverse=True):
        if roomy := next((g for g in groups if len(g) + len(cluster) <= MAX_REGION // 4), None):
            roomy += cluster
        else:
            groups.append(cluster)
    return groups
