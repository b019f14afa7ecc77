"""Compiles on a second core while a run steps on the first.

It is a thread, so it cannot outlive the process. Native steps and LLVM both release Python's
lock, which lets the two work at once.
"""

import os
import sys
from collections.abc import Callable
from threading import Event, Thread
from typing import Protocol

from tapesim.engines.memory import default_memory_limit

SWITCH_SECONDS = 0.0002
"""Between two bursts the run needs Python's lock, and waits this long for it. Python's own
5 ms is as long as a burst."""
MIN_MEMORY = 1 << 29
"""A thread takes some 100 MB of address space, which a tight `ulimit -v` should give to tapes."""


class BackgroundWork(Protocol):
    def __call__(self, go_on: Callable[[], bool], *, beside: bool) -> None: ...


def has_spare_core() -> bool:
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    return cores > 1 and default_memory_limit() >= MIN_MEMORY


class Background:
    def __init__(self, work: BackgroundWork) -> None:
        self._work = work
        self._thread: Thread | None = None
        self._stopping = Event()
        self._error: Exception | None = None

    @property
    def busy(self) -> bool:
        if self._thread and not self._thread.is_alive():
            self.stop()
        return self._thread is not None

    def start(self) -> bool:
        """Whether the system gave a thread."""
        self._stopping.clear()
        self._thread = Thread(target=self._run, name="tapesim compiler")
        try:
            self._thread.start()
        except RuntimeError:
            self._thread = None
        return self._thread is not None

    def stop(self) -> None:
        """Wait for the function that is being compiled, and raise what went wrong, if anything."""
        self._stopping.set()
        if self._thread and self._thread.is_alive():
            self._thread.join()
        self._thread = None
        error, self._error = self._error, None
        if error:
            raise error

    def _run(self) -> None:
        usual = sys.getswitchinterval()
        # If it is short already, another run's thread has set it, and will put it back.
        if shortened := usual > 2 * SWITCH_SECONDS:
            sys.setswitchinterval(SWITCH_SECONDS)
        try:
            self._work(lambda: not self._stopping.is_set(), beside=True)
        except Exception as error:
            self._error = error
        finally:
            if shortened:
                sys.setswitchinterval(usual)
