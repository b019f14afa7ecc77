"""A single run, as it is shown."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from tapesim.notation.digits import abbreviate, size_label
from tapesim.notation.long_lists import LongList
from tapesim.notation.values import EXACT_IN_JSON, abbreviate_value, json_value
from tapesim.report.flat import flat_table
from tapesim.report.table import Cell, Format, Table, percent, render, shown, to_json
from tapesim.runs.answers import Answer
from tapesim.runs.record import Record

OperandLengths = tuple[tuple[str, tuple[int, ...]], ...]

_VERIFIED: Mapping[str | None, Cell] = {
    "oracle": True,
    "python": "yes, against the program run as Python",
    None: "no: neither an oracle nor Python could confirm it",
}


class ShownRun(NamedTuple):
    record: Record
    input: str
    answer: Answer
    in_brackets: bool
    """Whether the answer is shown as Python shows it, or as bare numbers."""
    operands: OperandLengths | None

    @property
    def answer_text(self) -> str:
        answer = self.answer
        return abbreviate_value(answer.value) if self.in_brackets else abbreviate(answer.output)


def render_run(run: ShownRun, format: Format) -> str:
    if format == "json":
        return _json(run)
    if format == "csv":
        table = flat_table([run.record]) if run.operands is None else _operands(run.operands)
        return render(table, format)
    return render(run_tables(run), format)


def run_tables(run: ShownRun) -> list[Table]:
    record, operands = run.record, run.operands
    tapes = list(zip(range(len(record.moves)), record.moves, record.cells, strict=True))
    tables = [
        _summary(run),
        Table("", ["tape", "head moves", "cells visited"], tapes),
    ]
    if record.phases:
        phases: list[list[Cell]] = [
            [name, steps, percent(steps / record.steps)]
            for name, steps in sorted(record.phases.items(), key=lambda phase: -phase[1])
        ]
        tables.append(Table("", ["phase", "steps", "share"], phases))
    return tables if operands is None else [*tables, _operands(operands)]


def _json(run: ShownRun) -> str:
    data, answer = run.record.to_dict(), run.answer
    data["answer"] = run.answer_text if run.record.halted else None
    if run.operands is not None:
        data["operands"] = [{"tally": name, "bits": bits} for name, bits in run.operands]
    # The whole answer comes last, on one line. Indenting it would take ten times as long.
    output = _one_line(answer.output) if run.record.halted else "null"
    value = output if isinstance(answer.value, LongList) else _one_line(answer.value)
    others = to_json(data).removesuffix("\n}")
    return f'{others},\n  "output": {output},\n  "value": {value}\n}}'


def _one_line(value: Any) -> str:
    if not isinstance(value, LongList) or int(value.array.max()) >= EXACT_IN_JSON:
        return json.dumps(json_value(value))
    *pieces, last = value.decimal(b", ")
    return b"".join([b"[", *pieces, last.removesuffix(b", "), b"]"]).decode()


def _summary(run: ShownRun) -> Table:
    record = run.record
    facts: dict[str, Cell] = {"algorithm": record.algorithm, **record.options}
    facts["machine"] = record.machine
    facts["tapes"] = record.tapes
    facts["input"] = run.input
    if record.halted:
        facts["answer"] = run.answer_text
        facts["verified"] = _VERIFIED[run.answer.checked_by]
    else:
        facts["stopped"] = record.outcome
    facts["steps"] = record.steps
    if record.ratio is not None:
        facts["steps / bound"] = (
            f"{shown(record.ratio)} of {record.bound} at n = {size_label(record.size)}"
        )
    rows = [*facts.items(), *record.tallies.items(), ("seconds", f"{record.seconds:.3f}")]
    return Table("", ["", ""], [[name, shown(value)] for name, value in rows])


def _operands(operands: OperandLengths) -> Table:
    width = max((len(bits) for _, bits in operands), default=2)
    rows: list[list[Cell]] = [
        [place, name, *bits, *[None] * (width - len(bits))]
        for place, (name, bits) in enumerate(operands, 1)
    ]
    return Table("", ["number", "tally", *(f"bits {k + 1}" for k in range(width))], rows)
