"""Records as one flat table, a row for each run, for CSV and pandas."""

from collections.abc import Mapping, Sequence

from tapesim.report.table import Cell, Table
from tapesim.runs.record import Record

_ORDER = (
    *("algorithm", "problem", "machine", "size", "seed", "input", "outcome", "verified", "steps"),
    *("tapes", "bound", "limit", "engine", "seconds", "ratio", "cells", "longest_operand", "moves"),
    *("operand_bits", "options", "phases", "tallies", "tally_steps", "parts"),
    *("varied", "input_family", "size_unit", "returned"),
)
"""A new field goes last, since scripts may read the columns by their places."""


def flat_table(records: Sequence[Record]) -> Table:
    """Lists and mappings spread over columns such as `moves.0` and `phases.merging`."""
    rows = [_flat(record) for record in records]
    columns = list(dict.fromkeys(column for row in rows for column in row))
    places = {name: place for place, name in enumerate(_ORDER)}
    columns.sort(key=lambda column: places[column.partition(".")[0]])
    return Table("", columns, [[row.get(column) for column in columns] for row in rows])


def _flat(record: Record) -> dict[str, Cell]:
    row: dict[str, Cell] = {}
    for name, value in {**record.to_dict(), "ratio": record.ratio}.items():
        if isinstance(value, Mapping | tuple):
            parts = value.items() if isinstance(value, Mapping) else enumerate(value)
            row.update({f"{name}.{key}": part for key, part in parts})
        else:
            row[name] = value
    return row
