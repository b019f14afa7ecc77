"""A pool of processes that answer calls, and can be ended in the middle of one.

`multiprocessing` would run the user's script again in each process, could not stop a call at the
end of a budget, and would outlive a sweep that was killed.
"""

import contextlib
import gc
import os
import pickle
import sys
import threading
import warnings
from collections.abc import Callable
from concurrent.futures import Future
from typing import IO, Any

import attrs

from tapesim.machine.errors import TapesimError


class DiedError(Exception):
    """The process ended before it answered."""


@attrs.define(eq=False)
class Process:
    requests: IO[bytes]
    replies: IO[bytes]
    kill: Callable[[], object]
    wait: Callable[[], object]
    slot: int | None = None


def in_background(function: Callable[[], Any]) -> Future[Any]:
    """Make the call in a thread that nothing ever has to wait for, not even Python's exit."""
    future: Future[Any] = Future()

    def call() -> None:
        try:
            future.set_result(function())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=call, daemon=True).start()
    return future


class ProcessPool:
    """Up to `count` processes. One that dies is replaced when it is next needed."""

    def __init__(self, count: int, start: Callable[[], Process]) -> None:
        self._count, self._start, self._living = count, start, 0
        self._turns = threading.Semaphore(count)
        self._started: list[Process] = []
        self._idle: list[Process] = []
        self._lock = threading.Lock()
        self._closed = False

    def start_ahead(self, count: int) -> None:
        for _ in range(count):
            self._started.append(self._start())
            self._idle.append(self._started[-1])
            self._living += 1

    def submit(self, slot: int, *arguments: object) -> Future[Any]:
        """Calls for one slot go to one process where they can, since it has their machines."""

        def ask_in_turn() -> object:
            with self._turns:
                return self._ask(slot, arguments)

        return in_background(ask_in_turn)

    def _take(self, slot: int) -> Process:
        with self._lock:
            if self._closed:
                raise DiedError
            suitable = any(idle.slot in (slot, None) for idle in self._idle)
            if not suitable and self._living < self._count:
                with contextlib.suppress(OSError):
                    self.start_ahead(1)
            if not self._idle:
                raise DiedError
            process = max(self._idle, key=lambda idle: (idle.slot == slot, idle.slot is None))
            self._idle.remove(process)
        process.slot = slot
        return process

    def _discard(self, process: Process) -> None:
        process.kill()
        with self._lock:
            self._living -= 1

    def _ask(self, slot: int, arguments: tuple[object, ...]) -> object:
        process = self._take(slot)
        try:
            pickle.dump(arguments, process.requests, pickle.HIGHEST_PROTOCOL)
            process.requests.flush()
            reply, warned = pickle.load(process.replies)
        except (OSError, EOFError, pickle.UnpicklingError):
            self._discard(process)
            raise DiedError from None
        except MemoryError:
            self._discard(process)  # Half a message is left in its pipe.
            raise
        with self._lock:
            self._idle.append(process)
        for warning in warned:
            warnings.warn_explicit(*warning)
        if isinstance(reply, BaseException):
            raise reply
        return reply

    def take_idle(self) -> list[Process]:
        """No call is started after this."""
        with self._lock:
            self._closed = True
            return list(self._idle)

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for process in self._started:
            process.kill()
        for process in self._started:
            for finish in (process.requests.close, process.replies.close, process.wait):
                with contextlib.suppress(OSError):
                    finish()


def settle_in() -> None:
    """What a process of a pool does first."""
    # Tables are millions of tuples, which the collector would walk again and again. In a fork,
    # it would also touch, and so copy, every page that is shared with the parent.
    gc.freeze()
    gc.set_threshold(100_000)
    # Or importing NumPy would start a thread for every core, in every process.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def answer(function: Callable[..., object], arguments: tuple[Any, ...], replies: IO[bytes]) -> None:
    """In a process of a pool: make one call, and send back what it returns, raises and warns of."""
    with warnings.catch_warnings(record=True) as caught:
        try:
            reply = function(*arguments)
        except BaseException as error:
            reply = _sendable(error)
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(Exception):
            stream.flush()
    warned = [
        (str(each.message), each.category, each.filename, each.lineno)
        for each in caught
        if _survives_pickling(each.category)
    ]
    pickle.dump((reply, warned), replies, pickle.HIGHEST_PROTOCOL)
    replies.flush()


def _sendable(error: BaseException) -> BaseException:
    if isinstance(error, MemoryError):
        return MemoryError()
    if _survives_pickling(error):
        return error
    for kind in type(error).__mro__:
        if kind.__module__ == TapesimError.__module__:
            plain: BaseException = kind(str(error))
            return plain
    return TapesimError(f"{type(error).__name__}: {error}")


def _survives_pickling(value: object) -> bool:
    try:
        pickle.loads(pickle.dumps(value))
    except Exception:
        return False
    return True
