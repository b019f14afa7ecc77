"""Shows a rule's origin to a reader."""

import linecache
import os

import attrs

from tapesim.formats.paths import portable_path
from tapesim.machine.table import OWN_WORK, Location, Machine, Origin


@attrs.frozen(order=True)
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


CallChain = tuple[SourceLine, ...]
"""The inlined calls that lead to a step, outermost first."""


def stack_of(machine: Machine, origin: Origin | int) -> CallChain:
    """For a rule that was built by hand and has no origin, its state stands in."""
    if isinstance(origin, int):
        return (SourceLine(machine.states[origin].name, "", 0, ""),)
    origin = tuple(at for at in origin if at != OWN_WORK) or origin
    # A routine that is run on its own is called from its `def` line, which says nothing.
    if len(origin) > 1 and origin[0][:2] == origin[1][:2]:
        origin = origin[1:]
    return tuple(map(_source_line, origin))


def is_own_work(origin: Origin | int) -> bool:
    return not isinstance(origin, int) and OWN_WORK in origin


def _source_line(location: Location) -> SourceLine:
    routine, file, line = location
    text = linecache.getline(file, line).strip() if _is_source(file) else ""
    return SourceLine(routine, file and portable_path(file), line, text)


def _is_source(file: str) -> bool:
    """A table built by hand may name anything. A notebook's cells are in the cache alone."""
    return os.path.isabs(file) and (file in linecache.cache or os.path.isfile(file))
