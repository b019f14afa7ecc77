"""Finds where a file allows two different steps. Its table always takes the first."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple

import attrs

from tapesim.machine.table import Machine, Rule, State


class Choice(NamedTuple):
    """On the symbols `read`, a state's rule number `place` fires, though `rival` matches too."""

    state: int
    place: int
    read: tuple[int | None, ...]
    rival: Rule


def find_choices(machine: Machine, priority: Callable[[Rule], Hashable]) -> list[Choice]:
    """Rules of different `priority` are no choice, since the format says which of them wins."""
    found: list[Choice] = []
    for index, state in enumerate(machine.states):
        groups: dict[Hashable, dict[object, int]] = defaultdict(dict)
        for place, rule in enumerate(state.rules):
            groups[priority(rule)].setdefault(rule[:4], place)
        for group in groups.values():
            found += _choices_among(index, state, list(group.values()))
    return found


def _choices_among(index: int, state: State, places: list[int]) -> Iterator[Choice]:
    rules = [state.rules[place] for place in places]
    # Bit k is set if rule k reads that symbol on that tape. This spares comparing every pair.
    readers: dict[tuple[int, int | None], int] = defaultdict(int)
    for bit, rule in enumerate(rules):
        for key in enumerate(rule.read):
            readers[key] |= 1 << bit
    for bit, rule in enumerate(rules):
        rivals = (1 << len(rules)) - (2 << bit)
        for tape, symbol in enumerate(rule.read):
            if symbol is not None:
                rivals &= readers[tape, symbol] | readers[tape, None]
        while rivals:
            rival = rules[(rivals & -rivals).bit_length() - 1]
            rivals &= rivals - 1
            both = _filled(rule.read, rival.read)
            if _effect(rule, both) != _effect(rival, both):
                yield Choice(index, places[bit], both, rival)
                if both == rule.read:
                    break


def _filled(row: Sequence[int | None], others: Sequence[int | None]) -> tuple[int | None, ...]:
    return tuple(other if own is None else own for own, other in zip(row, others, strict=True))


def _effect(rule: Rule, read: Sequence[int | None]) -> object:
    return _filled(rule.write, read), rule.move, rule.next


def halting_at(machine: Machine, choices: Sequence[Choice]) -> Machine:
    """`machine`, except that on meeting `choices[k]` it steps to its k-th extra state and halts."""
    traps: dict[tuple[int, int], list[Rule]] = defaultdict(list)
    keep, stay = (None,) * machine.tapes, (0,) * machine.tapes
    for extra, choice in enumerate(choices, len(machine.states)):
        traps[choice.state, choice.place].append(Rule(choice.read, keep, stay, extra))
    states = []
    for index, state in enumerate(machine.states):
        rules: list[Rule] = []
        for place, rule in enumerate(state.rules):
            rules += (*traps.get((index, place), ()), rule)
        states.append(State(state.name, tuple(rules)))
    return attrs.evolve(machine, states=(*states, *[State("choice", ())] * len(choices)))


def describe(machine: Machine, choice: Choice) -> str:
    state = machine.states[choice.state]
    taken, other = (rule.origin[-1].line for rule in (state.rules[choice.place], choice.rival))
    rules = f"the rules on lines {taken} and {other}" if taken != other else "two rules"
    return f"state {state.name} has a choice between {rules}"
