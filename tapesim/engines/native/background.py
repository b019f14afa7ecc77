"""Compiles on a second core while a run steps on the first.

It is a thread, so it cannot outlive the process. Native steps and LLVM both release Python's
lock, which lets the two work at once. LLVM cannot be interrupted, so a run that ends does not wait
for the function in hand: the thread finishes it and saves it, and Python waits for that at exit.
"""

import os
import sys
import threading
from collections.abc import Callable
from typing import Protocol

from tapesim.engines.memory import default_memory_limit

THREAD_NAME = "tapesim compiler"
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


def wait_for_all() -> None:
    for thread in threading.enumerate():
        if thread.name == THREAD_NAME and thread is not threading.current_thread():
            thread.join()


class Background:
    """One run's thread. It lives only while there is work, and may be started again."""

    def __init__(self, work: BackgroundWork, tidy_up: Callable[[], None]) -> None:
        """`tidy_up` is called once for each `stop`, after the last of the work."""
        self._work, self._tidy_up = work, tidy_up
        self._lock = threading.Lock()
        self._working = self._stopping = False
        self._error: Exception | None = None

    @property
    def busy(self) -> bool:
        """Raises what went wrong in the thread, if anything did."""
        error, self._error = self._error, None
        if error:
            raise error
        return self._working

    def start(self) -> bool:
        """Whether the system gave a thread."""
        self._working, self._stopping = True, False
        try:
            threading.Thread(target=self._run, name=THREAD_NAME).start()
        except RuntimeError:
            self._working = False
            return False
        return True

    def stop(self) -> None:
        with self._lock:
            self._stopping, working = True, self._working
        if not working:
            self._tidy_up()

    def _run(self) -> None:
        usual = sys.getswitchinterval()
        # If it is short already, another run's thread has set it, and will put it back.
        if shortened := usual > 2 * SWITCH_SECONDS:
            sys.setswitchinterval(SWITCH_SECONDS)
        try:
            self._work(lambda: not self._stopping, beside=True)
        except Exception as error:
            self._error = error
        finally:
            if shortened:
                sys.setswitchinterval(usual)
            with self._lock:
                self._working, stopped = False, self._stopping
        if stopped:
            self._tidy_up()


if sys.platform != "win32":
    os.register_at_fork(before=wait_for_all)  # A child would inherit locks that nobody releases.
