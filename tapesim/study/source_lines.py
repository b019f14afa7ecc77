"""Shows a rule's origin to a reader."""

import linecache
import os

import attrs

from tapesim.formats.paths import portable_path
from tapesim.machine.table import Location, Machine, Origin


@attrs.frozen
class SourceLine:
    routine: str
    """A procedure or a routine, or in an imported machine a state or a building block."""
    file: str
    line: int
    text: str
    """Empty unless the machine was compiled from this line just now."""

    @property
    def place(self) -> str:
        return f"{os.path.basename(self.file)}:{self.line}" if self.file else ""


def source_line(location: Location) -> SourceLine:
    routine, file, line = location
    text = linecache.getline(file, line).strip() if os.path.isabs(file) else ""
    return SourceLine(routine, file and portable_path(file), line, text)


def unlocated(machine: Machine, state: int) -> Origin:
    """A rule that was built by hand has no origin, so its state stands in."""
    return (Location(machine.states[state].name, "", 0),)
