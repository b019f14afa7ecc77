"""Makes one table of JFLAP's diagrams. Blocks are opened, and variables become states."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import attrs

from tapesim.formats.builder import TableBuilder
from tapesim.formats.errors import malformed
from tapesim.formats.jflap.parse import (
    ANYTHING,
    Diagram,
    Document,
    JflapNode,
    JflapPattern,
    Transition,
)
from tapesim.formats.jflap.syntax import ANY, BLANK
from tapesim.formats.limits import MAX_VARIABLE_RULES
from tapesim.machine.table import Location, Machine, Origin, Rule

_MAX_NAME = 200

Place = tuple[JflapNode, ...]
"""The blocks that are open, outermost first, and then a plain state."""

Bindings = tuple[tuple[str, int], ...]


class BlockExit(NamedTuple):
    transition: Transition
    to: Place
    origin: Origin


def read(text: str, file: str, symbols: str = "") -> Machine:
    """`symbols` join the alphabet, since `!x` matches an input's symbols that no rule names."""
    document = Document(text, file)
    table = TableBuilder(file, BLANK)
    table.add_symbols(document.symbols - {ANY} | set(symbols))
    start = _enter((_initial(document.top, file),), file)
    roots = [start, *((node,) for node in document.top.nodes if not node.inner)]
    exits = _open_blocks(roots, file)
    needed = _needed_variables(exits)
    spelled = list(table.symbols)
    pending: dict[tuple[Place, Bindings], int] = {}
    queue: list[tuple[Place, Bindings]] = []

    def state(place: Place, values: dict[str, int]) -> int:
        key = place, tuple(sorted(item for item in values.items() if item[0] in needed[place]))
        if key not in pending:
            name = _name(place)
            name += "".join(f" {variable}={spelled[value]}" for variable, value in key[1])
            pending[key] = table.state(key, name)
            queue.append(key)
        return pending[key]

    for root in roots:
        state(root, {})
    remembering = 0
    for place, bindings in queue:
        for transition, to, origin in exits[place]:
            table.line = transition.line
            for reading in _readings(transition.read, table):
                if bindings and (remembering := remembering + 1) > MAX_VARIABLE_RULES:
                    raise table.error(f"variables that need at most {MAX_VARIABLE_RULES:,} rules")
                values = dict(bindings)
                if (variable := transition.read[0].variable) and reading[0] is not None:
                    values[variable] = reading[0]
                write = tuple(
                    None if symbol == ANY else values.get(symbol, table.symbol(symbol))
                    for symbol in transition.write
                )
                rule = Rule(reading, write, transition.move, state(to, values), (), origin)
                table.add(pending[place, bindings], rule)
    accepting = (index for (place, _), index in pending.items() if place[0].final)
    machine = table.machine(document.tapes, 0, accepting)
    if "_" in table.symbols:
        return machine
    return attrs.evolve(machine, alphabet=("_", *machine.alphabet[1:]))


def _name(place: Place) -> str:
    return "/".join(node.name[:_MAX_NAME] for node in place)[-_MAX_NAME:]


def _initial(diagram: Diagram, file: str) -> JflapNode:
    if diagram.initial is None:
        raise malformed(file, diagram.line, "a state marked <initial/> in this element")
    return diagram.initial


def _enter(place: Place, file: str) -> Place:
    """Entering a block costs nothing. A run ends at an outermost final one, unentered."""
    while place[-1].inner and not place[0].final:
        place += (_initial(place[-1].inner, file),)
    return place


def _open_blocks(roots: list[Place], file: str) -> dict[Place, list[BlockExit]]:
    """The ways out of each place: its own transitions, then those of the blocks around it."""

    @cache
    def trail(place: Place) -> Origin:
        return (*trail(place[:-1]), Location(_name(place), file, place[-1].line)) if place else ()

    exits: dict[Place, list[BlockExit]] = {}
    waiting = list(roots)
    while waiting:
        place = waiting.pop()
        if place in exits:
            continue
        exits[place] = []
        blocks = trail(place)
        for depth in reversed(range(0 if place[0].final else len(place))):
            for transition in place[depth].transitions:
                origin = (*blocks[:depth], blocks[depth]._replace(line=transition.line))
                to = _enter((*place[:depth], transition.to), file)
                exits[place].append(BlockExit(transition, to, origin))
                waiting.append(to)
    return exits


def _needed_variables(exits: dict[Place, list[BlockExit]]) -> dict[Place, set[str]]:
    """The variables whose values may yet be written. Forgetting the rest keeps the table small."""
    ways = [(place, way.transition, way.to) for place, out in exits.items() for way in out]
    variables = {transition.read[0].variable for _, transition, _ in ways}
    sources = defaultdict(list)
    waiting = []
    for place, transition, to in ways:
        bound = transition.read[0].variable
        sources[to].append((place, bound))
        if transition.write[0] in variables and transition.write[0] != bound:
            waiting.append((place, transition.write[0]))
    needed: dict[Place, set[str]] = {place: set() for place in exits}
    while waiting:
        place, variable = waiting.pop()
        if variable not in needed[place]:
            needed[place].add(variable)
            waiting += [(source, variable) for source, bound in sources[place] if bound != variable]
    return needed


def _readings(
    read: tuple[JflapPattern, ...], table: TableBuilder
) -> Iterator[tuple[int | None, ...]]:
    """Only on one tape can a pattern stand for several symbols and not for all."""
    if len(read) > 1 or read[0] == ANYTHING:
        yield tuple(None if each == ANYTHING else table.symbol(each.symbols[0]) for each in read)
        return
    listed, negated, _ = read[0]
    for symbol in [s for s in table.symbols if s not in listed] if negated else listed:
        yield (table.symbol(symbol),)
