"""Reads the machine file. A fault is found by its path in the JSON, and told by its line."""

import json
import re
import typing
from collections.abc import Iterator
from typing import Any

from tapesim.formats.errors import malformed, printable
from tapesim.formats.limits import (
    MAX_ELEMENTS,
    MAX_RULES,
    MAX_STATES,
    MAX_SYMBOLS,
    MAX_TAPES,
    require_at_most,
)
from tapesim.formats.machine_file import FORMAT, VERSION
from tapesim.formats.machine_file.json_places import find, members
from tapesim.machine.table import Event, Location, Machine, Origin, Rule, State

_EVENT_KINDS = typing.get_args(typing.get_type_hints(Event)["kind"])
_RULES = f"a list of at most {MAX_RULES:,} rules"
_END_OF_RULE = re.compile(r"\]\s*+,\s*+[0-9]++\s*+\]")
_STATE = re.compile(r'"rules"\s*+:')

_Path = tuple[str | int, ...]


class _Fault(Exception):
    def __init__(self, path: _Path, expected: str, found: object) -> None:
        self.path, self.expected, self.found = path, expected, found


def read(text: str, file: str) -> Machine:
    require_at_most(MAX_RULES, "rules", _END_OF_RULE, text, file)
    require_at_most(MAX_STATES, "states", _STATE, text, file)
    if text.count("[") + text.count("{") > MAX_ELEMENTS:
        raise malformed(file, 1, f"at most {MAX_ELEMENTS:,} lists and objects")
    try:
        return _machine(json.loads(text), text, file)
    except json.JSONDecodeError as error:
        raise malformed(file, error.lineno, f"valid JSON ({error.msg})") from None
    except RecursionError:
        raise malformed(file, 1, "JSON that is not nested so deeply") from None
    except _Fault as fault:
        line = 1 + text.count("\n", 0, find(text, fault.path))
        where = "".join(f"[{key}]" if type(key) is int else f".{key}" for key in fault.path)
        found = None if fault.found is None else _brief(fault.found)
        raise malformed(file, line, f"{fault.expected} at {where[1:]}", found) from None
    except ValueError:
        digits = re.search(r"(?<![0-9])[0-9]{100}", text)
        line = 1 + text.count("\n", 0, digits.start() if digits else 0)
        raise malformed(file, line, "a number of a sensible length") from None


def _brief(value: object) -> str:
    if isinstance(value, list) and len(value) > MAX_TAPES:
        return f"a list of {len(value):,}"
    return value if isinstance(value, str) else json.dumps(value)


def _integer(value: object, path: _Path, allowed: range, what: str) -> int:
    if type(value) is not int or value not in allowed:
        span = f"from {allowed.start} to {allowed.stop - 1}" if allowed else "that exists"
        raise _Fault(path, f"{what} {span}", value)
    return value


def _list(value: object, path: _Path, what: str, least: int = 0, most: int = MAX_RULES) -> Any:
    if not isinstance(value, list) or not least <= len(value) <= most:
        raise _Fault(path, what, value)
    return value


def _name(value: object, path: _Path) -> str:
    if not isinstance(value, str):
        raise _Fault(path, "a name in quotes", value)
    return printable(value)


def _machine(data: dict[str, Any], text: str, file: str) -> Machine:
    if data.get("format") != FORMAT:
        raise _Fault(("format",), f'"{FORMAT}"', data.get("format"))
    if type(version := data.get("version")) is not int or version != VERSION:
        advice = " (a later one needs a newer tapesim)" if type(version) is int else ""
        raise _Fault(("version",), f"version {VERSION}{advice}", version)
    tapes = _integer(data.get("tapes"), ("tapes",), range(1, MAX_TAPES + 1), "a number")
    alphabet = _alphabet(data.get("alphabet"))
    what = f"a list of 1 to {MAX_STATES:,} states"
    entries = _list(data.get("states"), ("states",), what, 1, MAX_STATES)
    indices = range(len(entries))
    start = _integer(data.get("start"), ("start",), indices, "a state")
    accepting = None
    if data.get("accepting") is not None:
        accepting = frozenset(
            _integer(state, ("accepting", place), indices, "a state")
            for place, state in enumerate(_list(data["accepting"], ("accepting",), "a list"))
        )
    count = 0
    for index, entry in enumerate(entries):
        if not isinstance(entry, dict):
            raise _Fault(("states", index), "a state with a name and rules", entry)
        count += len(_list(entry.get("rules"), ("states", index, "rules"), _RULES))
        if count > MAX_RULES:
            raise _Fault(("states", index), f"at most {MAX_RULES:,} rules in all", None)

    reader = _StateReader(tapes, len(alphabet), indices, _origins(data))
    if "origins" in data:
        states = [reader.state(index, entry, None) for index, entry in enumerate(entries)]
    else:
        states = [
            reader.state(index, entries[index], (file, lines))
            for index, lines in enumerate(_rule_lines(text))
        ]
    return Machine(tapes, alphabet, tuple(states), start, accepting)


