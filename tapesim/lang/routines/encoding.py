"""Writes a routine's graph as bytes, and makes copies of it for any choice of tapes."""

import marshal
from collections.abc import Hashable, Sequence
from typing import Any

import attrs

from tapesim.lang.host.shipped import local_path, portable_name
from tapesim.lang.table import graph
from tapesim.machine.table import Event, Location, Origin

_TEST, _STEP, _NOTE, _EXIT, _FAULT = range(5)
MARSHAL_VERSION = 4
"""Every Python that tapesim runs on reads it."""


@attrs.frozen
class Fragment:
    """A routine's graph for given arguments, and the values that it can return."""

    entry: graph.LabelNode
    results: tuple[Hashable, ...]


def encode(fragment: Fragment) -> bytes:
    """Lists the nodes so that each comes after those that it leads to, labels apart."""
    labels = {fragment.entry: 0}
    waiting = [fragment.entry]
    numbers: dict[graph.Node | None, int] = {}
    rows: list[tuple[Any, ...]] = []
    origins: dict[int, tuple[int, Origin]] = {}
    actions: dict[object, int] = {}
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
            origin = origins.setdefault(id(node.origin), (len(origins), node.origin))[0]
            row = _STEP, actions.setdefault(node.actions, len(actions)), labels[node.next], origin
        elif isinstance(node, graph.Note):
            row = _NOTE, tuple(node.event), number(node.next)
        elif isinstance(node, graph.Exit):
            row = _EXIT, node.result
        else:
            assert isinstance(node, graph.Fault)
            origin = origins.setdefault(id(node.origin), (len(origins), node.origin))[0]
            row = _FAULT, node.reason, origin
        rows.append(row)
        numbers[node] = len(rows) - 1
        return len(rows) - 1

    targets = [number(label.target) for label in waiting]  # which grows meanwhile
    label_places = [places.setdefault(label.place, len(places)) for label in waiting]
    chains = [[places.setdefault(at, len(places)) for at in each] for _, each in origins.values()]
    plain_places = [(routine, portable_name(file), line) for routine, file, line in places]
    sources = plain_places, chains, label_places
    parts: Any = sources, list(actions), rows, targets, fragment.results
    return marshal.dumps(parts, MARSHAL_VERSION)


def decode(encoded: bytes, tapes: Sequence[int] | None) -> Fragment:
    """With `tapes`, the copy uses tape `tapes[i]` where the original used tape i."""
    (plain_places, chains, label_places), actions, rows, targets, results = marshal.loads(encoded)
    if tapes is not None:
        actions = [
            tuple(sorted([(tapes[tape], written, moved) for tape, written, moved in each]))
            for each in actions
        ]
    places = [Location(routine, local_path(file), line) for routine, file, line in plain_places]
    origins = [tuple(map(places.__getitem__, chain)) for chain in chains]
    labels = [graph.LabelNode(places[place]) for place in label_places]
    nodes: list[graph.Node] = []
    for row in rows:
        kind = row[0]
        if kind == _TEST:
            tape = row[1] if tapes is None else tapes[row[1]]
            nodes.append(graph.Test(tape, row[2], nodes[row[3]], nodes[row[4]]))
        elif kind == _STEP:
            nodes.append(graph.Step(actions[row[1]], labels[row[2]], origins[row[3]]))
        elif kind == _NOTE:
            nodes.append(graph.Note(Event(*row[1]), nodes[row[2]]))
        elif kind == _EXIT:
            nodes.append(graph.Exit(row[1]))
        else:
            nodes.append(graph.Fault(row[1], origins[row[2]]))
    for label, target in zip(labels, targets, strict=True):
        label.target = nodes[target]
    return Fragment(labels[0], results)
