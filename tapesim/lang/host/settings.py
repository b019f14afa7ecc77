"""Python's own settings, changed for a while and by one thread at a time."""

import gc
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class Turns:
    """A re-entrant lock. Its holder shares it with a thread that runs in a copy of its context."""

    def __init__(self) -> None:
        self._is_held = ContextVar("is_held", default=False)
        self._renew()
        if sys.platform != "win32":  # The thread that holds it does not live on in a fork.
            os.register_at_fork(after_in_child=self._renew)

    def _renew(self) -> None:
        self._lock = threading.Lock()

    @contextmanager
    def __call__(self) -> Iterator[None]:
        if self._is_held.get():
            yield
            return
        with self._lock:
            token = self._is_held.set(True)
            try:
                yield
            finally:
                self._is_held.reset(token)


exclusively = Turns()
"""For whatever changes the compiler's state or a setting of the whole process.

Such work is all in Python, which runs one thread at a time anyway. Machines step outside it.
"""


@contextmanager
def collector_paused() -> Iterator[None]:
    """A table is many small objects and little garbage. Collecting would double the time."""
    with exclusively():
        was_enabled = gc.isenabled()
        gc.disable()
        try:
            yield
        finally:
            if was_enabled:
                gc.enable()


@contextmanager
def deep_recursion(frames: int = 20_000) -> Iterator[None]:
    """The compiler follows a program's calls by calling itself."""
    with exclusively():
        limit = sys.getrecursionlimit()
        sys.setrecursionlimit(raised := max(limit, frames))
        try:
            yield
        finally:
            if sys.getrecursionlimit() == raised:  # or the user has set another since
                sys.setrecursionlimit(limit)
