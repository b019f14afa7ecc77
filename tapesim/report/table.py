"""Tables as data, and the five formats that they are written in."""

import csv
import html
import io
import json
import re
import typing
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from typing import Literal

import attrs

from tapesim.formats.errors import printable
from tapesim.machine.errors import InputError
from tapesim.report.latex_text import latex_character

Format = Literal["text", "markdown", "latex", "csv", "json"]
FORMATS: tuple[Format, ...] = typing.get_args(Format)
# The power in a size or a bound, such as 2^20 or lg(n)^2.
POWER = r"(?:(?<=\b[2nN])|(?<=\)))\^(-?[0-9]+(?:\.[0-9]+)?)"


@attrs.frozen
class Figure:
    """A number with its own way of showing, such as 2^20 or 12.5%. CSV and JSON get the value."""

    value: int | float | None
    text: str
    strong: bool = False


Cell = str | int | float | bool | Figure | None


@attrs.frozen
class Table:
    """Text is always shown as text, in every format. Columns of numbers align to the right."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()

    def _repr_html_(self) -> str:
        return to_html(self)

    def __str__(self) -> str:
        return _text(self)


def render(tables: Table | Iterable[Table], format: Format = "text") -> str:
    """The tables as one text without a final newline.

    CSV and JSON hold rows alone. JSON is a list of objects for one table, and those lists
    by title for several.
    """
    if format not in FORMATS:
        raise InputError(f"the format must be one of {', '.join(FORMATS)}, not {format!r}")
    tables = [tables] if isinstance(tables, Table) else list(tables)
    if format == "json":
        data = {table.title: _objects(table) for table in tables}
        return to_json(data if len(tables) != 1 else data[tables[0].title])
    write = {"text": _text, "markdown": _markdown, "latex": _latex, "csv": _csv}[format]
    return "\n\n".join(map(write, tables))


def to_json(data: object) -> str:
    return json.dumps(data, indent=2)


def percent(share: float | None, *, signed: bool = False) -> Figure | None:
    return None if share is None else Figure(share, f"{share:{'+' if signed else ''}.1%}")


def shown(cell: Cell) -> str:
    """A cell as a reader sees it, on one line."""
    match cell:
        case None:
            return ""
        case Figure():
            return cell.text
        case bool():
            return "yes" if cell else "no"
        case int():
            return f"{cell:,}"
        case float():
            return f"{cell:,.0f}" if 999.5 <= abs(cell) < 1e15 else f"{cell:#.3g}".rstrip(".")
    return printable(cell, " ")


def _value(cell: Cell) -> str | float | None:
    return cell.value if isinstance(cell, Figure) else cell


def _objects(table: Table) -> list[dict[str, object]]:
    return [dict(zip(table.columns, map(_value, row), strict=True)) for row in table.rows]


def _alignments(table: Table) -> list[str]:
    def numeric(cell: Cell) -> bool:
        return isinstance(cell, int | float | Figure) and not isinstance(cell, bool)

    columns = range(len(table.columns))
    return ["right" if any(numeric(row[k]) for row in table.rows) else "left" for k in columns]


def _tabulate(
    table: Table, style: str, escape: Callable[[str], str] = str, strong: str = "{}"
) -> str:
    from tabulate import tabulate

    if not table.columns:
        return ""

    def written(cell: Cell) -> str:
        text = escape(shown(cell))
        return strong.format(text) if isinstance(cell, Figure) and cell.strong else text

    return tabulate(
        [list(map(written, row)) for row in table.rows],
        list(map(written, table.columns)) if any(table.columns) else (),
        tablefmt=style,
        colalign=_alignments(table) if table.rows else None,
        disable_numparse=True,
    )


def _text(table: Table) -> str:
    body = _tabulate(table, "simple" if any(table.columns) else "plain")
    return "\n".join(filter(None, [shown(table.title), body, *map(shown, table.notes)]))


def escape_markdown(text: str) -> str:
    """Text that Markdown shows as it is. A lone * between spaces needs no escape."""
    return re.sub(r"[\\`_\[\]<>|&~$#]|(?<! )\*|\*(?! )", r"\\\g<0>", text)


def _markdown(table: Table) -> str:
    title = f"**{escape_markdown(shown(table.title))}**" if table.title else ""
    notes = "\n".join(f"- {escape_markdown(shown(note))}" for note in table.notes)
    headed = attrs.evolve(table, columns=[column or " " for column in table.columns])
    body = _tabulate(headed, "pipe", escape_markdown, "**{}**")
    return "\n\n".join(filter(None, [title, body, notes]))


# In characters. A table no wider than this fits a column of a two-column paper.
_NARROW = 40
_SHRINK_TO_LINE = (
    r"\providecommand{\resizebox}[3]{#3}% without graphicx, the table keeps its size",
    r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
)


def _escape_latex(text: str) -> str:
    def replace(match: re.Match[str]) -> str:
        return f"$^{{{match[1]}}}$" if match[1] else latex_character(match[0])

    text = unicodedata.normalize("NFC", text)
    return re.sub("-(?=-)", "-{}", re.sub(rf"{POWER}| \* |.", replace, text))


def _latex(table: Table) -> str:
    # tabulate's booktabs style escapes by itself, so the rules are put into its raw style.
    lines = _tabulate(table, "latex_raw", _escape_latex, "\\textbf{{{}}}").splitlines()
    rules = [place for place, line in enumerate(lines) if line == "\\hline"]
    for place in rules:
        lines[place] = "\\midrule"
    if rules:
        lines[rules[0]], lines[rules[-1]] = "\\toprule", "\\bottomrule"
    if any(len(line) > _NARROW for line in _tabulate(table, "plain").splitlines()):
        lines = [*_SHRINK_TO_LINE, *lines[:-1], lines[-1] + "}"]
    caption = [f"\\caption{{{_escape_latex(shown(table.title))}}}"] if table.title else []
    notes = [f"\\par{{\\footnotesize {_escape_latex(shown(note))}\\par}}" for note in table.notes]
    return "\n".join(["\\begin{table}", "\\centering", *caption, *lines, *notes, "\\end{table}"])


def _csv(table: Table) -> str:
    def written(cell: Cell) -> object:
        value = _value(cell)
        # A spreadsheet would run text that starts like a formula.
        if isinstance(value, str) and shown(value).lstrip().startswith(("=", "+", "-", "@")):
            return f"'{shown(value)}"
        return shown(value) if isinstance(value, str) else value

    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(
        map(written, row) for row in [table.columns, *table.rows]
    )
    return out.getvalue().removesuffix("\n")


def to_html(table: Table) -> str:
    """A `<table>` element, and the notes beneath it."""

    def escaped(cell: Cell) -> str:
        text = html.escape(shown(cell))
        text = re.sub(POWER, r"<sup>\1</sup>", text).replace(" * ", " · ")
        return f"<strong>{text}</strong>" if isinstance(cell, Figure) and cell.strong else text

    alignments = _alignments(table)

    def row(tag: str, cells: Sequence[Cell]) -> str:
        pairs = zip(cells, alignments, strict=True)
        parts = (f'<{tag} style="text-align:{to}">{escaped(cell)}</{tag}>' for cell, to in pairs)
        return f"<tr>{''.join(parts)}</tr>"

    head = f"<thead>{row('th', table.columns)}</thead>" if any(table.columns) else ""
    body = "\n".join(row("td", cells) for cells in table.rows)
    caption = f"<caption>{escaped(table.title)}</caption>" if table.title else ""
    notes = "".join(f'\n<p class="note">{escaped(note)}</p>' for note in table.notes)
    return f"<table>{caption}{head}\n<tbody>{body}</tbody></table>{notes}"
