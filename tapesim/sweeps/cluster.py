"""Workers on a Dask cluster. They get tables and tapes, so they need none of the user's files.

Any call to a scheduler may wait for ever, so each is made in a thread that can be left behind.
"""

from __future__ import annotations

import logging
import pickle
import re
import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, wait
from typing import Any

from tapesim.machine.errors import InputError, TapesimError, warn
from tapesim.sweeps.processes import DiedError, in_background
from tapesim.sweeps.version import exact_version

CONNECT_SECONDS = 10
SILENT_SECONDS = 60
"""A scheduler that has not answered for this long is lost."""

_POLL_SECONDS = 0.25
_CLOSE_SECONDS = 2


class ClusterWorkers:
    """The workers of the scheduler at `address`, which is first called when a run needs it."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("a scheduler needs Dask: pip install 'tapesim[cluster]'") from None
        self._address, self._version = address, exact_version()
        if not re.fullmatch(r"([a-z]+://)?\S+:[0-9]{1,5}/?", address):
            raise self._unreachable("an address looks like tcp://HOST:8786")
        # A client whose start fails must still be closed, or it hangs when Python exits.
        self._client: Any = Client.__new__(Client)
        self._lost = TapesimError(f"lost the scheduler at {address}")
        self._connected, self._closed = threading.Event(), threading.Event()
        self._watcher: Future[None] | None = None
        self._threads: int | None = None
        self._heard, self._warned = 0.0, False
        # Dask logs a lost connection as pages of tracebacks, where one error says it all.
        self._logger = logging.getLogger("distributed.client")
        self._log_level = self._logger.level
        self._logger.setLevel(logging.CRITICAL)

    def capacity(self) -> int:
        if self._watcher is None:
            return 1
        if self._watcher.done():
            self._watcher.result()
        if time.monotonic() - self._heard > SILENT_SECONDS:
            raise TapesimError(f"{self._lost}: it has not answered for {SILENT_SECONDS} seconds")
        if self._threads == 0 and not self._warned:
            warn("the scheduler has no workers; waiting for one to join")
        self._warned = self._threads == 0
        return self._threads or 1

    def submit(self, slot: int, *arguments: object) -> Future[Any]:
        if self._watcher is None:
            self._heard = time.monotonic()
            self._watcher = in_background(self._watch)
        return in_background(lambda: self._execute(pickle.dumps(arguments)))

    def close(self) -> None:
        self._closed.set()
        if self._watcher and not wait([in_background(self._client.close)], _CLOSE_SECONDS).done:
            return  # The client is still waiting for its scheduler, and would log that.
        self._logger.setLevel(self._log_level)

    def _unreachable(self, reason: object) -> InputError:
        return InputError(f"cannot reach a Dask scheduler at {self._address}: {reason}")

    def _watch(self) -> None:
        """Connects, and then keeps count of the workers' threads."""
        try:
            self._client.__init__(self._address, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception as error:
            raise self._unreachable(str(error) or "it does not answer") from None
        try:
            versions = self._client.run(_remote_task(), None, b"", on_error="ignore")
            for worker, (version, _) in versions.items():
                self._check_version(version, f"the worker at {worker}")
            self._connected.set()
            while not self._closed.is_set():
                self._threads = sum(self._client.nthreads().values())
                self._heard = time.monotonic()
                self._closed.wait(_POLL_SECONDS)
        except (OSError, RuntimeError, AttributeError, CancelledError):
            raise self._lost from None

    def _check_version(self, version: str, worker: str) -> None:
        if version != self._version:
            raise InputError(
                f"{worker} has tapesim {version}, and this is {self._version}; "
                "install the same on every computer, and restart the workers"
            )

    def _execute(self, arguments: bytes) -> object:
        from distributed import KilledWorker

        while not self._connected.wait(_POLL_SECONDS):
            if self._closed.is_set():
                raise self._lost
        try:
            task = self._client.submit(_remote_task(), self._version, arguments, pure=False)
            version, reply = task.result()
        except KilledWorker:
            raise DiedError from None
        except (TapesimError, MemoryError):
            raise
        except Exception as error:
            if isinstance(error, CancelledError) or self._client.status != "running":
                raise self._lost from None
            raise TapesimError(f"a worker failed: {type(error).__name__}: {error}") from error
        self._check_version(version, "a worker that joined the cluster")
        return pickle.loads(reply)


def _remote_task() -> Callable[[str | None, bytes], tuple[str, bytes]]:
    """A nested function is sent as code, not by name, so it runs whatever the worker has."""

    def execute_if_same_version(wanted: str | None, arguments: bytes) -> tuple[str, bytes]:
        try:
            from tapesim.sweeps.version import exact_version
        except ImportError:
            return "of an earlier release, or none", b""
        if exact_version() != wanted:
            return exact_version(), b""

        from distributed import get_worker

        from tapesim.sweeps.stages import execute

        worker = get_worker()
        task = worker.state.tasks[worker.get_current_task()]

        def stop_if_unwanted(steps: int) -> None:
            # Dask cannot interrupt a task; it only notes that nobody waits for it any more.
            if task.state == "cancelled":
                raise CancelledError

        table, cells, settings = pickle.loads(arguments)
        return exact_version(), pickle.dumps(execute(table, cells, settings, stop_if_unwanted))

    return execute_if_same_version
