"""Writes the machine file, with one state a line."""

import json
from collections.abc import Iterator, Sequence

from tapesim.formats.machine_file import FORMAT, VERSION
from tapesim.formats.paths import portable_path
from tapesim.machine.table import Location, Machine, Origin


def write(machine: Machine, remarks: Sequence[str]) -> Iterator[str]:
    origins: dict[Origin, int] = {}
    locations: dict[Location, int] = {}
    head: dict[str, object] = {
        "format": FORMAT,
        "version": VERSION,
        "tapes": machine.tapes,
        "alphabet": machine.alphabet,
        "start": machine.start,
    }
    if machine.accepting is not None:
        head["accepting"] = sorted(machine.accepting)
    if remarks:
        head["remarks"] = remarks
    yield _json(head).removesuffix("}") + ","
    yield '"states":['
    for number, state in enumerate(machine.states, 1):
        entry: dict[str, object] = {"name": state.name, "rules": [r[:4] for r in state.rules]}
        if any(rule.events for rule in state.rules):
            entry["events"] = [rule.events for rule in state.rules]
        if any(rule.origin for rule in state.rules):
            entry["origins"] = [origins.setdefault(r.origin, len(origins)) for r in state.rules]
        yield _json(entry) + ("," if number < len(machine.states) else "")
    chains = [[locations.setdefault(at, len(locations)) for at in origin] for origin in origins]
    yield "],"
    yield f'"origins":{_json(chains)},'
    places = [[at.routine, at.file and portable_path(at.file), at.line] for at in locations]
    yield f'"locations":{_json(places)}}}'


def _json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))
