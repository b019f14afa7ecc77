"""Cuts the text of a number file into rows and cells, and sets its title and header apart."""

import itertools
import re
from typing import NamedTuple

from tapesim.notation.lists import split_at_spaces, unquoted

_QUOTED = re.compile(r'"[^"]*"')
_DELIMITERS = "\t;|,"
_NUMBER_LIKE = re.compile(
    r"[-+−]?\.?\d(?!.*\s[^\W\d])|(?:nan|na|n/a|null|none|-?inf|true|false|#.*)$", re.IGNORECASE
)


class Row(NamedTuple):
    line: int
    text: str
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


def split_rows(text: str) -> tuple[list[Row], list[Row]]:
    """The rows above the numbers, and the rest. Empty rows are left out."""
    lines = (line.strip(" \xa0\f\v") for line in text.split("\n"))
    rows = [Row(number, line, _cells(line)) for number, line in enumerate(lines, 1) if line.strip()]
    rows = [row for row in rows if any(row.cells)]
    following = itertools.pairwise([*rows, *rows[-1:]])
    first = next((k for k, pair in enumerate(following) if not _is_heading(*pair, rows[-1])), 0)
    return rows[:first], rows[first:]


def without_quoted(text: str) -> str:
    return _QUOTED.sub('""', text)


def _cells(line: str) -> list[str]:
    cells = _delimited(line)
    filled = [cell for cell in cells if cell]
    # In `1 30;` the semicolon only ends the line, and it is the space that divides it.
    pieces = split_at_spaces(filled[0]) if len(filled) == 1 else []
    return pieces if len(pieces) > 1 and all(map(_NUMBER_LIKE.match, pieces)) else cells


def _delimited(line: str) -> list[str]:
    bare = without_quoted(line).strip()
    delimiter = next((each for each in _DELIMITERS if each in bare), "\t" if "\t" in line else None)
    if delimiter is None and '"' not in line:
        return [unquoted(cell) for cell in split_at_spaces(line.strip())]
    if delimiter is None:
        return [unquoted(cell) for cell in re.findall(r'"[^"]*"|\S+', line)]
    # Not the csv module, which limits the length of a cell for the whole process.
    cell = rf'(?:^|[{delimiter}])((?:"[^"]*"|[^{delimiter}])*)'
    cells = re.findall(cell, f" {line}")
    return [unquoted(cell.strip().removesuffix(",")) for cell in cells]


def _is_heading(row: Row, below: Row, last: Row) -> bool:
    """Words alone are. Words with numbers, as in `Run 2`, are above a header or plain numbers."""
    words = [not _NUMBER_LIKE.match(cell) for cell in row.filled]
    if all(words):
        return True
    above_header = not any(map(_NUMBER_LIKE.match, below.filled))
    if not above_header and not all(map(_NUMBER_LIKE.match, last.filled)):
        return False
    return 2 * sum(words) >= len(words) or (words[0] and len(row.cells) == len(last.cells))
