"""The frames of a trace, as the API yields them and as they are shown."""

import itertools
import json
from collections.abc import Iterable, Iterator

import attrs

from tapesim.machine.cost import UNNAMED_PHASE
from tapesim.report.table import Cell, Format, Table, render, shown, to_html
from tapesim.runs.tracing import FrameRecord, TapeWindow

_MOST_SHOWN = 200


@attrs.frozen(kw_only=True)
class Frame(FrameRecord):
    def __str__(self) -> str:
        title = f"step {self.step:,}  state {self.state}"
        lines = [title if self.phase == UNNAMED_PHASE else f"{title}  phase {self.phase}"]
        for number, tape in enumerate(self.tapes):
            lines.append(f"  tape {number} {_cells(tape)} at {tape.head:,}")
        if self.rule:
            lines.append(f"  next   {self.rule}" + "  (the compiler's own work)" * self.own_work)
        for line in self.stack:
            if line.place:
                lines.append(f"    {line.place} in {line.routine}  {line.text}".rstrip())
        if self.outcome:
            lines.append(f"  end    {self.outcome}")
        return "\n".join(map(shown, lines))


class Trace(Iterator[Frame]):
    """Frames that are made as they are asked for. A notebook shows the next of them as a table."""

    def __init__(self, frames: Iterator[Frame]) -> None:
        self._frames = frames

    def __next__(self) -> Frame:
        return next(self._frames)

    def close(self) -> None:
        self._frames = iter(())

    def _repr_html_(self) -> str:
        ahead = list(itertools.islice(self._frames, _MOST_SHOWN + 1))
        self._frames = itertools.chain(ahead, self._frames)
        notes = [f"Only {_MOST_SHOWN} frames are shown."] * (len(ahead) > _MOST_SHOWN)
        table = to_html(attrs.evolve(_table(ahead[:_MOST_SHOWN]), notes=notes))
        return f'<div style="font-family:monospace; white-space:nowrap">{table}</div>'


def render_frames(frames: Iterable[Frame], format: Format) -> Iterator[str]:
    """Pieces that each end a line. Text and JSON come frame by frame, in constant memory."""
    if format == "text":
        for number, frame in enumerate(frames):
            yield f"\n{frame}" if number else str(frame)
    elif format == "json":
        opening = "["
        for frame in frames:
            yield opening + json.dumps(attrs.asdict(frame))
            opening = ","
        yield "]"
    else:
        yield render(_table(frames), format)


def _table(frames: Iterable[Frame]) -> Table:
    rows = [_row(frame) for frame in frames]
    return Table("", list(rows[0]) if rows else [], [list(row.values()) for row in rows])


def _row(frame: Frame) -> dict[str, Cell]:
    row: dict[str, Cell] = {"step": frame.step, "state": frame.state, "phase": frame.phase}
    for number, tape in enumerate(frame.tapes):
        row |= {f"head {number}": tape.head, f"tape {number}": _cells(tape).strip()}
    line = frame.stack[-1].place if frame.stack else None
    return row | {
        "next": frame.rule,
        "line": line,
        "outcome": frame.outcome,
        "own work": frame.own_work,
    }


def _cells(tape: TapeWindow) -> str:
    """The symbols with spaces between, and brackets in place of those around the head."""
    gaps = [" "] * (len(tape.symbols) + 1)
    gaps[tape.head - tape.start : tape.head - tape.start + 2] = "[", "]"
    return "".join(map(str.__add__, gaps, (*tape.symbols, "")))
