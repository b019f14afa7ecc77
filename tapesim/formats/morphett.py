"""The format of Anthony Morphett's simulator: one tape, and one rule a line.

A rule is `state read write move next`, with the moves `l`, `r` and `*`. `;` begins a comment, `_`
is the blank, and a breakpoint `!` is passed over. `*` matches any state or symbol; as the symbol to
write or the next state it means no change. Rules are tried in this order: state and symbol, state
and `*`, `*` and symbol, `*` and `*`. Of two equal rules the last wins.

A run starts in the state `0`, or in that of the first rule if none begins there. It halts in a
state whose name begins with `halt`, and `accept` or `reject` in that name is the verdict. Finding
no rule is one step, as on the site. A comment `$INITIAL_TAPE: text` gives the file's own input.
A title or a `//` comment is passed over with a warning, but a damaged rule is refused.
"""

import re

from tapesim.formats import quintuples
from tapesim.formats.builder import TableBuilder
from tapesim.formats.errors import quoted
from tapesim.formats.limits import MAX_RULES, require_at_most
from tapesim.formats.loaded import Loaded
from tapesim.formats.quintuples import ANY, Quintuple
from tapesim.machine.errors import warn

BLANK = "_"
START = "0"
STUCK = "halt (no rule)"
_RULE = re.compile(r"^[^\S\n]*+[^\s;]++(?:[^\S\n]++[^\s;]){2}[^\S\n]++[lrLR*][^\S\n]++[^\s;]", re.M)
_OWN_INPUT = re.compile(r"\$INITIAL_TAPE:? *(.*)")


def recognises(text: str) -> bool:
    """Prose may quote a rule or two, so they must be a third of the lines."""
    lines = re.findall(r"^[^\S\n]*+(?!//)[^\s;#]", text, re.MULTILINE)
    return 3 * len(_RULE.findall(text)) >= max(len(lines), 1)


def read(text: str, file: str, symbols: str = "") -> Loaded:
    require_at_most(MAX_RULES, "rules", quintuples.RULE_LINE, text, file)
    table = TableBuilder(file, BLANK)
    rules = _rules(text, table)
    start = _first_state(rules, file)
    states = quintuples.add_states(table, start, rules, _halts, when_stuck=STUCK)
    own_input = match[1].rstrip() if (match := _OWN_INPUT.search(text)) else ""
    table.add_symbols(set(symbols + own_input) - {ANY, " "})

    def named(verdict: str) -> frozenset[int]:
        return frozenset(
            k for name, k in states.items() if _halts(name) and verdict in name.lower()
        )

    accepting, rejecting = named("accept"), named("reject")
    machine = table.machine(1, states[start], accepting if accepting or rejecting else None)
    aliases = {" ": BLANK}
    return Loaded(file, "morphett", machine, aliases, own_input, head_mark=ANY, rejecting=rejecting)


def _halts(state: str) -> bool:
    return state.lower().startswith("halt")


def _rules(text: str, table: TableBuilder) -> list[Quintuple]:
    rules: dict[tuple[str, str], Quintuple] = {}
    for line in table.lines(text, quintuples.COMMENT):
        if _is_prose(line):
            table.warn(f"{quoted(line)} is no rule, so it is passed over")
            continue
        rule = quintuples.parse(line, 1, table)
        earlier = rules.get((rule.state, rule.read), rule)
        if earlier[:5] != rule[:5]:
            table.warn(f"this rule replaces the one on line {earlier.line}")
        rules[rule.state, rule.read] = rule
    return list(rules.values())


def _is_prose(line: str) -> bool:
    """The simulator runs a file that has a title or a foreign comment, so people leave them in."""
    first, *rest = line.split(maxsplit=4)
    if _RULE.match(line):
        return False
    if first.startswith(("//", "#")) or len(rest) < 2:
        return True
    has_symbols = all(len(field) == 1 for field in rest[:2])
    has_move = len(rest) == 4 and rest[2] in "lrLR*"
    return not (has_symbols or has_move)


def _first_state(rules: list[Quintuple], file: str) -> str:
    """The simulator has a box for another first state, and a file does not keep what it held."""
    named = [rule.state for rule in rules if rule.state != ANY]
    if not named or START in named:
        return START
    warn(
        f"{file}: no rule begins in state {START}, so the run starts in {quoted(named[0])}, "
        "the state of the first rule"
    )
    return named[0]
