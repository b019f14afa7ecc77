"""Runs a program as Python for a check: with a run's options, silently, and not for too long."""

import dis
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FrameType
from typing import Any, TypeVar

from tapesim.lang.host.purity import silenced
from tapesim.lang.programs import Option, current_choices
from tapesim.lang.python.work import Budget, Exhausted, TooMuchWork, current_budget

_Result = TypeVar("_Result")

_OWN_FOLDER = f"{Path(__file__).parent.parent}{os.sep}"
# A machine's recursion has no limit. Python's stays safe on a usual stack up to about this.
_RECURSION_LIMIT = 10_000
_LINES_A_STEP = 16


@contextmanager
def choosing(choose: Callable[[Option], object]) -> Iterator[None]:
    """Within this, options have the values that `choose` gives, and not their defaults."""
    token = current_choices.set(choose)
    try:
        yield
    finally:
        current_choices.reset(token)


def run_bounded(
    function: Callable[..., _Result], /, *arguments: Any, work: int | None = None
) -> _Result:
    """Calls the function with `print` silenced. Raises TooMuchWork after `work` units.

    A unit is a line of the program that Python runs: about a tenth of a microsecond, unless it
    works on long numbers or lists. A step of a routine counts for as many lines as it takes time.
    """
    budget = Budget(work, _LINES_A_STEP)

    def on_line(frame: FrameType, event: str, argument: object) -> Any:
        budget.left -= 1
        if budget.left < 0:
            raise Exhausted
        return on_line

    def on_call(frame: FrameType, event: str, argument: object) -> Any:
        return None if frame.f_code.co_filename.startswith(_OWN_FOLDER) else on_line

    tracer, depth = sys.gettrace(), sys.getrecursionlimit()
    token = current_budget.set(budget)
    try:
        sys.setrecursionlimit(max(depth, _RECURSION_LIMIT))
        with silenced():
            if work is not None:
                sys.settrace(on_call)
            try:
                return function(*arguments)
            finally:
                sys.settrace(tracer)
    except Exhausted:
        raise TooMuchWork(f"as Python it takes more than {work:,} lines") from None
    except (RecursionError, MemoryError) as error:
        raise TooMuchWork(f"as Python it ends in a {type(error).__name__}") from None
    except OverflowError as error:
        if _raised_by_a_statement(error):
            raise
        raise TooMuchWork("as Python it needs a size beyond the computer's word") from None
    finally:
        sys.setrecursionlimit(depth)
        current_budget.reset(token)


def _raised_by_a_statement(error: Exception) -> bool:
    """Whether a `raise` made the error, and not Python on meeting a limit of its own."""
    last = error.__traceback__
    assert last
    while last.tb_next:
        last = last.tb_next
    return dis.opname[last.tb_frame.f_code.co_code[last.tb_lasti]] == "RAISE_VARARGS"
