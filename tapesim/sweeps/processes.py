"""A pool of processes that answer calls, and can be ended in the middle of one.

`multiprocessing` would run the user's script again in each process, could not stop a call at the
end of a budget, and would outlive a sweep that was killed.
"""

import contextlib
import pickle
import sys
import threading
import warnings
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor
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
    topics: set[Hashable] = attrs.Factory(set)
    """What it has worked on, and so has in its memory."""


class Pool:
    """Up to `count` processes. One that dies is replaced when it is next needed."""

    def __init__(self, count: int, start: Callable[[], Process]) -> None:
        self._start = start
        self._threads = ThreadPoolExecutor(count)
        self._started: list[Process] = []
        self._idle: list[Process] = []
        self._lock = threading.Lock()
        self._closed = False

    def start_ahead(self, count: int) -> None:
        for _ in range(count):
            self._started.append(self._start())
            self._idle.append(self._started[-1])

    def submit(self, topic: Hashable, *arguments: object) -> Future[Any]:
        """The call goes to a process that has worked on this topic, if one is idle."""
        return self._threads.submit(self._ask, topic, arguments)

    def _take(self, topic: Hashable) -> Process:
        with self._lock:
            if self._closed:
                raise DiedError
            if not self._idle:
                self.start_ahead(1)
            process = max(self._idle, key=lambda idle: topic in idle.topics)
            self._idle.remove(process)
        process.topics.add(topic)
        return process

    def _ask(self, topic: Hashable, arguments: tuple[object, ...]) -> object:
        process = self._take(topic)
        try:
            pickle.dump(arguments, process.requests, pickle.HIGHEST_PROTOCOL)
            process.requests.flush()
            reply, warned = pickle.load(process.replies)
        except (OSError, EOFError, pickle.UnpicklingError):
            process.kill()
            raise DiedError from None
        except MemoryError:
            process.kill()  # Half a message is left in its pipe.
            raise
        with self._lock:
            self._idle.append(process)
        for warning in warned:
            warnings.warn_explicit(*warning)
        if isinstance(reply, BaseException):
            raise reply
        return reply

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for process in self._started:
            process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._started:
            for finish in (process.requests.close, process.replies.close, process.wait):
                with contextlib.suppress(OSError):
                    finish()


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
