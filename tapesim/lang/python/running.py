"""Runs a user's code for a check: with a run's options, and within limits of work and depth."""

import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import FrameType
from typing import Any, TypeVar

from tapesim.lang.host.streams import redirected, silenced
from tapesim.lang.programs import Option, current_choices
from tapesim.lang.python.coverage import Coverage
from tapesim.lang.python.limits import USUAL_DEPTH, limit_met, on_a_deep_stack
from tapesim.lang.python.metering import Meter
from tapesim.lang.python.work import Budget, Exhausted, TooMuchWork, current_budget

_Result = TypeVar("_Result")

_OWN_FOLDER = f"{Path(__file__).parent.parent}{os.sep}"
_LINES_A_STEP = 16
_Exit = type("SystemExit", (Exception,), {})
"""Under the same name, a failure like any other, which does not end the process."""


@contextmanager
def choosing(choose: Callable[[Option], object]) -> Iterator[None]:
    """Within this, options have the values that `choose` gives, and not their defaults."""
    token = current_choices.set(choose)
    try:
        yield
    finally:
        current_choices.reset(token)


def run_bounded(
    function: Callable[..., _Result],
    /,
    *arguments: Any,
    work: int | None = None,
    coverage: Coverage | None = None,
    meter: Meter | None = None,
) -> _Result:
    """Calls the function with `print` silenced. Raises TooMuchWork after `work` units, or at a
    limit of Python's.

    A unit is a line of the program that Python runs: about a tenth of a microsecond, unless it
    works on long numbers or lists. A step of a routine counts for as many lines as it takes time.
    With a `meter` that all the code reports to, no lines are traced.
    """
    budget = Budget(work, _LINES_A_STEP)
    token = current_budget.set(budget)
    try:
        # `exit()` closes stdin before it raises.
        with _giving_up_at_limits(), silenced(), redirected(stdin=None):
            return _deeply(lambda: function(*arguments), budget, coverage, meter)
    except SystemExit as error:
        raise _Exit(*error.args) from None
    except Exhausted:
        raise TooMuchWork(f"Python would take more than {work:,} lines") from None
    finally:
        current_budget.reset(token)


def run_freely(function: Callable[[], _Result]) -> _Result:
    """Calls an oracle as its author would. Raises TooMuchWork at a limit of Python's.

    It runs in the caller's thread, to which its files or databases may be bound. Only one that
    goes too deep there is called again, on a deep stack.
    """
    if current_budget.get():  # It is watched already.
        return function()
    # With other threads about, one of them may raise the limit.
    is_safe = sys.getrecursionlimit() <= USUAL_DEPTH and threading.active_count() == 1
    with _giving_up_at_limits():
        with suppress(RecursionError):
            if is_safe or sys.gettrace():  # A debugger keeps its hook.
                return function()
            return _watched(function, USUAL_DEPTH, None, None)
        return _deeply(function, Budget(None), None, None)


@contextmanager
def _giving_up_at_limits() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if limit := limit_met(error):
            raise TooMuchWork(f"Python met its limit on {limit}") from None
        raise


def _deeply(
    function: Callable[[], _Result], budget: Budget, coverage: Coverage | None, meter: Meter | None
) -> _Result:
    def call(depth: int) -> _Result:
        # Without tracing, only Python's own limit keeps the calls within the stack.
        if meter is None or depth < sys.getrecursionlimit():
            return _watched(function, depth, budget, coverage)
        with meter.charging(budget):
            return function()

    return on_a_deep_stack(call, budget.end)


def _watched(
    function: Callable[[], _Result], depth: int, budget: Budget | None, coverage: Coverage | None
) -> _Result:
    """Nests at most `depth` calls. Lines are counted only if there is a budget."""
    importing = False

    def on_call(frame: FrameType, event: str, argument: object) -> Any:
        nonlocal depth, importing
        file = frame.f_code.co_filename
        if importing or file.startswith(_OWN_FOLDER):
            return None
        if file.startswith("<frozen importlib"):  # A module that is stopped halfway stays broken.
            importing = True
            return on_import
        if (depth := depth - 1) < 0:
            raise RecursionError
        frame.f_trace_lines = budget is not None
        return on_line

    def on_line(frame: FrameType, event: str, argument: object) -> Any:
        nonlocal depth
        if event == "return":
            depth += 1
        elif budget:
            budget.left -= 1
            if budget.left < 0:
                raise Exhausted
            if coverage:
                coverage.note(frame)
        return on_line

    def on_import(frame: FrameType, event: str, argument: object) -> Any:
        nonlocal importing
        importing = event != "return"
        return on_import

    tracer = sys.gettrace()
    sys.settrace(on_call)
    try:
        return function()
    finally:
        sys.settrace(tracer)
