"""Turns named states and symbols into a table, within the limits."""

import re
from collections.abc import Hashable, Iterable, Iterator

from tapesim.formats.errors import malformed, printable
from tapesim.formats.limits import MAX_RULES, MAX_STATES, MAX_SYMBOLS
from tapesim.machine.errors import InputError, warn
from tapesim.machine.table import Machine, Rule, State

_MAX_WARNINGS = 10


class TableBuilder:
    """States and symbols get their indices in the order in which they are first named."""

    def __init__(self, file: str, blank: str) -> None:
        self.file = file
        self.line = 1
        """Where the reader is, for messages."""
        self.symbols = {blank: 0}
        self._states: dict[Hashable, int] = {}
        self._names: list[str] = []
        self._rules: list[list[Rule]] = []
        self._rule_count = 0
        self._warnings = 0

    def lines(self, text: str, comment: str) -> Iterator[str]:
        """The lines that say something, without comments. `self.line` follows them."""
        line, counted = 1, 0
        for match in re.finditer(rf"^[^\S\n]*+(?!{re.escape(comment)})\S.*", text, re.MULTILINE):
            line, counted = line + text.count("\n", counted, match.start()), match.start()
            self.line = line
            yield match[0].partition(comment)[0].strip()

    def warn(self, message: str) -> None:
        self._warnings += 1
        if self._warnings <= _MAX_WARNINGS:
            warn(f"{self.file}, line {self.line}: {message}")

    def error(self, expected: str, found: str | None = None) -> InputError:
        return malformed(self.file, self.line, expected, found)

    def symbol(self, symbol: str) -> int:
        index = self.symbols.setdefault(symbol, len(self.symbols))
        if index >= MAX_SYMBOLS:
            raise self.error(f"at most {MAX_SYMBOLS} symbols, with the blank and the input's")
        return index

    def add_symbols(self, symbols: Iterable[str]) -> None:
        for symbol in sorted(set(symbols)):
            self.symbol(symbol)

    def state(self, key: Hashable, name: str | None = None) -> int:
        index = self._states.setdefault(key, len(self._states))
        if index == len(self._names):
            if index >= MAX_STATES:
                raise self.error(f"at most {MAX_STATES:,} states")
            self._names.append(printable(str(key) if name is None else name))
            self._rules.append([])
        return index

    def name(self, state: int) -> str:
        return self._names[state]

    def add(self, state: int, rule: Rule) -> None:
        self._rule_count += 1
        if self._rule_count > MAX_RULES:
            raise self.error(f"at most {MAX_RULES:,} rules")
        self._rules[state].append(rule)

    def machine(self, tapes: int, start: int, accepting: Iterable[int] | None) -> Machine:
        states = tuple(map(State, self._names, map(tuple, self._rules)))
        verdict = None if accepting is None else frozenset(accepting)
        return Machine(tapes, tuple(self.symbols), states, start, verdict)
