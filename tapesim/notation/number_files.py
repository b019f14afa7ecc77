"""The numbers in a user's file: a column, a row, a JSON or Python list, or one column of a table.

A file that could be read in two ways is refused, and the message says how to choose.
"""

import json
import os
import re
from collections.abc import Callable, Iterator
from typing import cast

import attrs

from tapesim.formats.errors import printable
from tapesim.formats.text import read_text
from tapesim.machine.errors import InputError, warn
from tapesim.notation.digits import from_decimal
from tapesim.notation.integers import parse_number, quoted
from tapesim.notation.lists import ListError, Value, parse_item, parse_lists, split_at_spaces
from tapesim.notation.number_tables import NumberRow, split_rows, without_quoted

ALL = "all"

# A spreadsheet's #N/A and #DIV/0! are missing numbers, and 10 // 3 is a division.
_COMMENT = re.compile(
    r'("[^"\n]*")|#(?!N/A|[A-Z/0]+[!?]).*|//(?! *[0-9]+ *$).*|^ *(?:%|```).*', re.M
)
_LIST_BEGINS = re.compile(
    r"^[ \t]*+(?:[\w.]++ *= *)?(?=[\[({](?:(?![^\W\d])|(?i:true|false|nan|null|none|inf)))", re.M
)
_COMMA_THOUSANDS = re.compile(r"[-−]?[1-9][0-9]{0,2}(?:,[0-9]{3})+")
_SPACE_THOUSANDS = re.compile(r"[-−]?[1-9][0-9]{0,2}(?: [0-9]{3})+")
_OTHER_THOUSANDS = re.compile(r"[-−]?[1-9][0-9]{0,2}(?:['’\xa0\u2009\u202f][0-9]{3})+")


def read_naturals(name: str) -> list[int]:
    """A flat list, from `FILE` or `FILE:COLUMN`."""
    file = _NumberFile.named(name, parse_number)
    values = file.read(rows=False)
    if not all(isinstance(value, int) for value in values):
        raise InputError(
            f"{file.path} holds lists within a list, where one list of numbers is needed; "
            f"take an item from each, as in @{file.path}:1, or every number with @{file.path}:{ALL}"
        )
    return cast(list[int], values)


def read_values(name: str, rows: bool) -> list[Value]:
    """As `read_naturals`, with signs and nested lists. With `rows`, each line is a list."""
    return _NumberFile.named(name, parse_item).read(rows)


