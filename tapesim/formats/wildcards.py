"""Tables without wildcards, for the formats that have none."""

from collections.abc import Collection, Iterator
from functools import cache

import attrs

from tapesim.formats.limits import MAX_RULES
from tapesim.machine.errors import InputError
from tapesim.machine.table import Machine, Rule, State

Reading = tuple[int, tuple[int, ...]]
"""A state and the symbols under the heads."""

_Patterns = frozenset[tuple[int | None, ...]]


def concrete_rules(machine: Machine, state: State) -> Iterator[Rule]:
    """One rule without wildcards for each reading on which `state` takes a step."""

    def below(symbols: tuple[int, ...], rules: list[Rule]) -> Iterator[Rule]:
        tape = len(symbols)
        if tape == machine.tapes:
            yield _fixed(rules[0], symbols)
            return
        named = {rule.read[tape] for rule in rules}
        for symbol in range(len(machine.alphabet)):
            if None in named or symbol in named:
                matching = [rule for rule in rules if rule.read[tape] in (None, symbol)]
                yield from below((*symbols, symbol), matching)

    return below((), list(state.rules))


def full_sizes(machine: Machine) -> list[int]:
    """How many rules each state has without wildcards, counted without listing them."""
    symbols = len(machine.alphabet)

    @cache
    def matched(patterns: _Patterns) -> int:
        if not patterns:
            return 0
        if not any(None in pattern for pattern in patterns):
            return len(patterns)
        tapes = len(next(iter(patterns)))
        if (None,) * tapes in patterns:
            return int(symbols**tapes)

        def after(symbol: int | None) -> int:
            return matched(frozenset(p[1:] for p in patterns if p[0] in (None, symbol)))

        named = {pattern[0] for pattern in patterns} - {None}
        return sum(map(after, named)) + (symbols - len(named)) * after(None)

    return [matched(frozenset(rule.read for rule in state.rules)) for state in machine.states]


def require_listable(machine: Machine, target: str) -> None:
    if (size := sum(full_sizes(machine))) > MAX_RULES:
        raise InputError(
            f"{target} has no wildcards, so the full table would have {size:,} rules, and the "
            f"limit is {MAX_RULES:,}. Give inputs (--for, or used_on= in Python) to "
            "export only the rules that they use, marked as partial"
        )


def restrict(machine: Machine, used: Collection[Reading], *, keep_wildcards: bool) -> Machine:
    """The part of `machine` that fires on the readings in `used`.

    Without wildcards it halts on any other reading. With them it might take a wrong rule
    instead, so they are kept only for drawings.
    """
    fired: dict[int, dict[Rule, None]] = {machine.start: {}}
    for state, symbols in sorted(used):
        rule = next(
            rule
            for rule in machine.states[state].rules
            if all(want in (None, have) for want, have in zip(rule.read, symbols, strict=True))
        )
        fired.setdefault(state, {})[rule if keep_wildcards else _fixed(rule, symbols)] = None
        fired.setdefault(rule.next, {})
    place = {state: index for index, state in enumerate(sorted(fired))}
    states = tuple(
        State(machine.states[old].name, tuple(r._replace(next=place[r.next]) for r in fired[old]))
        for old in place
    )
    accepting = machine.accepting and frozenset(place[s] for s in machine.accepting if s in place)
    return attrs.evolve(machine, states=states, start=place[machine.start], accepting=accepting)


def _fixed(rule: Rule, symbols: tuple[int, ...]) -> Rule:
    write = tuple(old if new is None else new for old, new in zip(symbols, rule.write, strict=True))
    return Rule(symbols, write, rule.move, rule.next, rule.events, rule.origin)
