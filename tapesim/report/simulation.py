"""The run of an imported machine, as the API returns it and as it is shown."""

import attrs

from tapesim.machine.cost import UNNAMED_PHASE
from tapesim.report.table import Cell, Format, Table, percent, render, shown, to_html, to_json
from tapesim.runs.simulation import SimulationRecord

_ENDS = 30


@attrs.frozen(kw_only=True, repr=False)
class Simulation(SimulationRecord):
    def render(self, format: Format = "text") -> str:
        """The run as text, Markdown, LaTeX, CSV or JSON. The last two hold the whole tapes."""
        if format == "json":
            return to_json(attrs.asdict(self))
        return render(self._flat() if format == "csv" else self._tables(), format)

    def _flat(self) -> Table:
        row: dict[str, Cell] = {}
        for name, value in attrs.asdict(self, recurse=False).items():
            if isinstance(value, dict | tuple):
                parts = value.items() if isinstance(value, dict) else enumerate(value)
                row.update({f"{name}.{key}": part for key, part in parts})
            else:
                row[name] = value
        return Table("", list(row), [list(row.values())])

    def _tables(self) -> list[Table]:
        facts: list[tuple[str, Cell]] = [
            ("file", f"{self.name} ({self.format})"),
            ("machine", self.machine),
            ("outcome", self.outcome),
            ("state", self.state),
            ("steps", self.steps),
            *self.tallies.items(),
            ("seconds", f"{self.seconds:.3f}"),
        ]
        tapes = zip(self.moves, self.cells, self.heads, map(_shortened, self.tapes), strict=True)
        tables = [
            Table("", ["", ""], [[name, shown(value)] for name, value in facts]),
            Table(
                "",
                ["tape", "head moves", "cells visited", "head at", "contents"],
                [[number, *tape] for number, tape in enumerate(tapes)],
            ),
        ]
        if self.phases.keys() - {UNNAMED_PHASE}:
            phases: list[list[Cell]] = [
                [name, steps, percent(steps / self.steps)] for name, steps in self.phases.items()
            ]
            tables.append(Table("", ["phase", "steps", "share"], phases))
        return tables

    def __repr__(self) -> str:
        return f"<Simulation of {self.name}: {self.outcome} after {self.steps:,} steps>"

    def __str__(self) -> str:
        return self.render()

    def _repr_html_(self) -> str:
        return "\n".join(map(to_html, self._tables()))


def _shortened(text: str) -> str:
    if len(text) <= 3 * _ENDS:
        return text
    return f"{text[:_ENDS]} ... {text[-_ENDS:]} ({len(text):,} characters)"
