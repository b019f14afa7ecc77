"""Chooses which states to compile, and which of them together."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from tapesim.engines.native.cases import Cases
from tapesim.engines.native.edges import Traffic, edges_from
from tapesim.engines.native.graphs import Partition
from tapesim.engines.native.loops import find_loops
from tapesim.engines.run import RuleIndex
from tapesim.machine.table import Machine, Rule

MAX_REGION = 160
"""States in one function. LLVM cannot be interrupted, and slows down on larger ones."""
MIN_HEAT = 200
"""A state that has been interpreted less often stays so."""
STEPS_PER_STATE = 4000
"""Compiling waits until it would have saved this many interpreted steps for each state."""
STEPS_PER_COMPILED_STATE = 10_000
"""The same, for compiling a region again."""
CROSSING = 3
"""What going from one region to another costs, in interpreted steps."""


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


def revise(
    machine: Machine, regions: Sequence[Region], traffic: Traffic, heat: Traffic, recent: Traffic
) -> Change | None:
    """What to compile now, if that is worth while.

    `traffic` estimates how often each rule has ever fired, `recent` how often since the last
    change, and `heat` counts those of the recent steps that were left to the interpreter.
    """
    home = {state: number for number, region in enumerate(regions) for state in region.states}
    state_heat: Counter[int] = Counter()
    for (state, place), count in heat.fired.items():
        if not machine.states[state].rules[place].events:
            state_heat[state] += count
    fresh = {
        state
        for state, count in state_heat.items()
        if count >= MIN_HEAT and state not in home and not Cases(machine, [state]).too_many
    }
    gains: Counter[int] = Counter()
    for state, count in state_heat.items():
        if state in home:
            gains[home[state]] += count
    for index, count in recent.fired.items():
        source, target = index[0], _rule(machine, index).next
        if home.get(source) != home.get(target) and not _rule(machine, index).events:
            for near, far in ((source, target), (target, source)):
                if near in home and (far in fresh or far in home):
                    gains[home[near]] += CROSSING * count
    for number, region in enumerate(regions):
        gains[number] += _missed_loops(machine, region, traffic, recent)

    stale = {
        n for n, r in enumerate(regions) if gains[n] >= STEPS_PER_COMPILED_STATE * len(r.states)
    }
    states = fresh.union(*(regions[number].states for number in stale))
    gain = sum(state_heat[state] for state in fresh) + sum(gains[number] for number in stale)
    if not states or gain < STEPS_PER_STATE * len(states):
        return None
    kept = [region for number, region in enumerate(regions) if number not in stale]
    return Change(kept, group(machine, states, traffic))


def group(machine: Machine, states: Collection[int], traffic: Traffic) -> list[list[int]]:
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
        if roomy := next((g for g in groups if len(g) + len(cluster) <= MAX_REGION), None):
            roomy += cluster
        else:
            groups.append(cluster)
    return groups


def doors(machine: Machine, states: Iterable[int], traffic: Traffic) -> set[int]:
    """Where a run is known to arrive other than by the compiled rules of `states`."""
    inside = set(states)
    rules = ((index[0], _rule(machine, index)) for index in traffic.fired)
    return {rule.next for state, rule in rules if state not in inside or rule.events}


def _rule(machine: Machine, index: RuleIndex) -> Rule:
    return machine.states[index[0]].rules[index[1]]


def _missed_loops(machine: Machine, region: Region, traffic: Traffic, recent: Traffic) -> int:
    """What loops that have since grown long cost a step at a time, in interpreted steps."""
    loops = find_loops(machine, edges_from(machine, region.states, traffic))
    missed = set().union(*(loop.rules for loop in loops if loop.trip > 8)) - set(region.looped)
    steps = sum(recent.fired.get(index, 0) for index in missed)
    return steps // 10 if 100 * steps > sum(recent.fired.values()) else 0
