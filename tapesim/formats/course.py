"""The #Q format, from a university course: headers such as `#Q = {a,b}`, and one rule a line.

The headers are `#Q`, `#S`, `#G` (or `#T`) and `#F`, which are sets in braces, and `#q0`, `#B` and
`#N`. Only `#q0` is needed, and states and symbols need not be listed. Rules are as in Morphett's
format, with one character for each tape in what they read, write and move. The simulators for this
format differ, and docs/formats.md says which behaviour is followed.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from tapesim.formats import quintuples
from tapesim.formats.builder import TableBuilder
from tapesim.formats.choices import find_choices
from tapesim.formats.errors import printable, quoted
from tapesim.formats.limits import MAX_RULES, MAX_TAPES, require_at_most
from tapesim.formats.loaded import Loaded
from tapesim.formats.quintuples import ANY, Quintuple
from tapesim.machine.errors import warn

_HEADER = re.compile(r"#\s*(\w+)\s*=\s*(.*)")
_SETS = ("Q", "S", "G", "T", "F")
"""States, input symbols, tape symbols (G, or T in older files) and final states."""
_VALUES = {"q0": "one state", "B": "one character", "N": f"a number from 1 to {MAX_TAPES}"}


class _Header(NamedTuple):
    items: list[str]
    line: int


def recognises(text: str) -> bool:
    return len(set(re.findall(r"^[^\S\n]*+#[ \t]?(Q|S|G|F|q0|B|N)[ \t]*+=", text, re.M))) >= 2


def read(text: str, file: str, symbols: str = "") -> Loaded:
    require_at_most(MAX_RULES, "rules", quintuples.RULE_LINE, text, file)
    # The blank is the table's first symbol, and a file may name it after the rules.
    headers, rules = _headers_and_rules(text, TableBuilder(file, "_"))
    table = TableBuilder(file, headers["B"].items[0] if "B" in headers else "_")
    if "q0" not in headers:
        raise table.error("a header '#q0 = STATE' that names the first state")
    start = headers["q0"].items[0]
    final = dict.fromkeys(headers["F"].items) if "F" in headers else {}
    tapes = int(headers["N"].items[0]) if "N" in headers else 0
    parsed: list[Quintuple] = []
    for table.line, line in rules:
        tapes = tapes or min(len((line.split()[1:] or "?")[0]), MAX_TAPES)
        parsed.append(quintuples.parse(line, tapes, table))
    if ignored := next((rule for rule in parsed if rule.state in final), None):
        table.line = ignored.line
        table.warn(
            f"a run stops in {quoted(ignored.state)}, which is in #F, so no rule fires there"
        )
    if parsed and start not in final and not any(rule.state in (start, ANY) for rule in parsed):
        warn(f"{file}: no rule begins in {quoted(start)}, the state named by #q0")
    states = quintuples.add_states(table, start, parsed, final.__contains__)
    _add_input_symbols(table, symbols, headers.get("S"))
    accepting = [table.state(name) for name in final] if "F" in headers else None
    machine = table.machine(tapes or 1, states[start], accepting)
    priorities = {rule.line: rule.priority for rule in parsed}
    choices = find_choices(machine, lambda rule: priorities[rule.origin[0].line])
    return Loaded(file, "course", machine, choices=choices)


def _headers_and_rules(
    text: str, table: TableBuilder
) -> tuple[dict[str, _Header], list[tuple[int, str]]]:
    headers: dict[str, _Header] = {}
    rules = []
    lines = table.lines(text, quintuples.COMMENT)
    for line in lines:
        if not (match := _HEADER.match(line)) or quintuples.RULE_LINE.match(line):
            rules.append((table.line, line))
            continue
        key, value, begins = match[1], match[2], table.line
        if key in _SETS:
            items = _set(key, value, lines, table)
        elif key in _VALUES:
            items = [_value(key, value, table)]
        else:
            raise table.error("a header: #Q, #S, #G, #q0, #B, #F or #N", f"#{key}")
        if headers.setdefault(key, _Header(items, begins)).items != items:
            raise table.error(f"only one #{key} header", line)
    return headers, rules


def _set(key: str, value: str, lines: Iterator[str], table: TableBuilder) -> list[str]:
    """A long set may go on over several lines."""
    begins, pieces = table.line, [value]
    while value.startswith("{") and "}" not in pieces[-1]:
        pieces.append(next(lines, "#="))
        if _HEADER.match(pieces[-1]) or pieces[-1] == "#=":
            table.line = begins
            raise table.error(f"a }} that closes #{key}")
    inside = " ".join(pieces).removeprefix("{")
    return (inside.rpartition("}")[0] if "}" in inside else inside).replace(",", " ").split()


def _value(key: str, value: str, table: TableBuilder) -> str:
    value = value[1:-1].strip() if re.fullmatch(r"\{.+\}", value) else value
    valid = {
        "q0": len(value.split()) == 1,
        "B": len(value) == 1 and value != ANY,
        "N": value in map(str, range(1, MAX_TAPES + 1)),
    }
    if not valid[key]:
        raise table.error(f"{_VALUES[key]} after #{key}", value)
    return value


def _add_input_symbols(table: TableBuilder, symbols: str, declared: _Header | None) -> None:
    blank = next(iter(table.symbols))
    if declared and (strangers := sorted(set(symbols) - {blank, *declared.items})):
        table.line = declared.line
        table.warn(f"the input holds {printable(' '.join(strangers))}, which #S does not list")
    table.add_symbols(symbols)
