"""A profile, as the API returns it and as it is shown."""

import typing
from collections.abc import Sequence
from typing import Any, Literal

import attrs

from tapesim.machine.cost import UNNAMED_PHASE
from tapesim.machine.errors import InputError
from tapesim.report.table import Cell, Format, Table, percent, render, to_html, to_json
from tapesim.runs.profiling import ProfileRecord
from tapesim.runs.source_lines import CallChain, SourceLine

View = Literal["phase", "procedure", "procedure-line", "routine", "line", "stack"]
VIEWS: tuple[View, ...] = typing.get_args(View)
DEFAULT_TOP = 10

_LINE_COLUMNS = ["line", "in", "source"]
_SOURCE_WIDTH = 60
_OWN_WORK = "steps in which the compiler only moves or walks over values"


@attrs.frozen(kw_only=True, repr=False)
class Profile(ProfileRecord):
    def render(
        self, format: Format = "text", *, by: Sequence[View] = (), top: int | None = None
    ) -> str:
        """Tables of the `top` rows and one for the rest, so that each adds up; 0 shows all.

        By default, CSV and JSON hold every view and row, and the others the most useful.
        """
        if unknown := set(by) - set(VIEWS):
            raise InputError(f"a profile is by {', '.join(VIEWS)}, not by {unknown.pop()!r}")
        if format == "json":
            return to_json(self._data(by or VIEWS))
        if format == "csv":
            return render(self._flat(by or VIEWS), format)
        return render(self._tables(by, DEFAULT_TOP if top is None else top), format)

    def _data(self, views: Sequence[View]) -> dict[str, Any]:
        data = {name: getattr(self, name) for name in ("name", "machine", "outcome", "verified")}
        data |= {"steps": self.steps, "seconds": self.seconds}
        for view in views:
            counts = getattr(self, _attribute(view))
            if view == "stack" or view.endswith("line"):
                counts = [{**_fields(key), "steps": steps} for key, steps in counts.items()]
            data[_attribute(view)] = counts
        data["own_work"] = [{**_fields(key), "steps": n} for key, n in self.own_work.items()]
        return data

    def _flat(self, views: Sequence[View]) -> Table:
        rows: list[list[Cell]] = []
        for view in views:
            for key, steps in getattr(self, _attribute(view)).items():
                if isinstance(key, SourceLine):
                    own = self.own_work.get(key, 0) if view == "procedure-line" else None
                    rows.append([view, steps, key.routine, key.file, key.line, key.text, own])
                else:
                    rows.append([view, steps, *_cells(key), None, None, None, None])
        return Table("", ["by", "steps", "name", "file", "line", "source", "own_work"], rows)

    def _tables(self, by: Sequence[View], top: int) -> list[Table]:
        useful: list[View] = ["phase"] if self.phases.keys() - {UNNAMED_PHASE} else []
        if any(len(stack) > 1 for stack in self.stacks):
            useful += ["procedure", "procedure-line"]
        views = by or [*useful, "routine", "line"]
        facts = [
            ["name", self.name],
            ["machine", self.machine],
            ["outcome", self.outcome + (", with the right answer" if self.verified else "")],
            ["steps", f"{self.steps:,}"],
        ]
        if own := sum(self.own_work.values()):
            facts.append(["own work", f"{own:,} ({own / self.steps:.1%}): {_OWN_WORK}"])
        return [Table("", ["", ""], facts), *(self._table(view, top) for view in views)]

    def _table(self, view: View, top: int) -> Table:
        counts = list(getattr(self, _attribute(view)).items())
        columns = _LINE_COLUMNS if view.endswith("line") else [view]
        # A last row that stood for just one other would save nothing.
        cut = top if top and len(counts) > top + 1 else len(counts)
        rows = [(steps, _cells(key)) for key, steps in counts[:cut]]
        if columns is _LINE_COLUMNS and not any(cells[-1] for _, cells in rows):
            columns = columns[:-1]
        if rest := counts[cut:]:
            rows.append((sum(steps for _, steps in rest), [f"{len(rest):,} others", "", ""]))
        body: list[list[Cell]] = [
            [steps, percent(steps / self.steps), *cells[: len(columns)]] for steps, cells in rows
        ]
        if view == "procedure-line" and self.own_work:
            own = [self.own_work.get(line, 0) for line, _ in counts]
            columns = ["own work", *columns]
            for row, steps in zip(body, [*own[:cut], sum(own[cut:])], strict=False):
                row.insert(2, steps)
        return Table(f"Steps by {view.replace('-', ' ')}", ["steps", "share", *columns], body)

    def __repr__(self) -> str:
        return f"<Profile of {self.name}: {self.steps:,} steps>"

    def __str__(self) -> str:
        return self.render()

    def _repr_html_(self) -> str:
        return "\n".join(map(to_html, self._tables((), DEFAULT_TOP)))


def _attribute(view: View) -> str:
    return f"{view.replace('-', '_')}s"


def _fields(key: SourceLine | CallChain) -> dict[str, Any]:
    if isinstance(key, SourceLine):
        return attrs.asdict(key)
    return {"stack": list(map(attrs.asdict, key))}


def _cells(key: str | SourceLine | CallChain) -> list[str]:
    if isinstance(key, str):
        return [key]
    if isinstance(key, SourceLine):
        long = len(key.text) > _SOURCE_WIDTH
        return [key.place, key.routine, key.text[: _SOURCE_WIDTH - 3] + "..." if long else key.text]
    return [" > ".join(f"{line.routine}:{line.line}" for line in key)]
