"""A state diagram in Graphviz's DOT language."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from tapesim.formats.errors import printable
from tapesim.machine.table import Machine, Rule


def write(machine: Machine, name: str, remarks: Sequence[str]) -> Iterator[str]:
    yield f"digraph {_quoted([name])} {{"
    yield "  rankdir=LR;"
    yield f"  label={_quoted([name, *remarks])};"
    yield '  node [fontname="monospace"]; edge [fontname="monospace"];'
    yield '  start [shape=point, label=""];'
    yield f"  start -> {machine.start};"
    for index, state in enumerate(machine.states):
        rings = ", peripheries=2" if index in (machine.accepting or ()) else ""
        yield f"  {index} [label={_quoted([state.name])}{rings}];"
        labels = defaultdict(list)
        for rule in state.rules:
            labels[rule.next].append(describe(machine, rule))
        for after, lines in labels.items():
            yield f"  {index} -> {after} [label={_quoted(lines)}];"
    yield "}"


def describe(machine: Machine, rule: Rule) -> str:
    """What a rule reads, writes and moves, as in `1 * / 0 * / R S`. A wildcard is `*`."""
    wildcard = "*" if "*" not in machine.alphabet else "(any)"
    parts = [[wildcard if s is None else machine.alphabet[s] for s in row] for row in rule[:2]]
    return " / ".join(map(" ".join, (*parts, ["LSR"[move + 1] for move in rule.move])))


def _quoted(lines: Sequence[str]) -> str:
    # Graphviz reads &name; in a label as an HTML entity.
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
    return '"' + "\\n".join(printable(line).translate(escapes) for line in lines) + '"'
