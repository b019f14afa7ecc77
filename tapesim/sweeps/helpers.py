"""Helpers run the user's code for a sweep: building, drawing inputs, and oracles.

That code cannot be sent to a new process, since it may be a lambda in a notebook. So a helper is
a fork of this process. It can be killed at the end of a budget, and its death ends only one run.
Where forking is unsafe or refused, one thread stands in for all the helpers.
"""

import atexit
import contextlib
import gc
import os
import pickle
import queue
import select
import signal
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import Future
from typing import IO, Any, NoReturn, Protocol

from tapesim.lang.host.settings import exclusively
from tapesim.sweeps.open_files import ForkedFiles, flush, open_files
from tapesim.sweeps.processes import Process, ProcessPool, answer, settle_in
from tapesim.sweeps.stages import Stages

CAN_FORK = sys.platform == "linux"
_PATIENCE_SECONDS = 5


class Helpers(Protocol):
    def submit(self, slot: int, *arguments: object) -> Future[Any]:
        """The arguments are a method of `Stages`, and then its own."""

    def close(self) -> None: ...


def hire_helpers(stages: Stages, count: int) -> Helpers:
    def perform(stage: Callable[..., object], *arguments: object) -> object:
        return stage(stages, *arguments)

    if CAN_FORK and not (files := open_files()).any_compressed:
        pool = _Forks(count, lambda: _fork(perform, files.ordinary))
        try:
            pool.start_ahead(count)  # A fork is safest now, before the sweep has threads.
            return pool
        except OSError:
            pool.close()
    return _HelperThread(perform)


class _Forks(ProcessPool):
    def close(self) -> None:
        """Those that are idle first run the `atexit` handlers that were registered in them."""
        leaving = []
        for process in self.take_idle():
            with contextlib.suppress(OSError):
                pickle.dump(None, process.requests)
                process.requests.flush()
                leaving.append(process)
        deadline = time.monotonic() + _PATIENCE_SECONDS
        try:
            for process in leaving:
                reply = select.poll()
                reply.register(process.replies, select.POLLIN)
                reply.poll(1000 * max(deadline - time.monotonic(), 0))
        finally:
            super().close()


@exclusively()  # Or the fork could inherit half a build, or the pipes of another fork.
def _fork(perform: Callable[..., object], files: list[IO[Any]]) -> Process:
    _wait_for_imports()
    flush([sys.stdout, sys.stderr, *files])
    (its_requests, requests), (replies, its_replies) = os.pipe(), os.pipe()
    its_lifeline, lifeline = os.pipe()
    ours, its = (requests, replies, lifeline), (its_requests, its_replies, its_lifeline)
    try:
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            child = os.fork()
        if child == 0:
            _close(ours)
            _serve(perform, files, *its)
    except OSError:
        _close(ours)
        raise
    finally:
        _close(its)

    def kill() -> None:
        for send in (os.kill, os.killpg):  # The group has whatever the user's code started.
            with contextlib.suppress(OSError):
                send(child, signal.SIGKILL)

    def wait() -> None:
        os.close(lifeline)
        os.waitpid(child, 0)

    return Process(os.fdopen(requests, "wb"), os.fdopen(replies, "rb"), kill, wait)


def _wait_for_imports() -> None:
    """A module that another thread is importing would stay locked in the fork for good."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while time.monotonic() < deadline and any(
        frame.f_code.co_filename.startswith("<frozen importlib")
        for thread, innermost in sys._current_frames().items()
        if thread != threading.get_ident()
        for frame, _ in traceback.walk_stack(innermost)
    ):
        time.sleep(0.01)


def _close(descriptors: Iterable[int]) -> None:
    for descriptor in descriptors:
        os.close(descriptor)


def _serve(
    perform: Callable[..., object],
    inherited: list[IO[Any]],
    requests: int,
    replies: int,
    lifeline: int,
) -> NoReturn:
    try:
        os.setsid()  # Ctrl-C reaches the sweep alone, which then ends its helpers.
        _end_when_closed(lifeline)
        settle_in()
        gc.set_threshold(1_000_000)  # Or it would walk each table that it builds.
        atexit._clear()  # The parent will run its own.
        files = ForkedFiles(inherited)

        def perform_and_save(*call: object) -> object:
            try:
                return perform(*call)
            finally:
                files.save()

        with open(requests, "rb") as incoming, open(replies, "wb") as outgoing:
            while call := pickle.load(incoming):
                answer(perform_and_save, call, outgoing)
            atexit._run_exitfuncs()
            files.save()
            flush([sys.stdout, sys.stderr])
            outgoing.write(b".")
    finally:
        os._exit(0)


def _end_when_closed(lifeline: int) -> None:
    """If the sweep is killed, its end of the pipe closes, and the system kills this group.

    A thread that watched for that could not run while an oracle is in a long call into C.
    """
    import fcntl

    signal.signal(signal.SIGIO, signal.SIG_DFL)
    with contextlib.suppress(OSError):
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)


class _HelperThread:
    def __init__(self, perform: Callable[..., object]) -> None:
        self._perform = perform
        self._calls: queue.SimpleQueue[tuple[Future[Any], tuple[object, ...]] | None]
        self._calls = queue.SimpleQueue()
        self._busy = self._closed = False
        self._thread = threading.Thread(target=self._work, daemon=True)
        self._thread.start()

    def submit(self, slot: int, *arguments: object) -> Future[Any]:
        future: Future[Any] = Future()
        self._calls.put((future, arguments))
        return future

    def _work(self) -> None:
        with contextlib.suppress(SystemExit):
            while not self._closed and (call := self._calls.get()):
                future, arguments = call
                self._busy = True
                try:
                    future.set_result(self._perform(*arguments))
                except BaseException as error:
                    future.set_exception(error)
                self._busy = False

    def close(self) -> None:
        self._closed = True
        self._calls.put(None)
        if self._busy:
            import ctypes

            # A thread cannot be killed, but it can be made to raise at its next line of Python.
            ctypes.pythonapi.PyThreadState_SetAsyncExc(
                ctypes.c_ulong(self._thread.ident or 0), ctypes.py_object(SystemExit)
            )
