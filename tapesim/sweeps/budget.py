"""Holds the start of a sweep to its time budget. Later work is in processes that can be ended."""

import contextlib
import signal
import threading
import time
from collections.abc import Iterator

from tapesim.machine.errors import LimitError

GRACE_SECONDS = 10.0
"""How far past the budget a sweep may go to load its files and to recognise its stored runs."""

_A_YEAR = 365 * 86400


@contextlib.contextmanager
def interrupted_at(deadline: float) -> Iterator[None]:
    """Raises LimitError inside the block at that `time.monotonic()`, where a signal can."""
    seconds = deadline - time.monotonic()
    in_main_thread = threading.current_thread() is threading.main_thread()
    # A handler that C code has set shows as None, and could not be put back.
    can_signal = hasattr(signal, "setitimer") and signal.getsignal(signal.SIGALRM) is not None
    if seconds > _A_YEAR or not in_main_thread or not can_signal:
        yield
        return

    def interrupt(number: int, frame: object) -> None:
        raise LimitError("the time budget ended before anything could run")

    began = time.monotonic()
    handler = signal.signal(signal.SIGALRM, interrupt)
    earlier_alarm, interval = signal.setitimer(signal.ITIMER_REAL, max(seconds, 1e-3))
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)
        if earlier_alarm:
            left = earlier_alarm - (time.monotonic() - began)
            signal.setitimer(signal.ITIMER_REAL, max(left, 1e-3), interval)
