"""Records as one flat table, a row for each run, for CSV and pandas."""

from collections.abc import Mapping, Sequence

from tapesim.report.table import Cell, Table
from tapesim.runs.record import Record


def flat_table(records: Sequence[Record]) -> Table:
    """Lists and mappings spread over columns such as `moves.0` and `phases.merging`."""
    rows = [_flat(record) for record in records]
    columns = list(dict.fromkeys(column for row in rows for column in row))
    # The plain columns come first, and the spread ones stay together.
    columns.sort(key=lambda column: column.partition(".")[0] if "." in column else "")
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
