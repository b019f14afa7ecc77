"""Works out, without running a machine, which symbols may be under its heads in each state."""

from collections.abc import Collection, Sequence
from functools import cache

from tapesim.machine.table import Machine

Pattern = tuple[int | None, ...]
Possible = tuple[frozenset[int], ...]
"""For each tape, the symbols that may be under its head."""


def possible_symbols(machine: Machine, input_symbols: Collection[int]) -> dict[int, Possible]:
    """For each state that may be reached on an input of `input_symbols` on the first tape.

    A head that stays reads what it left there. One that moves may read anything that its tape
    ever holds. So the sets may be too large, but never too small.
    """
    held = [frozenset({0, *input_symbols})] + [frozenset({0})] * (machine.tapes - 1)
    possible = {machine.start: tuple(held)}
    firing = cache(_firing)
    waiting = {machine.start}
    while waiting:
        state = waiting.pop()
        rules = machine.states[state].rules
        for place, read in firing(tuple(rule.read for rule in rules), possible[state]).items():
            rule, after = rules[place], []
            for tape, (write, move) in enumerate(zip(rule.write, rule.move, strict=True)):
                left = read[tape] if write is None else frozenset({write})
                if not left <= held[tape]:
                    held[tape] |= left
                    waiting.update(possible)
                after.append(held[tape] if move else left)
            merged = _union(after, possible.get(rule.next, after))
            if merged != possible.get(rule.next):
                possible[rule.next] = merged
                waiting.add(rule.next)
    return possible


def may_match(read: Pattern, possible: Possible) -> bool:
    return all(s is None or s in symbols for s, symbols in zip(read, possible, strict=True))


def _firing(patterns: tuple[Pattern, ...], possible: Possible) -> dict[int, Possible]:
    """The symbols on which each rule may be the first to match."""
    fired: dict[int, Possible] = {}
    waiting = [possible]
    while waiting:
        part = waiting.pop()
        place = next((k for k, read in enumerate(patterns) if may_match(read, part)), None)
        if place is None:
            continue
        # Cut off what this rule does not match, a tape at a time, for the later rules.
        for tape, symbol in enumerate(patterns[place]):
            if symbol is not None and (others := part[tape] - {symbol}):
                waiting.append((*part[:tape], others, *part[tape + 1 :]))
                part = (*part[:tape], frozenset({symbol}), *part[tape + 1 :])
        fired[place] = _union(part, fired.get(place, part))
    return fired


def _union(these: Sequence[frozenset[int]], those: Sequence[frozenset[int]]) -> Possible:
    return tuple(map(frozenset.union, these, those))
