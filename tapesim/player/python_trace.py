"""Runs a program as Python, and keeps its variables before and after each line."""

from collections import deque
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import islice
from types import FrameType
from typing import Any, NamedTuple

import attrs

from tapesim.lang.python import Coverage
from tapesim.lang.python.work import Exhausted
from tapesim.machine.errors import TapesimError
from tapesim.registry.building import Built
from tapesim.runs.arguments import Arguments
from tapesim.runs.as_python import python_answer

Function = tuple[str, str]
"""Its file and its name."""
Line = tuple[str, int]

MOST_FRAMES = 8
_MOST_COPIED = 40_000_000
"""In items of lists, and words of numbers."""
_WORK_A_STEP, _LEAST_WORK = 40, 200_000


class Scope(NamedTuple):
    function: Function
    variables: dict[str, Any]


@attrs.define
class Visit:
    """Python's stay on one line. The scopes are those of the innermost calls, innermost first."""

    line: Line
    before: list[Scope]
    after: list[Scope]
    is_resumed: bool = False
    """A call has returned to the line."""


class Trace(NamedTuple):
    visits: list[Visit]
    is_cut_short: bool = False


def trace_of(
    built: Built, arguments: Arguments, functions: Collection[Function], steps: int
) -> Trace:
    """The lines of these functions, for about as long as the machine can need in so many steps."""
    tracer = _Tracer(built, functions, steps + _LEAST_WORK // 100)
    try:
        python_answer(built, arguments, _LEAST_WORK + _WORK_A_STEP * steps, tracer)
    except TapesimError:  # Too much work, or a routine that only a machine can run.
        return Trace(tracer.visits, is_cut_short=True)
    except Exception:  # The machine meets the same fault.
        pass
    with suppress(Exhausted):
        tracer.leave_line([])
    return Trace(tracer.visits)


class _Tracer(Coverage):
    def __init__(self, built: Built, functions: Collection[Function], most_visits: int) -> None:
        super().__init__(built.algorithm.program.function)
        self.functions, self.most_visits = functions, most_visits
        self.visits: list[Visit] = []
        self.frames: list[FrameType] = []
        self.lines: list[Line] = []
        """Where each of those stood at the last visit."""
        self.copied = 0
        self.copies: dict[object, Any] = {}

    def note(self, frame: FrameType) -> None:
        if not self.is_followed(frame):
            frame.f_trace_lines = False
            return
        frames = list(islice(filter(self.is_followed, _outwards(frame)), MOST_FRAMES))
        scopes = self.scopes(frames)
        if frames == self.frames:
            self.visits[-1].after = scopes
        else:
            self.leave_line(frames)
        self.frames = frames
        self.lines = [(each.f_code.co_filename, each.f_lineno) for each in frames]
        self.visits.append(Visit(self.lines[0], scopes, scopes))

    def is_followed(self, frame: FrameType) -> bool:
        if _is_expression(frame) and frame.f_back:
            return self.is_followed(frame.f_back)
        return (frame.f_code.co_filename, frame.f_code.co_name) in self.functions

    def leave_line(self, onward: list[FrameType]) -> None:
        """A frame that has returned still has its last values."""
        if self.visits:
            self.visits[-1].after = self.scopes(self.frames)
        for depth in range(1, len(self.frames)):
            if self.frames[depth - 1] in onward:
                break
            scopes = self.scopes(self.frames[depth:])
            self.visits.append(Visit(self.lines[depth], scopes, scopes, is_resumed=True))

    def scopes(self, frames: list[FrameType]) -> list[Scope]:
        scopes, inner = [], dict[str, Any]()
        for frame in frames:
            inner = {name: self.copy(name, v) for name, v in frame.f_locals.items()} | inner
            if not _is_expression(frame):
                scopes.append(Scope((frame.f_code.co_filename, frame.f_code.co_name), inner))
                inner = {}
        if self.copied > _MOST_COPIED or len(self.visits) > self.most_visits:
            raise Exhausted
        return scopes

    def copy(self, name: str, value: Any) -> Any:
        """What no tape could hold becomes None. Most lines leave a list as its last copy."""
        if isinstance(value, int):
            self.copied += 1 + value.bit_length() // 64
            return value if isinstance(value, bool) else int(value)
        if not isinstance(value, list | tuple | deque | dict | set | frozenset):
            return value if isinstance(value, str) else None
        self.copied += len(value)
        if isinstance(value, dict | set | frozenset):
            self.copied += 7 * len(value)  # They take more memory, and no copy is shared.
            if isinstance(value, dict):
                return {key: self.copy("", item) for key, item in value.items()}
            return set(value)
        types = frozenset(map(type, value))
        items = value if types <= {int, bool} else [self.copy("", each) for each in value]
        copy = tuple(items) if isinstance(value, tuple) else list(items)
        if self.copies.get((name, types)) != copy:
            self.copies[name, types] = copy
        return self.copies[name, types]


def _is_expression(frame: FrameType) -> bool:
    """A comprehension or a lambda, which counts as a part of the function around it."""
    return frame.f_code.co_name.startswith("<")


def _outwards(frame: FrameType | None) -> Iterator[FrameType]:
    while frame:
        yield frame
        frame = frame.f_back
