"""The source that the page shows: a row for each line of the functions that the run passes."""

import ast
import linecache
import os
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from tapesim.machine.table import Location

_MOST_LINES = 2000
"""Of a longer machine file, only the lines with rules that fire are shown."""
_LONGEST_LINE = 300


class Row(NamedTuple):
    file: str
    """Its name alone, since a page may be passed on."""
    number: int
    """0 if there is no such line."""
    text: str


class Listing:
    def __init__(self) -> None:
        self.rows: list[Row] = []
        self._indices: dict[object, int] = {}

    def index(self, place: Location) -> int:
        """A place whose text is not known gets a row with its routine's name."""
        key = place[1:] if place[1:] in self._indices else place
        if key not in self._indices:
            self._add(key, place.file, place.line, place.routine)
        return self._indices[key]

    def add_functions(self, places: Iterable[Location]) -> None:
        """The whole of each function that holds one of the places, in the order of their files."""
        by_file: dict[str, set[int]] = {}
        for place in places:
            by_file.setdefault(place.file, set()).add(place.line)
        for file, used in by_file.items():
            lines = linecache.getlines(file)
            spans = [span for span in _functions("".join(lines)) if not used.isdisjoint(span)]
            self._add_lines(file, lines, used.union(*spans))

    def add_machine_file(self, file: str, text: str, places: Iterable[Location]) -> None:
        """An exported table names the lines of its program instead, and those are not opened."""
        lines = text.removesuffix("\n").split("\n")
        if used := {place.line for place in places if place.file == file}:
            whole = range(1, len(lines) + 1)
            self._add_lines(file, lines, used if len(lines) > _MOST_LINES else whole)

    def _add_lines(self, file: str, lines: Sequence[str], numbers: Iterable[int]) -> None:
        for number in sorted(numbers):
            if 0 < number <= len(lines):
                self._add((file, number), file, number, lines[number - 1].rstrip())

    def _add(self, key: object, file: str, number: int, text: str) -> None:
        self._indices[key] = len(self.rows)
        shown = text if len(text) <= _LONGEST_LINE else f"{text[:_LONGEST_LINE]}…"
        self.rows.append(Row(os.path.basename(file), number, shown))


def _functions(text: str) -> list[range]:
    try:
        nodes = ast.walk(ast.parse(text))
    except SyntaxError:  # as in a notebook's cell with a magic
        return [range(1, text.count("\n") + 2)]
    return [
        range(node.lineno, (node.end_lineno or node.lineno) + 1)
        for node in nodes
        if isinstance(node, ast.FunctionDef)
    ]
