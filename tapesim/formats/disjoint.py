"""Rewrites a state's rules so that no two match the same symbols, as JFLAP 7.1 needs.

"Read 1, else anything" must become a rule for each symbol, and a state that does so on four
tapes needs a rule for each combination. So wildcards are kept wherever they can be, and symbols
that cannot be under a head are left out.
"""

from collections.abc import Collection, Iterator
from functools import cache

from tapesim.formats.reachable import Pattern, Possible, may_match, possible_symbols
from tapesim.machine.table import Machine, Rule

_Candidates = tuple[tuple[Pattern, int], ...]
"""Patterns in order of priority, each with the number of its rule."""


class DisjointRules:
    """With `input_symbols`, the rules hold only for an input of those on the first tape."""

    def __init__(self, machine: Machine, input_symbols: Collection[int] | None = None) -> None:
        self._machine = machine
        if input_symbols is None:
            anything = (frozenset(range(len(machine.alphabet))),) * machine.tapes
            self._possible = dict.fromkeys(range(len(machine.states)), anything)
        else:
            self._possible = possible_symbols(machine, input_symbols)
        self._best_split = cache(self._find_best_split)

    def count(self) -> int:
        return sum(self._best_split(*self._question(state))[0] for state in self._possible)

    def of_state(self, state: int) -> Iterator[tuple[Pattern, Rule]]:
        """Each new pattern, with the rule that fires on it."""
        if state not in self._possible:
            return
        candidates, possible = self._question(state)
        waiting: list[tuple[Pattern, _Candidates]] = [((None,) * len(possible), candidates)]
        while waiting:
            read, candidates = waiting.pop()
            count, tape = self._best_split(candidates, possible)
            if tape is not None:
                for symbol in sorted(possible[tape], reverse=True):
                    waiting.append((_with(read, tape, symbol), _given(candidates, tape, symbol)))
            elif count:
                yield read, self._machine.states[state].rules[candidates[0][1]]

    def _question(self, state: int) -> tuple[_Candidates, Possible]:
        rules, possible = self._machine.states[state].rules, self._possible[state]
        live = [(r.read, place) for place, r in enumerate(rules) if may_match(r.read, possible)]
        return tuple(live), possible

    def _find_best_split(
        self, candidates: _Candidates, possible: Possible
    ) -> tuple[int, int | None]:
        """The fewest rules that will do, and the tape whose symbols to list first, if any."""
        if not candidates:
            return 0, None
        tested = [tape for tape, symbol in enumerate(candidates[0][0]) if symbol is not None]
        if not tested:
            return 1, None
        # The order makes no difference among the tapes that every rule tests.
        always = [tape for tape in tested if all(read[tape] is not None for read, _ in candidates)]

        def count(tape: int) -> int:
            parts = (_given(candidates, tape, symbol) for symbol in possible[tape])
            return sum(self._best_split(part, possible)[0] for part in parts)

        return min((count(tape), tape) for tape in always[:1] or tested)


def _with(read: Pattern, tape: int, symbol: int | None) -> Pattern:
    return (*read[:tape], symbol, *read[tape + 1 :])


def _given(candidates: _Candidates, tape: int, symbol: int) -> _Candidates:
    """What is left to test once `tape` is known to read `symbol`."""
    return tuple((_with(r, tape, None), k) for r, k in candidates if r[tape] in (None, symbol))
