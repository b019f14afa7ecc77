"""Cuts the text of a number file into rows and cells, and sets its title and header apart."""

import itertools
import re
from collections import Counter
from typing import NamedTuple

from tapesim.notation.lists import split_at_spaces, unquoted

_QUOTED = re.compile(r'"[^"]*"')
_RULE = re.compile(r"\s*|[\s|+:]*+[-=]{3}[-=\s|+:]*")
"""An empty line, or one that only frames a table."""
_DELIMITERS = "\t;|,"
_NUMBER_LIKE = re.compile(
    r"[-+−]?\.?\d(?!.*\s[^\W\d])|(?:nan|na|n/a|null|none|-?inf|true|false|#.*)$", re.IGNORECASE
)


class NumberRow(NamedTuple):
    line: int
    text: str
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


def split_rows(text: str) -> tuple[list[NumberRow], list[NumberRow]]:
    """The rows above the numbers, and the rest. Empty rows are left out."""
    lines = (line.strip(" \xa0\f\v") for line in text.split("\n"))
    numbered = [(number, line) for number, line in enumerate(lines, 1) if not _RULE.fullmatch(line)]
    # A name in a comma-separated file may hold a semicolon, so the file's usual delimiter leads.
    usual = Counter(_delimiter(line, _DELIMITERS) for _, line in numbered[-100:]).most_common(1)
    delimiters = "".join(delimiter for delimiter, _ in usual) + _DELIMITERS
    rows = [NumberRow(number, line, _cells(line, delimiters)) for number, line in numbered]
    rows = [row for row in rows if any(row.cells)]
    following = itertools.pairwise([*rows, *rows[-1:]])
    first = next((k for k, pair in enumerate(following) if not _is_heading(*pair, rows[-1])), 0)
    # Below a table's header, a row without numbers is a faulty one, not a second header.
    for place, row in enumerate(rows[:first]):
        if len(row.filled) == len(rows[-1].cells) > 1 and _delimiter(row.text, delimiters):
            return rows[: place + 1], rows[place + 1 :]
    return rows[:first], rows[first:]


def without_quoted(text: str) -> str:
    return _QUOTED.sub('""', text)


def _delimiter(line: str, delimiters: str) -> str:
    bare = without_quoted(line).strip()
    return next((each for each in delimiters if each in bare), "\t" if "\t" in line else "")


def _cells(line: str, delimiters: str) -> list[str]:
    cells = _delimited(line, _delimiter(line, delimiters))
    filled = [cell for cell in cells if cell]
    # In `1 30;` the semicolon only ends the line, and it is the space that divides it.
    pieces = split_at_spaces(filled[0]) if len(filled) == 1 else []
    return pieces if len(pieces) > 1 and all(map(_NUMBER_LIKE.match, pieces)) else cells


def _delimited(line: str, delimiter: str) -> list[str]:
    if not delimiter and '"' not in line:
        return [unquoted(cell) for cell in split_at_spaces(line.strip())]
    if not delimiter:
        return [unquoted(cell) for cell in re.findall(r'"[^"]*"|\S+', line)]
    # Not the csv module, which limits the length of a cell for the whole process.
    cell = rf'(?:^|[{delimiter}])((?:"[^"]*"|[^{delimiter}])*)'
    cells = re.findall(cell, f" {line}")
    return [unquoted(cell.strip().removesuffix(",")) for cell in cells]


def _is_heading(row: NumberRow, below: NumberRow, last: NumberRow) -> bool:
    """Words alone are. Words with numbers, as in `Run 2`, are above a header or plain numbers."""
    words = [not _NUMBER_LIKE.match(cell) for cell in row.filled]
    if all(words):
        return True
    above_header = not any(map(_NUMBER_LIKE.match, below.filled))
    if not above_header and not all(map(_NUMBER_LIKE.match, last.filled)):
        return False
    return 2 * sum(words) >= len(words) or (words[0] and len(row.cells) == len(last.cells))
