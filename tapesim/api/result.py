"""A single run, as the API returns it."""

import os

import attrs

from tapesim.machine.errors import LimitError
from tapesim.notation.digits import abbreviate, to_decimal
from tapesim.notation.numbers import bytes_label
from tapesim.report.files import write_file
from tapesim.report.run import Operands, render_run, run_tables
from tapesim.report.table import Format, to_html
from tapesim.runs.record import Record


@attrs.frozen(kw_only=True, repr=False)
class Result(Record):
    """A record, together with the numbers that went in and came out."""

    inputs: tuple[int, ...]
    output: tuple[int, ...]
    operands: Operands | None = None
    """If asked for: each tallied operation in order, with its operands' lengths in bits."""

    def render(self, format: Format = "text") -> str:
        """The run as text, Markdown, LaTeX, CSV or JSON."""
        return render_run(self, self.inputs, self.output, self.operands, format)

    def write_output(self, path: str | os.PathLike[str]) -> None:
        """Write the whole answer in decimal, one number a line."""
        write_file(path, (f"{to_decimal(number)}\n".encode() for number in self.output))

    def __repr__(self) -> str:
        state = f"{self.steps:,} steps" if self.halted else f"{self.outcome} at {self.steps:,}"
        return f"<Result of {self.algorithm} for {abbreviate(self.inputs)}: {state}>"

    def __str__(self) -> str:
        return self.render()

    def _repr_html_(self) -> str:
        return "\n".join(map(to_html, run_tables(self, self.inputs, self.output, self.operands)))


class RunStoppedError(LimitError):
    """A run met a limit. `result` holds the counts up to there."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        result = self.result
        if result.outcome == "out-of-memory":
            return f"the system refused {result.algorithm} memory after {result.steps:,} steps"
        flag = "--max-steps"
        if result.outcome == "memory-limit":
            flag = f"--max-memory ({bytes_label(result.limit or 0)})"
        return f"{result.algorithm} met {flag} after {result.steps:,} steps, before it halted"
