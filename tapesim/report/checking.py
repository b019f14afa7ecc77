"""What a check that passed has compared."""

import attrs

from tapesim.checking.comparing import REFERENCE_STEPS
from tapesim.notation.messages import counted
from tapesim.report.table import Cell, Format, Table, render, to_html, to_json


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

    def render(self, format: Format = "text") -> str:
        """As text, Markdown, LaTeX, CSV or JSON."""
        if format == "json":
            return to_json(attrs.asdict(self))
        if format == "csv":
            columns = list(attrs.fields_dict(Checked))
            return render(Table("", columns, [list(attrs.astuple(self))]), format)
        return render(self._table(), format)

    def _table(self) -> Table:
        counts = {
            "the same answer as the program run as Python": self.python,
            "the same answer as the oracle": self.oracle,
            f"the same first {REFERENCE_STEPS:,} steps on both engines": self.inputs,
            "a fault, where Python raises an exception": self.faults,
            "given up at a limit": self.given_up,
        }
        rows: list[list[Cell]] = [[what, count] for what, count in counts.items() if count]
        title = f"{self.algorithm}: no difference on {counted(self.inputs, 'input')}"
        return Table(title, ["the machine had", "inputs"], rows)

    def __repr__(self) -> str:
        return self.render()

    def _repr_html_(self) -> str:
        return to_html(self._table())
