"""A single run, as it is shown."""

from collections.abc import Sequence
from typing import Any

from tapesim.notation.digits import abbreviate, size_label, to_decimal
from tapesim.report.flat import flat_table
from tapesim.report.table import Cell, Format, Table, percent, render, shown, to_json
from tapesim.runs.record import Record

Operands = tuple[tuple[str, tuple[int, ...]], ...]

_EXACT_IN_JSON = 2**53
"""From here on, most readers of JSON round a number, and Python refuses a long one."""


def render_run(
    record: Record,
    inputs: Sequence[int],
    output: Sequence[int],
    operands: Operands | None,
    format: Format,
) -> str:
    if format == "json":
        return to_json(_data(record, output, operands))
    if format == "csv":
        return render(flat_table([record]) if operands is None else _operands(operands), format)
    return render(run_tables(record, inputs, output, operands), format)


def run_tables(
    record: Record, inputs: Sequence[int], output: Sequence[int], operands: Operands | None
) -> list[Table]:
    tapes = list(zip(range(len(record.moves)), record.moves, record.cells, strict=True))
    tables = [
        _summary(record, inputs, output),
        Table("", ["tape", "head moves", "cells visited"], tapes),
    ]
    if record.phases:
        phases: list[list[Cell]] = [
            [name, steps, percent(steps / record.steps)]
            for name, steps in sorted(record.phases.items(), key=lambda phase: -phase[1])
        ]
        tables.append(Table("", ["phase", "steps", "share"], phases))
    return tables if operands is None else [*tables, _operands(operands)]


def json_number(number: int) -> int | str:
    """The number itself, or its decimal digits if JSON could not carry it exactly."""
    if abs(number) < _EXACT_IN_JSON:
        return number
    return "-" * (number < 0) + to_decimal(abs(number))


def _data(record: Record, output: Sequence[int], operands: Operands | None) -> dict[str, Any]:
    data = record.to_dict()
    data["answer"] = abbreviate(output) if record.halted else None
    data["output"] = list(map(json_number, output)) if record.halted else None
    if operands is not None:
        data["operands"] = [{"tally": name, "bits": bits} for name, bits in operands]
    return data


def _summary(record: Record, inputs: Sequence[int], output: Sequence[int]) -> Table:
    facts: dict[str, Cell] = {"algorithm": record.algorithm, **record.options}
    facts["machine"] = record.machine
    facts["tapes"] = record.tapes
    facts["input"] = abbreviate(inputs)
    if record.halted:
        facts["answer"] = abbreviate(output)
        facts["verified"] = record.verified or "no: the program declares no problem with an oracle"
    else:
        facts["stopped"] = record.outcome
    facts["steps"] = record.steps
    if record.ratio is not None:
        facts["steps / bound"] = (
            f"{shown(record.ratio)} of {record.bound} at n = {size_label(record.size)}"
        )
    rows = [*facts.items(), *record.tallies.items(), ("seconds", f"{record.seconds:.3f}")]
    return Table("", ["", ""], [[name, shown(value)] for name, value in rows])


def _operands(operands: Operands) -> Table:
    width = max((len(bits) for _, bits in operands), default=2)
    rows: list[list[Cell]] = [
        [place, name, *bits, *[None] * (width - len(bits))]
        for place, (name, bits) in enumerate(operands, 1)
    ]
    return Table("", ["number", "tally", *(f"bits {k + 1}" for k in range(width))], rows)
