"""Keeps a machine's code on disk, and finds it again in a machine that has been edited.

Such code depends only on its own states' rules, so it serves any machine that has those
rules. States' names say where to look for them; a digest of the rules decides.
"""

import hashlib
import pickle
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from tapesim.engines.native import cache
from tapesim.engines.native.linking import Loop, Region
from tapesim.engines.native.reviews import Work
from tapesim.engines.native.rules import RuleGraph
from tapesim.machine.table import Machine

RECENT = "recent machines"
MAX_RECENT = 8
"""A new machine looks for regions in so many of those last used."""

StateName = tuple[str, int]
"""A state's name, and how many states before it have the same."""


class _Piece(NamedTuple):
    part: Region | Loop
    digest: bytes
    names: list[StateName]


class CodeStore:
    def __init__(
        self, machine: Machine, rules: RuleGraph, with_events: Sequence[int], counting: bool
    ) -> None:
        self._rules = rules
        self._key = repr((machine.fingerprint, with_events, counting))
        self._is_portable = not counting  # Code that counts rules has their numbers in it.
        self._digests: dict[tuple[int, ...], bytes] = {}

    def load(self) -> tuple[list[Region | Loop], Work | None]:
        """Code for this machine, and how far it has settled, or None if it is borrowed."""
        pieces, settled = _read(self._key)
        if pieces:
            self._digests |= {tuple(piece.part.states): piece.digest for piece in pieces}
            self._note_use()
            return [piece.part for piece in pieces], settled
        return list(self._borrow()) if self._is_portable else [], None

    def save(self, parts: Sequence[Region | Loop], settled: Work) -> None:
        pieces = [
            _Piece(part, self._digest(part.states), [self._names[state] for state in part.states])
            for part in parts
        ]
        cache.write(self._key, pickle.dumps((pieces, settled)))
        self._note_use()

    def _borrow(self) -> Iterator[Region | Loop]:
        taken: set[int] = set()
        for key in _recent():
            for part, digest, names in _read(key)[0]:
                states = [self._states_by_name.get(name, -1) for name in names]
                if -1 not in states and taken.isdisjoint(states) and self._digest(states) == digest:
                    taken.update(states)
                    yield part._replace(states=states)

    def _digest(self, states: Sequence[int]) -> bytes:
        """Covers all that their code depends on."""
        if (key := tuple(states)) not in self._digests:
            rules, own = self._rules, {state: number for number, state in enumerate(states)}
            actions = [[action.text for action in rules.actions(state)] for state in states]
            nexts = [own.get(rule.next) for state in states for rule in rules.states[state].rules]
            text = repr((rules.symbols, actions, nexts))
            self._digests[key] = hashlib.sha256(text.encode()).digest()
        return self._digests[key]

    @cached_property
    def _names(self) -> list[StateName]:
        seen: Counter[str] = Counter()
        names = []
        for name, _ in self._rules.states:
            names.append((name, seen.get(name, 0)))
            seen[name] = names[-1][1] + 1
        return names

    @cached_property
    def _states_by_name(self) -> dict[StateName, int]:
        return {name: state for state, name in enumerate(self._names)}

    def _note_use(self) -> None:
        """Two processes may do this at once, and one's note be lost. That only costs time."""
        if self._is_portable and (recent := _recent())[:1] != [self._key]:
            others = [key for key in recent if key != self._key]
            cache.write(RECENT, pickle.dumps([self._key, *others][:MAX_RECENT]))


def _read(key: str) -> tuple[list[_Piece], Work]:
    stored = cache.read(key)
    return pickle.loads(stored) if stored else ([], Work())


def _recent() -> list[str]:
    stored = cache.read(RECENT)
    return pickle.loads(stored) if stored else []
