"""Counts the work of a run as Python, so that one which is too long can be given up."""

import math
from contextvars import ContextVar

from tapesim.machine.errors import LimitError


class TooMuchWork(LimitError):
    """A program that ran as Python was given up, and has no answer."""


class Exhausted(BaseException):
    """Becomes TooMuchWork. It is no Exception, so that a user's `except Exception` lets it pass."""


class Budget:
    def __init__(self, work: int | None, step_work: int = 1) -> None:
        self.step_work = step_work
        self.left = math.inf if work is None else work

    def spend(self, work: int) -> None:
        self.left -= work
        if self.left < 0:
            raise Exhausted

    def end(self) -> None:
        self.left = -1


current_budget: ContextVar[Budget | None] = ContextVar("current_budget", default=None)
