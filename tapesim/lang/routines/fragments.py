"""Keeps the graphs of routines, in memory and on disk, each under a digest of its content.

So after an edit only the routines that changed are explored again. A build needs hundreds of
graphs, so those of one source file share a file in the cache.
"""

import hashlib
import marshal
from collections.abc import Callable, Hashable
from typing import Any

import attrs

from tapesim.lang import editions, graph
from tapesim.lang.anatomy import ATOMS
from tapesim.lang.digests import compiler_digest, digest
from tapesim.lang.routines.binding import Variables
from tapesim.lang.tapes import Tape
from tapesim.machine import disk_cache
from tapesim.machine.symbols import Symbol
from tapesim.machine.table import Event, Location

_MAX_BYTES_A_FILE = 4 << 20
_MAX_IN_MEMORY = 8192


@attrs.frozen
class Fragment:
    """A routine's graph for given arguments, and the values that it can return."""

    entry: graph.Label
    results: tuple[Hashable, ...]


_in_memory: dict[bytes, Fragment] = {}
_unsaved: dict[str, dict[bytes, Fragment]] = {}
"""By source file."""
_digests = editions.once_an_edition(dict[object, str])
_stored = editions.once_an_edition(dict[str, dict[bytes, bytes]])


def find(
    function: Callable[..., Any], variables: Variables, explore: Callable[[], Fragment]
) -> Fragment:
    key, file = _key(function, variables), function.__code__.co_filename
    fragment = _in_memory.get(key)
    if fragment is not None:
        return fragment
    if len(_in_memory) >= _MAX_IN_MEMORY:
        _in_memory.clear()
        _unsaved.clear()
    if file not in _stored():
        _stored()[file] = _load(file)
    if encoded := _stored()[file].get(key):
        fragment = _in_memory[key] = _decode(encoded)
        return fragment
    fragment = explore()
    # Any other result is an object that may not be the same one in a later build.
    if all(type(result) in ATOMS for result in fragment.results):
        _in_memory[key] = _unsaved.setdefault(file, {})[key] = fragment
    return fragment


def save() -> None:
    """Writes out the graphs that are new. Of two processes that save at once, the last wins."""
    while _unsaved:
        file, fragments = _unsaved.popitem()
        stored = _load(file) | {key: _encode(fragment) for key, fragment in fragments.items()}
        size = sum(map(len, stored.values()))
        while size > _MAX_BYTES_A_FILE:
            size -= len(stored.pop(next(iter(stored))))
        disk_cache.write(_disk_key(file), marshal.dumps(stored))


def _key(function: Callable[..., Any], variables: Variables) -> bytes:
    classes: dict[type, None] = {}
    if not all(_is_plain(value, classes) for _, value in variables):
        # Taken together, so that it shows if an argument is an object that the routine names.
        return bytes.fromhex(digest(function, variables))
    known, subject = _digests(), (function, *classes)
    if subject not in known:
        known[subject] = digest(*subject)
    return hashlib.sha256(f"{known[subject]}{variables}".encode()).digest()


def _is_plain(value: object, classes: dict[type, None]) -> bool:
    """Whether its `repr` says all about it, given the named tuples' classes, which it collects."""
    kind = type(value)
    if kind is Tape or kind is Symbol or value is None or kind is bool or kind is str:
        return True
    if isinstance(value, tuple) and (kind is tuple or kind.__module__.startswith("tapesim.")):
        classes[kind] = None
        return all(_is_plain(part, classes) for part in value)
    return type(value) is int and value.bit_length() <= 256


def _disk_key(file: str) -> str:
    return repr(("routines", compiler_digest(), file))


def _load(file: str) -> dict[bytes, bytes]:
    content = disk_cache.read(_disk_key(file))
    stored: dict[bytes, bytes] = marshal.loads(content) if content else {}
    return stored


_TEST, _STEP, _NOTE, _EXIT, _FAULT = range(5)


def _encode(fragment: Fragment) -> bytes:
    """Lists the nodes so that each comes after those that it leads to, labels apart."""
    labels = {fragment.entry: 0}
    waiting = [fragment.entry]
    numbers: dict[graph.Node | None, int] = {}
    rows: list[tuple[Any, ...]] = []
    origins: dict[tuple[Location, ...], int] = {}
    places: dict[Location, int] = {}

    def number(node: graph.Node | None) -> int:
        if node in numbers:
            return numbers[node]
        row: tuple[Any, ...]
        if isinstance(node, graph.Test):
            row = _TEST, node.tape, node.symbol, number(node.yes), number(node.no)
        elif isinstance(node, graph.Step):
            if node.next not in labels:
                labels[node.next] = len(labels)
                waiting.append(node.next)
            origin = origins.setdefault(node.origin, len(origins))
            row = _STEP, node.actions, labels[node.next], origin
        elif isinstance(node, graph.Note):
            row = _NOTE, tuple(node.event), number(node.next)
        elif isinstance(node, graph.Exit):
            row = _EXIT, node.result
        else:
            assert isinstance(node, graph.Fault)
            row = _FAULT, node.reason, origins.setdefault(node.origin, len(origins))
        rows.append(row)
        numbers[node] = len(rows) - 1
        return len(rows) - 1

    targets = [number(label.target) for label in waiting]  # which grows meanwhile
    label_places = [places.setdefault(label.place, len(places)) for label in waiting]
    chains = [[places.setdefault(place, len(places)) for place in origin] for origin in origins]
    parts: Any = list(map(tuple, places)), chains, label_places, rows, targets, fragment.results
    return marshal.dumps(parts)


def _decode(encoded: bytes) -> Fragment:
    plain_places, chains, label_places, rows, targets, results = marshal.loads(encoded)
    places = list(map(Location._make, plain_places))
    origins = [tuple(map(places.__getitem__, chain)) for chain in chains]
    labels = [graph.Label(places[place]) for place in label_places]
    nodes: list[graph.Node] = []
    for row in rows:
        kind = row[0]
        if kind == _TEST:
            nodes.append(graph.Test(row[1], row[2], nodes[row[3]], nodes[row[4]]))
        elif kind == _STEP:
            nodes.append(graph.Step(row[1], labels[row[2]], origins[row[3]]))
        elif kind == _NOTE:
            nodes.append(graph.Note(Event(*row[1]), nodes[row[2]]))
        elif kind == _EXIT:
            nodes.append(graph.Exit(row[1]))
        else:
            nodes.append(graph.Fault(row[1], origins[row[2]]))
    for label, target in zip(labels, targets, strict=True):
        label.target = nodes[target]
    return Fragment(labels[0], results)
