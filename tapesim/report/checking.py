"""What a check that passed has compared."""

import itertools
import linecache
from collections.abc import Mapping
from pathlib import PurePath

import attrs

from tapesim.checking.comparing import REFERENCE_STEPS
from tapesim.notation.messages import counted
from tapesim.report.table import Cell, Format, Table, render, to_html, to_json

_LINES_QUOTED = 5


@attrs.frozen(kw_only=True, repr=False)
class Checked:
    """Counts of distinct inputs."""

    algorithm: str
    inputs: int
    python: int
    """The machine gave the answer that the program gives as Python."""
    oracle: int
    """It gave the oracle's answer."""
    faults: int
    """It met a fault, where Python raises and no oracle has an answer."""
    given_up: int
    """It met a limit."""
    answered: int = 0
    """It gave an answer."""
    unverified: int = 0
    """It gave an answer, and neither Python nor an oracle did."""
    guessed: Mapping[str, str] = attrs.field(factory=dict, hash=False)
    """The type that was tried for each parameter that does not say its own."""
    unreached: tuple[tuple[str, int], ...] = ()
    """The file and number of each line that Python ran on no input."""

    def render(self, format: Format = "text") -> str:
        """As text, Markdown, LaTeX, CSV or JSON."""
        if format == "json":
            return to_json(attrs.asdict(self))
        if format == "csv":
            cells = attrs.asdict(self) | {"guessed": self._shapes(), "unreached": self._places()}
            return render(Table("", list(cells), [list(cells.values())]), format)
        return render(self._table(), format)

    def _table(self) -> Table:
        counts = {
            "the same answer as the program run as Python": self.python,
            "the same answer as the oracle": self.oracle,
            f"the same first {REFERENCE_STEPS:,} steps on both engines": self.inputs,
            "a fault, where Python raises an exception": self.faults,
            "an answer that nothing could confirm": self.unverified,
            "given up at a limit": self.given_up,
        }
        rows: list[list[Cell]] = [[what, count] for what, count in counts.items() if count]
        inputs = counted(self.inputs, "input")
        compared = f"the {self.answered:,} of {inputs} that gave an answer"
        if self.answered == self.inputs:
            compared = f"{inputs}, each of which gave an answer"
        title = f"{self.algorithm}: no difference on {compared}"
        return Table(title, ["the machine had", "inputs"], rows, self._notes())

    def _notes(self) -> list[str]:
        notes = [f"Guessed, for want of annotations: {self._shapes()}."] if self.guessed else []
        for file, line in self.unreached[:_LINES_QUOTED]:
            text = linecache.getline(file, line).strip()
            notes.append(f"No input reached {PurePath(file).name}:{line}: {text}")
        if self.unreached[_LINES_QUOTED:]:
            notes.append(f"Nor did any reach {self._places(_LINES_QUOTED)}.")
        return notes

    def _shapes(self) -> str:
        return ", ".join(f"{name}: {type_}" for name, type_ in self.guessed.items())

    def _places(self, start: int = 0) -> str:
        by_file = itertools.groupby(self.unreached[start:], lambda place: place[0])
        return "; ".join(
            f"{PurePath(file).name}:{_spans([line for _, line in places])}"
            for file, places in by_file
        )

    def __repr__(self) -> str:
        return self.render()

    def _repr_html_(self) -> str:
        return to_html(self._table())


def _spans(lines: list[int]) -> str:
    """As in 3-5, 9."""
    runs = itertools.groupby(enumerate(lines), lambda pair: pair[1] - pair[0])
    spans = ([line for _, line in run] for _, run in runs)
    return ", ".join(f"{span[0]}-{span[-1]}" if span[1:] else str(span[0]) for span in spans)
