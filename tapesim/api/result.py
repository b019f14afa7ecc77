"""A single run, as the API returns it."""

import os
from typing import Any

import attrs

from tapesim.formats.suffixes import check_suffix
from tapesim.machine.errors import LimitError
from tapesim.notation.digits import abbreviate
from tapesim.notation.long_lists import LongList, UnpackedOnUse
from tapesim.notation.numbers import bytes_label
from tapesim.notation.values import are_numbers, is_only_numbers, items_of, spelled
from tapesim.report.files import write_file
from tapesim.report.run import OperandLengths, ShownRun, render_run, run_tables
from tapesim.report.table import Format, to_html
from tapesim.runs.answers import Answer, Witness
from tapesim.runs.arguments import Arguments
from tapesim.runs.record import Record

ANSWER_TEXT = "the answer as plain text"


@attrs.frozen(kw_only=True, repr=False)
class Result(Record):
    """A record, together with what went in and came out."""

    inputs: tuple[int, ...]
    output: tuple[int, ...]
    """The numbers in the answer, in order."""
    value: Any = attrs.field(default=None, eq=False)
    """The answer as the program returns it in Python."""
    operands: OperandLengths | None = None
    """If asked for: each tallied operation in order, with its operands' lengths in bits."""
    _arguments: Arguments | None = attrs.field(default=None, eq=False)
    _checked_by: Witness | None = attrs.field(default=None, eq=False)

    def render(self, format: Format = "text") -> str:
        """The run as text, Markdown, LaTeX, CSV or JSON."""
        return render_run(self._shown(), format)

    def write_output(self, path: str | os.PathLike[str]) -> None:
        """Write the whole answer in decimal: a number a line, or as in Python if it is nested."""
        check_suffix(path, ANSWER_TEXT, *(["CSV", "JSON Lines"] if self._is_flat() else []))
        if isinstance(output := _OUTPUT.stored(self), LongList):
            return write_file(path, output.decimal(b"\n"))
        numbers = self.output if self._is_flat() else [self.value]
        write_file(path, (f"{spelled(number)}\n".encode() for number in numbers))

    def _is_flat(self) -> bool:
        value = _VALUE.stored(self)
        if self._arguments is None or isinstance(value, int | LongList):
            return True
        if isinstance(value, tuple) and self._arguments.is_flat and not self._arguments.is_plain:
            return is_only_numbers(value) and all(
                isinstance(part, int) or are_numbers(part or ()) for part in value
            )
        return isinstance(value, list | tuple | range) and are_numbers(items_of(value))

    def _shown(self) -> ShownRun:
        arguments = self._arguments
        checked_by = self._checked_by or ("oracle" if self.verified else None)
        return ShownRun(
            self,
            str(arguments or abbreviate(self.inputs)),
            Answer(_VALUE.stored(self), _OUTPUT.stored(self), checked_by),
            in_brackets=bool(arguments and arguments.is_plain) or not self._is_flat(),
            operands=self.operands,
        )

    def __repr__(self) -> str:
        state = f"{self.steps:,} steps" if self.halted else f"{self.outcome} at {self.steps:,}"
        return f"<Result of {self.algorithm} for {self._shown().input}: {state}>"

    def __str__(self) -> str:
        return self.render()

    def _repr_html_(self) -> str:
        return "\n".join(map(to_html, run_tables(self._shown())))


# Millions of Python's ints take a second to make, and most callers only want the counts.
_OUTPUT, _VALUE = UnpackedOnUse(Result, "output"), UnpackedOnUse(Result, "value")
UnpackedOnUse(Result, "inputs")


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
