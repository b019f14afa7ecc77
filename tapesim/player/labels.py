"""Names the values on the tapes. A value is shown only if Python has the same one there.

The compiler's names alone would mislead. After `b = a`, one entry may serve both and outlive `a`;
a loop's variable runs one past its end; and a table lacks the rows that a loop has taken out.
"""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from tapesim.lang.back.debug_info import Point
from tapesim.lang.back.versions import RETURN_LABEL
from tapesim.lang.ir.instructions import RoutineOp, source_name
from tapesim.lang.ir.types import BLOCK
from tapesim.machine.table import Location, Machine
from tapesim.player.following import Follower
from tapesim.player.python_trace import MOST_FRAMES, Function, Scope, Trace, trace_of
from tapesim.player.readings import Reading, reading
from tapesim.player.stacks import Activation, Entry, site_of
from tapesim.runs.job import Job

_BOOKKEEPING = re.compile(r"\.(at|rank)\d*$")


class Label(NamedTuple):
    tape: int
    start: int
    stop: int
    kind: Literal["value", "cells", "lent", "own"]
    """A Python expression with its value; cells that are kept for a variable; a Block that a
    routine works on, which ends wherever the blanks begin; or the compiler's own value."""
    name: str
    variable: str = ""
    value: str = ""
    is_backwards: bool = False


class Call(NamedTuple):
    function: str
    place: Location
    labels: tuple[Label, ...]


class Labeller:
    def __init__(self, job: Job, machine: Machine, steps: int | None) -> None:
        """`machine` has debug information. Python is followed for so many `steps`, if any."""
        sites = [site for state in machine.states for site in map(site_of, state.rules) if site]
        trace = Trace([])
        if steps is not None and job.built and job.arguments and sites:
            functions = {(site.file, site.routine) for site in sites}
            functions |= {_function(site.point) for site in sites}
            trace = trace_of(job.built, job.arguments, functions, steps)
        self.follower = Follower(trace, {(site.file, site.line) for site in sites})
        self.followed = {scope.function for visit in trace.visits for scope in visit.before[:1]}
        self.is_deep = False
        """Whether some call has lain too far out for Python's values to be kept."""
        self.values_end: int | None = None
        """The step from which Python's values are no longer known."""

    def follow(self, calls: list[Activation]) -> list[list[Scope]]:
        """Python's scopes at the moments that match these calls, which are innermost first."""
        for call in calls:
            if self._is_followed(call.point):
                break
        else:
            return []
        named = [entry for entry in call.entries if _is_named(entry) and entry.value is not None]

        def misses(moments: list[list[Scope]]) -> int:
            return sum(not _match(entry, call, moments) for entry in named)

        return self.follower.moments((call.point.place.file, call.point.place.line), misses)

    def labelled(self, calls: list[Activation], step: int) -> list[Call]:
        """Outermost first."""
        moments, found = self.follow(calls), []
        if not self.follower.has_run_out:
            self.values_end = None
        elif self.values_end is None:
            self.values_end = step
        is_full = any(len(scopes) == MOST_FRAMES for scopes in moments)
        for call in calls:
            is_followed = self._is_followed(call.point)
            self.is_deep |= is_full and is_followed and not any(moments)
            labels = [_label(entry, call, moments if is_followed else []) for entry in call.entries]
            name = "" if _is_helper(call.point) else call.point.function.place.routine
            found.append(Call(name, call.point.place, tuple(labels)))
            if is_followed:
                moments = [scopes[_depth(call, scopes) + 1 :] for scopes in moments]
        return found[::-1]

    def _is_followed(self, point: Point) -> bool:
        return _function(point) in self.followed and not _is_helper(point)


def _function(point: Point) -> Function:
    return point.function.place.file, point.function.place.routine


def _is_helper(point: Point) -> bool:
    """A function that the compiler wrote."""
    name = point.function.name
    wraps_a_recursion = "#inner" not in name and point.place == point.function.place
    if wraps_a_recursion and any("#inner" in callee for callee in point.function.callees):
        return True
    return "#cursor" in name or "#entry" in name


def _is_named(entry: Entry) -> bool:
    return _names_a_variable(entry.slot.name)


@lru_cache(maxsize=4096)
def _names_a_variable(name: str) -> bool:
    return source_name(name).isidentifier() and not _BOOKKEEPING.search(name)


def _label(entry: Entry, call: Activation, moments: list[list[Scope]]) -> Label:
    where, name = (entry.tape, entry.start, entry.stop), entry.slot.name
    variable = source_name(name)
    if entry.slot == RETURN_LABEL:
        return Label(*where, "own", "return address")
    if _is_helper(call.point) or not variable.isidentifier():
        return Label(*where, "own", "temporary" if entry.slot.kind.is_number else "working list")
    if not _is_named(entry):
        return Label(*where, "own", f"cursor in {variable}")
    if entry.slot.kind.type is BLOCK and _goes_to_a_routine(name, call.point):
        return Label(*where, "lent", variable, variable)
    if match := _match(entry, call, moments):
        is_backwards = entry.slot.kind.is_mirrored
        return Label(*where, "value", match.expression, variable, match.text, is_backwards)
    if entry.slot.kind.is_number and any(moments):
        return Label(*where, "own", "temporary")  # Python has another value under that name.
    return Label(*where, "cells", f"len({variable})" if ".len" in name else variable, variable)


def _goes_to_a_routine(name: str, point: Point) -> bool:
    return any(
        isinstance(line, RoutineOp) and line.place == point.place and operand.name == name
        for line in point.function.code
        for operand in line.reads
    )


def _depth(call: Activation, scopes: list[Scope]) -> int:
    """Which scope is the call's own. Those inside it are of functions that were inlined."""
    function = _function(call.point)
    return next((k for k, scope in enumerate(scopes) if scope.function == function), len(scopes))


def _match(entry: Entry, call: Activation, moments: list[list[Scope]]) -> Reading | None:
    """What Python has, at one of the moments, that equals the entry."""
    if entry.value is None:
        return None
    variable = source_name(entry.slot.name)
    for scopes in moments:
        depth = _depth(call, scopes)
        for scope in scopes[:depth] if "'i" in entry.slot.name else scopes[depth : depth + 1]:
            if found := reading(entry, call, variable, scope.variables.get(variable)):
                return found
    return None
