"""Worker processes on this computer.

They are plain subprocesses, since `multiprocessing` would run the user's script again in each,
could not stop a run at the end of a budget, and would outlive a sweep that was killed.
"""

import contextlib
import functools
import os
import pickle
import queue
import subprocess
import sys
import threading
import zlib
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Protocol

import attrs

from tapesim.machine.table import Machine
from tapesim.runs.job import Finish, Job, Settings


def pack(machine: Machine) -> bytes:
    return zlib.compress(pickle.dumps(machine), 1)


@functools.lru_cache(maxsize=32)
def _unpack(table: bytes) -> Machine:
    machine: Machine = pickle.loads(zlib.decompress(table))
    return machine


@attrs.frozen
class Parcel:
    """A job on its way. Its table is packed once for a sweep, and unpacked once by a worker."""

    table: bytes = attrs.field(repr=False)
    tape: bytes = attrs.field(repr=False)
    settings: Settings

    def perform(self, progress: Callable[[int], None] | None = None) -> Finish:
        return Job(_unpack(self.table), self.tape, self.settings).perform(progress)


class Workers(Protocol):
    def capacity(self) -> int:
        """How many runs can go on at once, now."""

    def submit(self, parcel: Parcel) -> Future[Finish]: ...

    def collect(self, future: Future[Finish]) -> Finish | None:
        """What a future that is done came to, or None if its worker died."""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


class _Died(Exception):
    pass


class _Processes:
    def __init__(self, count: int) -> None:
        self._count = count
        self._threads = ThreadPoolExecutor(count)
        self._started: list[subprocess.Popen[bytes]] = []
        self._idle: queue.SimpleQueue[subprocess.Popen[bytes]] = queue.SimpleQueue()

    def capacity(self) -> int:
        return self._count

    def submit(self, parcel: Parcel) -> Future[Finish]:
        process = self._start() if self._idle.empty() else self._idle.get()
        return self._threads.submit(self._ask, process, parcel)

    def collect(self, future: Future[Finish]) -> Finish | None:
        return None if isinstance(future.exception(), _Died) else future.result()

    def _start(self) -> subprocess.Popen[bytes]:
        program = f"import sys; sys.path[:] = sys.argv[1:]; import {__name__} as w; w.serve()"
        # In a session of its own, Ctrl-C reaches the sweep alone, which then ends the worker.
        process = subprocess.Popen(
            [sys.executable, "-c", program, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )
        self._started.append(process)
        return process

    def _ask(self, process: subprocess.Popen[bytes], parcel: Parcel) -> Finish:
        assert process.stdin and process.stdout
        try:
            pickle.dump(parcel, process.stdin)
            process.stdin.flush()
            reply: Finish | Exception = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise _Died from None
        self._idle.put(process)
        if isinstance(reply, Exception):
            raise reply
        return reply

    def close(self) -> None:
        for process in self._started:
            process.kill()
        self._threads.shutdown()
        for process in self._started:
            with contextlib.suppress(OSError), process:
                pass


@contextlib.contextmanager
def local_workers(count: int) -> Iterator[Workers]:
    """Up to `count` processes, started as they are needed and killed at the end."""
    with contextlib.closing(_Processes(count)) as processes:
        yield processes


def serve() -> None:
    """A worker's life: answer parcels until the sweep goes away, even in mid-run."""
    parcels: queue.SimpleQueue[Parcel] = queue.SimpleQueue()

    def listen() -> None:
        with contextlib.suppress(Exception):
            while True:
                parcels.put(pickle.load(sys.stdin.buffer))
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    with contextlib.suppress(OSError):
        while True:
            reply: Finish | Exception
            try:
                reply = parcels.get().perform()
            except Exception as error:
                reply = error
            pickle.dump(reply, sys.stdout.buffer)
            sys.stdout.buffer.flush()
    os._exit(0)
