"""What cost models predict, labelled so that it cannot be taken for counts."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

import attrs

from tapesim.analysis.claims.costs import CostModel
from tapesim.notation.digits import size_label
from tapesim.report.comparison import size_cell
from tapesim.report.table import Cell, Figure, Format, Table, render, to_html


@attrs.frozen(kw_only=True)
class Prediction:
    algorithm: str
    size: int
    predicted_steps: int
    error: float
    """The share by which the model misses, at worst, runs that it was not calibrated on."""


def rounded(prediction: float, strong: bool = False) -> Figure:
    """To three digits, so that it cannot be taken for a count."""
    return Figure(prediction, f"{Decimal(prediction):.2e}".replace("e+", "e"), strong)


@attrs.frozen(repr=False)
class Predictions:
    """A `Prediction` for each machine and size."""

    _models: Sequence[CostModel]
    _sizes: Sequence[int]

    def __iter__(self) -> Iterator[Prediction]:
        for model in self._models:
            error = model.error
            for size in self._sizes:
                steps = model.steps(size)
                yield Prediction(
                    algorithm=model.label, size=size, predicted_steps=steps, error=error
                )

    def render(self, format: Format = "text") -> str:
        """A table as text, Markdown or LaTeX, or a row for each prediction as CSV or JSON."""
        if format in ("csv", "json"):
            rows = list(map(attrs.astuple, self))
            return render(Table("", list(attrs.fields_dict(Prediction)), rows), format)
        return render(self._table(), format)

    def _table(self) -> Table:
        rows: list[list[Cell]] = []
        for size in self._sizes:
            steps = [model.steps(size) for model in self._models]
            cells = (rounded(each, len(steps) > 1 and each == min(steps)) for each in steps)
            rows.append([size_cell(size), *cells])
        columns = ["n", *(model.label for model in self._models)]
        return Table("Predicted steps (not measured)", columns, rows, list(self._notes()))

    def _notes(self) -> Iterator[str]:
        for model in self._models:
            span = " to ".join(map(size_label, (min(model.unseen), max(model.unseen))))
            small = f" Below n = {size_label(model.smallest)} it is rough: run the machine."
            yield (
                f"{model.label}: within {model.error:.1%} of the runs at n = {span}, "
                f"which it was not calibrated on.{small * (self._sizes[0] < model.smallest)}"
            )

    def __repr__(self) -> str:
        return self.render()

    def _repr_html_(self) -> str:
        return to_html(self._table())