def _alphabet(value: object) -> tuple[str, ...]:
    symbols = _list(value, ("alphabet",), f"a list of 1 to {MAX_SYMBOLS} symbols", 1, MAX_SYMBOLS)
    for place, symbol in enumerate(symbols):
        if not isinstance(symbol, str) or not 1 <= len(symbol) <= 20 or symbol in symbols[:place]:
            raise _Fault(("alphabet", place), "a new symbol of 1 to 20 characters", symbol)
    return tuple(symbols)


def _origins(data: dict[str, Any]) -> list[Origin]:
    locations = []
    for place, entry in enumerate(_list(data.get("locations", []), ("locations",), "a list")):
        path: _Path = ("locations", place)
        routine, file, line = _list(entry, path, "[routine, file, line]", 3, 3)
        # Only compiled machines have absolute paths, and only their source is ever opened.
        file = re.sub(r"^(?:(?:[A-Za-z]:)?[/\\])+", "", _name(file, path))
        if type(line) is not int:
            raise _Fault(path, "a line number", line)
        locations.append(Location(_name(routine, path), file, line))
    known = range(len(locations))
    return [
        tuple(
            locations[_integer(index, ("origins", place), known, "a location")]
            for index in _list(chain, ("origins", place), "a list of locations")
        )
        for place, chain in enumerate(_list(data.get("origins", []), ("origins",), "a list"))
    ]


def _rule_lines(text: str) -> Iterator[list[int]]:
    """For each state, the line on which each of its rules begins."""
    line, counted = 1, 0
    for state in members(text, find(text, ["states"])).values():
        lines = []
        for offset in members(text, members(text, state)["rules"]).values():
            line, counted = line + text.count("\n", counted, offset), offset
            lines.append(line)
        yield lines


class _StateReader:
    def __init__(self, tapes: int, symbols: int, states: range, origins: list[Origin]) -> None:
        self.tapes, self.states, self.origins = tapes, states, origins
        symbol = {None, *range(symbols)}, f"symbols from 0 to {symbols - 1} or null"
        moves: set[int | None] = {-1, 0, 1}
        self.rows = (symbol, symbol, (moves, "moves of -1, 0 or 1"))

    def state(self, index: int, entry: dict[str, Any], at: tuple[str, list[int]] | None) -> State:
        """`at` is the file and the rules' lines, which stand in if the file holds no origins."""
        path: _Path = ("states", index)
        name = _name(entry.get("name", f"q{index}"), (*path, "name"))
        count = len(entry["rules"])
        events, origins = (
            _list(entry[key], (*path, key), "one entry for each rule", count, count)
            if key in entry
            else None
            for key in ("events", "origins")
        )
        rules = []
        for place, rule in enumerate(entry["rules"]):
            origin: Origin = (Location(name, at[0], at[1][place]),) if at else ()
            if origins:
                known = range(len(self.origins))
                where = (*path, "origins", place)
                origin = self.origins[_integer(origins[place], where, known, "an origin")]
            fired = self._events(events[place], (*path, "events", place)) if events else ()
            rules.append(self._rule(rule, (*path, "rules", place), fired, origin))
        return State(name, tuple(rules))

    def _rule(self, value: object, path: _Path, events: tuple[Event, ...], origin: Origin) -> Rule:
        *rows, after = _list(value, path, "a rule [read, write, move, next]", 4, 4)
        for place, (row, (allowed, what)) in enumerate(zip(rows, self.rows, strict=True)):
            if not (
                isinstance(row, list)
                and len(row) == self.tapes
                and set(map(type, row)) <= {int, type(None)}
                and allowed.issuperset(row)
            ):
                raise _Fault((*path, place), f"a list of {self.tapes} {what}", row)
        read, write, move = map(tuple, rows)
        after = _integer(after, (*path, 3), self.states, "a state")
        return Rule(read, write, move, after, events, origin)

    def _events(self, value: object, path: _Path) -> tuple[Event, ...]:
        events = []
        for entry in _list(value, path, "a list of events"):
            kind, name, operands = _list(entry, path, "an event [kind, name, tapes]", 3, 3)
            if kind not in _EVENT_KINDS:
                raise _Fault(path, f"an event of the kind {', '.join(_EVENT_KINDS)}", kind)
            tapes = _list(operands, path, "a list of tapes", 0, MAX_TAPES)
            tapes = [_integer(tape, path, range(self.tapes), "a tape") for tape in tapes]
            events.append(Event(kind, _name(name, path), tuple(tapes)))
        return tuple(events)
