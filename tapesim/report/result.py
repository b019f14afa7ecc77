"""A single run, as the API returns it and as it is shown."""

import os
from typing import Any

import attrs

from tapesim.machine.errors import LimitError
from tapesim.notation.digits import abbreviate, size_label, to_decimal
from tapesim.notation.numbers import bytes_label
from tapesim.report.files import write_file
from tapesim.report.flat import flat_table
from tapesim.report.table import Cell, Format, Table, percent, render, shown, to_html, to_json
from tapesim.runs.record import Record


@attrs.frozen(kw_only=True, repr=False)
class Result(Record):
    """A record, together with the numbers that went in and came out."""

    inputs: tuple[int, ...]
    output: tuple[int, ...]
    operands: tuple[tuple[str, tuple[int, ...]], ...] | None = None
    """If asked for: each tallied operation in order, with its operands' lengths in bits."""

    def render(self, format: Format = "text") -> str:
        """The run as text, Markdown, LaTeX, CSV or JSON."""
        if format == "json":
            return to_json(self._data())
        if format == "csv":
            return render(flat_table([self]) if self.operands is None else self._operands(), format)
        return render(self._tables(), format)

    def write_output(self, path: str | os.PathLike[str]) -> None:
        """Write the whole answer in decimal, one number a line."""
        write_file(path, (f"{to_decimal(number)}\n".encode() for number in self.output))

    def _data(self) -> dict[str, Any]:
        data = {**self.to_dict(), "answer": abbreviate(self.output) if self.halted else None}
        if self.operands is not None:
            data["operands"] = [{"tally": name, "bits": bits} for name, bits in self.operands]
        return data

    def _tables(self) -> list[Table]:
        tapes = list(zip(range(len(self.moves)), self.moves, self.cells, strict=True))
        tables = [self._summary(), Table("", ["tape", "head moves", "cells visited"], tapes)]
        if self.phases:
            phases: list[list[Cell]] = [
                [name, steps, percent(steps / self.steps)]
                for name, steps in sorted(self.phases.items(), key=lambda phase: -phase[1])
            ]
            tables.append(Table("", ["phase", "steps", "share"], phases))
        return tables if self.operands is None else [*tables, self._operands()]

    def _summary(self) -> Table:
        facts: dict[str, Cell] = {"algorithm": self.algorithm, **self.options}
        facts["machine"] = self.machine
        facts["input"] = abbreviate(self.inputs)
        if self.halted:
            facts["answer"] = abbreviate(self.output)
            facts["verified"] = (
                self.verified or "no: the program declares no problem with an oracle"
            )
        else:
            facts["stopped"] = self.outcome
        facts["steps"] = self.steps
        if self.ratio is not None:
            facts["steps / bound"] = (
                f"{shown(self.ratio)} of {self.bound} at n = {size_label(self.size)}"
            )
        rows = [*facts.items(), *self.tallies.items(), ("seconds", f"{self.seconds:.3f}")]
        return Table("", ["", ""], [[name, shown(value)] for name, value in rows])

    def _operands(self) -> Table:
        operations = self.operands or ()
        width = max((len(bits) for _, bits in operations), default=2)
        rows: list[list[Cell]] = [
            [place, name, *bits, *[None] * (width - len(bits))]
            for place, (name, bits) in enumerate(operations, 1)
        ]
        return Table("", ["number", "tally", *(f"bits {k + 1}" for k in range(width))], rows)

    def __repr__(self) -> str:
        state = f"{self.steps:,} steps" if self.halted else f"{self.outcome} at {self.steps:,}"
        return f"<Result of {self.algorithm} for {abbreviate(self.inputs)}: {state}>"

    def __str__(self) -> str:
        return self.render()

    def _repr_html_(self) -> str:
        return "\n".join(map(to_html, self._tables()))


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
