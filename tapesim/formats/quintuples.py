"""Rules written `state read write move next`, as in Morphett's format and the #Q format."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from tapesim.formats.builder import TableBuilder
from tapesim.formats.limits import MAX_RULES
from tapesim.machine.table import Location, Rule

ANY = "*"
COMMENT = ";"
RULE_LINE = re.compile(r"^[^\S\n]*+(?:[^\s;]++[^\S\n]++){3}[lrLR*]++[^\S\n]++[^\s;]", re.MULTILINE)
_MOVES = {"l": -1, "*": 0, "r": 1}
_BREAKPOINT = "!"


class Quintuple(NamedTuple):
    state: str
    read: str
    write: str
    move: str
    next: str
    line: int

    @property
    def priority(self) -> tuple[bool, int]:
        """The lowest wins: a state's own rules before those for any state, then fewest stars."""
        return self.state == ANY, self.read.count(ANY)


def parse(line: str, tapes: int, table: TableBuilder) -> Quintuple:
    fields = line.split(maxsplit=6)
    if len(fields) < 5 or fields[5:] not in ([], [_BREAKPOINT]):
        raise table.error("a rule 'state read write move next'", line)
    state, read, write, move, after = fields[:5]
    for what, field in (("read", read), ("write", write), ("move", move)):
        if len(field) != tapes:
            characters = "one character" if tapes == 1 else f"{tapes} characters, one a tape,"
            raise table.error(f"{characters} to {what}", field)
    if not set(move.lower()) <= _MOVES.keys():
        raise table.error("a move: l, r or *", move)
    return Quintuple(state, read, write, move.lower(), after, table.line)


def add_states(
    table: TableBuilder,
    start: str,
    quintuples: Iterable[Quintuple],
    stops: Callable[[str], bool],
    when_stuck: str | None = None,
) -> dict[str, int]:
    """Fill `table`, and return each state's index.

    A state that `stops` gets no rules. With `when_stuck`, finding no rule is a step to that state.
    """
    own: dict[str, list[Quintuple]] = defaultdict(list)
    first_named = {start: 1}
    for quintuple in quintuples:
        own[quintuple.state].append(quintuple)
        for name in (quintuple.state, quintuple.next):
            if name != ANY:
                first_named.setdefault(name, quintuple.line)
    states = {}
    for name, table.line in first_named.items():
        states[name] = table.state(name)
    if len(own[ANY]) * len(states) > MAX_RULES:
        raise table.error(f"at most {MAX_RULES:,} rules, with those for * in every state")
    for name, state in states.items():
        if stops(name):
            continue
        rules = sorted(own[name] + own[ANY], key=lambda rule: rule.priority)
        if when_stuck and not any(rule.read == ANY for rule in rules):
            rules.append(Quintuple(name, ANY, ANY, ANY, when_stuck, first_named[name]))
        for _, read, write, move, after, table.line in rules:
            rule = Rule(
                _symbols(read, table),
                _symbols(write, table),
                tuple(_MOVES[letter] for letter in move),
                state if after == ANY else table.state(after),
                origin=(Location(table.name(state), table.file, table.line),),
            )
            table.add(state, rule)
    return states


def _symbols(row: str, table: TableBuilder) -> tuple[int | None, ...]:
    return tuple(None if symbol == ANY else table.symbol(symbol) for symbol in row)