@attrs.frozen
class _NumberFile:
    path: str
    column: str | None
    parse: Callable[[str], int]

    @classmethod
    def named(cls, name: str, parse: Callable[[str], int]) -> "_NumberFile":
        if not name:
            raise InputError("@ needs the name of a file after it, as in @numbers.txt")
        # A shell leaves the ~ in @~/numbers.txt as it is.
        name = name if os.path.exists(name) else os.path.expanduser(name)
        colons = [] if os.path.exists(name) else [m.start() for m in re.finditer(":", name)]
        for colon in reversed(colons):
            if os.path.exists(name[:colon]):
                return cls(name[:colon], name[colon + 1 :], parse)
        return cls(name, None, parse)

    def read(self, rows: bool) -> list[Value]:
        text = read_text(self.path).replace("\ufeff", "")
        if not rows and self.column is None and not re.search(r"[^0-9\n]", text):
            return self._noting_none(list(map(from_decimal, text.split())))
        text = _COMMENT.sub(lambda match: match[1] or "", text)
        begins = _LIST_BEGINS.search(text)
        if begins and not re.search(r"(?m)^\W*?\d", text[: begins.start()]):
            return self._from_list(text, begins.end())
        headings, data = split_rows(text)
        values = self._from_rows(headings, data, rows)
        for row in headings:
            is_header = self.column is not None and row is headings[-1]
            if not is_header and re.search(r"\d", row.text):
                warn(f"{self.path}, line {row.line}: {quoted(row.text)} is passed over as a title")
        return self._noting_none(values)

    def _noting_none(self, values: list[Value]) -> list[Value]:
        """More likely a failed export than a list that is meant to be empty, which is `[]`."""
        if not values:
            warn(f"{self.path} holds no numbers")
        return values

    def _error(self, line: int, message: object) -> InputError:
        return InputError(f"{self.path}, line {line}: {message}")

    def _number(self, text: str, line: int) -> int:
        if re.fullmatch(r"[0-9]+-[0-9]+", text):
            advice = "to subtract, put spaces around the minus sign"
            raise self._error(line, f"{quoted(text)} looks like a range or a date; {advice}")
        if _OTHER_THOUSANDS.fullmatch(text):
            text = re.sub(r"[^-−0-9]", "", text)
        try:
            return self.parse(text)
        except InputError as error:
            raise self._error(line, error) from None

    def _from_list(self, text: str, start: int) -> list[Value]:
        is_object = bool(re.match(r'\{\s*"[^"]*"\s*:', text[start:]))
        source = self._member(text, start) if is_object else text[start:].rstrip().removesuffix(";")
        try:
            values = parse_lists(source, self.parse)
        except ListError as error:
            line = 1 + text.count("\n", 0, start + (0 if is_object else error.offset))
            raise self._error(line, error) from None
        if len(values) == 1 and not isinstance(values[0], int):
            values = list(values[0])
        if self.column is None or is_object:
            return values
        if self.column == ALL:
            return list(_flattened(values))
        lists = [[value] if isinstance(value, int) else value for value in values]
        index = self._column_index([], min(map(len, lists), default=1))
        return [items[index] for items in lists]

    def _member(self, text: str, start: int) -> str:
        """The list in a JSON object, as text."""
        try:
            members = json.loads(text[start:], parse_int=str, parse_float=str)
        except (ValueError, RecursionError) as error:
            line = text.count("\n", 0, start) + getattr(error, "lineno", 1)
            raise self._error(line, "this is not valid JSON") from None
        lists = [key for key, value in members.items() if isinstance(value, list)]
        key = lists[0] if self.column is None and len(lists) == 1 else self.column
        if key not in members:
            keys = printable(", ".join(list(members)[:10]))
            raise InputError(f"{self.path} has the keys {keys}; choose one with @{self.path}:KEY")
        return json.dumps(members[key])

    def _from_rows(
        self, headings: list[NumberRow], data: list[NumberRow], rows: bool
    ) -> list[Value]:
        header = headings[-1].cells if headings else []
        if self.column is not None and data and (self.column != ALL or ALL in header):
            return list(self._one_column(header, data))
        if self.column is None:
            if not rows:
                self._require_one_list(header, data)
            for row in data:
                self._require_no_thousands(row)
        lines = [list(self._numbers_in(row)) for row in data]
        if rows:
            return [list(numbers) for numbers in lines]
        if self.column is None and _is_ragged(data, lines):
            warn(f"{self.path} has lines of different lengths, which are read as one list")
        return [number for numbers in lines for number in numbers]

    def _numbers_in(self, row: NumberRow) -> Iterator[int]:
        filled = [place for place, cell in enumerate(row.cells) if cell]
        if len(filled) <= filled[-1] - filled[0] and "\t" not in row.text:
            raise self._error(row.line, f"a number is missing in {quoted(row.text)}")
        for cell in row.filled:
            pieces = split_at_spaces(cell)
            if len(pieces) > 1 and _SPACE_THOUSANDS.fullmatch(cell):
                pieces = [cell]
            for piece in pieces:
                yield self._cell(piece, row)

    def _cell(self, cell: str, row: NumberRow) -> int:
        # Where semicolons divide the cells, even "1,500" in quotes is likely to be one and a half.
        if _COMMA_THOUSANDS.fullmatch(cell) and (
            cell.count(",") > 1 or (f'"{cell}"' in row.text and ";" not in row.text)
        ):
            cell = cell.replace(",", "")
        return self._number(cell, row.line)

    def _one_column(self, header: list[str], data: list[NumberRow]) -> Iterator[int]:
        width = len(data[0].cells)
        index = self._column_index(header if len(header) == width else [], width)
        if re.fullmatch(r"(?i)(grand )?(total|sum):?", data[-1].cells[0]):
            raise self._error(data[-1].line, "this row is a total, not an item; remove it")
        for row in data:
            if len(row.cells) != width:
                message = f"expected {width} columns, as on line {data[0].line}"
                raise self._error(row.line, f"{message}, found {quoted(row.text)}")
            if not row.cells[index]:
                raise self._error(row.line, f"column {index + 1} is empty")
            yield self._cell(row.cells[index], row)

    def _column_index(self, header: list[str], width: int) -> int:
        wanted = self.column or ""
        if wanted in map(str, range(1, width + 1)):
            return int(wanted) - 1
        for spell in (str, str.casefold):
            matches = [k for k, name in enumerate(header) if spell(name) == spell(wanted)]
            if len(matches) == 1:
                return matches[0]
        raise InputError(
            f"{self.path} has no single column {quoted(wanted)}; "
            f"choose a number from 1 to {width}{_names(header, ', or one of ')}"
        )

    def _require_one_list(self, header: list[str], data: list[NumberRow]) -> None:
        widths = {len(row.filled) for row in data}
        if len(data) < 2 or widths == {1} or _is_wrapped(data):
            return
        width = max(widths)
        has_columns = len({len(row.cells) for row in data}) == 1 or len(widths) == 1
        if has_columns or len(header) == width:
            also = "; if the commas mark thousands, remove them" * all(map(_has_thousands, data))
            names = _names(header, ": ") if len(header) >= width else ""
            raise InputError(
                f"{self.path} has {width} columns{names}; choose one by its number or name, as in "
                f"@{self.path}:{width}, or take every number with @{self.path}:{ALL}{also}"
            )
        several = [row for row in data if len(row.filled) > 1]
        if all(_SPACE_THOUSANDS.fullmatch(_bare(row)) for row in several):
            raise self._ambiguous(several[0], "spaces", "thousands")
        if all(re.fullmatch(r"[-−]?[0-9]+,[0-9]+", row.text) for row in several):
            marks = "thousands" if _has_thousands(several[0]) else "a fraction"
            raise self._ambiguous(several[0], "commas", marks)

    def _require_no_thousands(self, row: NumberRow) -> None:
        if len(row.cells) == 1:
            return
        if _has_thousands(row):
            raise self._ambiguous(row, "commas", "thousands")
        if _SPACE_THOUSANDS.fullmatch(spaced := _bare(row)) and " 0" in spaced:
            raise self._ambiguous(row, "spaces", "thousands")
        if re.match(r"[0-9]+ +\+[0-9]", row.text):
            raise self._error(row.line, f"{quoted(row.text)} could be a sum or several numbers")

    def _ambiguous(self, row: NumberRow, separators: str, marks: str) -> InputError:
        removed = ", remove them" if marks == "thousands" else ", it is no whole number"
        return self._error(
            row.line,
            f"the {separators} in {quoted(row.text)} could mean two things. If they mark "
            f"{marks}{removed}; if they separate numbers, write @{self.path}:{ALL}",
        )


def _bare(row: NumberRow) -> str:
    return row.text.strip("\t ,;|\"'")


def _has_thousands(row: NumberRow) -> bool:
    bare = without_quoted(row.text).strip()
    if re.search("[\t;|]", bare):
        return False
    words = re.split(r",? +", bare.removesuffix(","))
    return any(map(_COMMA_THOUSANDS.fullmatch, words)) or bool(re.search(r"\d,0\d\d\b", bare))


def _is_wrapped(data: list[NumberRow]) -> bool:
    """Whether the lines are one long list, each but the last ending in a comma."""
    return all(row.text.endswith(",") for row in data[:-1]) and not data[-1].text.endswith(",")


def _is_ragged(data: list[NumberRow], lines: list[list[int]]) -> bool:
    return len(set(map(len, lines))) > 1 and not _is_wrapped(data)


def _names(header: list[str], lead: str) -> str:
    return lead + ", ".join(map(quoted, header[:10])) if header else ""


def _flattened(values: Value) -> Iterator[int]:
    if isinstance(values, int):
        yield values
    else:
        for value in values:
            yield from _flattened(value)
