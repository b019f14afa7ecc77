"""tapesim's own machine file: JSON, with one state a line. docs/formats.md describes it."""

import json
from collections.abc import Iterator
from functools import cache
from pathlib import Path, PurePath

from tapesim.machine.table import Location, Machine, Origin

FORMAT = "tapesim-machine"
VERSION = 1


def write(machine: Machine) -> Iterator[str]:
    """The lines of the file."""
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
    places = [[at.routine, portable_path(at.file), at.line] for at in locations]
    yield f'"locations":{_json(places)}}}'


def _json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


@cache
def portable_path(file: str) -> str:
    """A path that means the same on any computer: from its top package down, or the bare name."""
    path = Path(file)
    if not path.is_absolute():
        return PurePath(file).as_posix()
    folder = path.parent
    while folder != folder.parent and path.suffix == ".py" and (folder / "__init__.py").exists():
        folder = folder.parent
    return path.relative_to(folder).as_posix()
