"""Workers run tables. Those on this computer are new processes that load none of a user's code."""

import contextlib
import operator
import os
import pickle
import queue
import subprocess
import sys
import threading
from concurrent.futures import Future
from typing import Any, Protocol

from tapesim.sweeps.processes import Process, ProcessPool, answer, settle_in


class Workers(Protocol):
    def capacity(self) -> int:
        """How many runs can go on at once, now."""

    def submit(self, slot: int, *arguments: object) -> Future[Any]:
        """The arguments are a stage, and then its own. The future raises DiedError at a death."""

    def close(self) -> None:
        """End the runs in flight."""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


class LocalWorkers(ProcessPool):
    """Up to `count` processes, started as they are needed."""

    def __init__(self, count: int) -> None:
        super().__init__(count, _spawn)

    def capacity(self) -> int:
        return self._count


def _spawn() -> Process:
    program = f"import sys; sys.path[:] = sys.argv[1:]; import {__name__} as w; w.serve()"
    # In a session of its own, Ctrl-C reaches the sweep alone, which then ends the worker.
    process = subprocess.Popen(
        [sys.executable, "-c", program, *sys.path],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,
    )
    assert process.stdin and process.stdout
    return Process(process.stdin, process.stdout, process.kill, process.wait)


def serve() -> None:
    """A worker's life: answer calls until the sweep goes away, even in mid-run."""
    settle_in()
    calls: queue.SimpleQueue[tuple[Any, ...]] = queue.SimpleQueue()

    def listen() -> None:
        with contextlib.suppress(Exception):
            while True:
                calls.put(pickle.load(sys.stdin.buffer))
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    with contextlib.suppress(OSError, MemoryError):
        while True:
            answer(operator.call, calls.get(), sys.stdout.buffer)
    os._exit(0)
