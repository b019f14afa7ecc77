"""Workers on a Dask cluster. They get tables and tapes, so they need none of the user's files.

Any call to a scheduler may wait for ever, so each is made in a thread that can be left behind.
"""

from __future__ import annotations

import logging
import pickle
import re
import threading
import time
from concurrent.futures import CancelledError, Future, wait
from typing import Any

from tapesim.machine.errors import InputError, TapesimError, warn
from tapesim.sweeps.processes import DiedError, in_background
from tapesim.sweeps.version import PYTHON, exact_version

CONNECT_SECONDS = 10
SILENT_SECONDS = 60
"""A scheduler that has not answered for this long is lost."""

_POLL_SECONDS = 0.25
_CLOSE_SECONDS = 2
# A task is this text, for `eval`. Bytecode would crash a worker that joins with another Python,
# and a function that is sent by name would have to be installed on the scheduler too.
_TASK = "__import__('importlib').import_module('tapesim.sweeps.remote').execute_if_same_version"
_NO_VERSION = "of an earlier release, or none"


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
        self._logger.addFilter(self._is_critical)

    def _is_critical(self, record: logging.LogRecord) -> bool:
        return record.levelno >= logging.CRITICAL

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
        self._logger.removeFilter(self._is_critical)

    def _unreachable(self, reason: object) -> InputError:
        return InputError(f"cannot reach a Dask scheduler at {self._address}: {reason}")

    def _watch(self) -> None:
        """Connects, and then keeps count of the workers' threads."""
        try:
            self._client.__init__(self._address, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception as error:
            raise self._unreachable(str(error) or "it does not answer") from None
        try:
            vetted = None
            while not self._closed.is_set():
                threads = self._client.nthreads()
                if threads.keys() != vetted:
                    self._vet()
                    vetted = threads.keys()
                    self._connected.set()
                self._threads = sum(threads.values())
                self._heard = time.monotonic()
                self._closed.wait(_POLL_SECONDS)
        except (OSError, RuntimeError, AttributeError, CancelledError):
            raise self._lost from None

    def _vet(self) -> None:
        """Dask itself tells the versions of Python, so no task is sent before they agree."""
        found = self._client.get_versions()
        workers = {f"the worker at {at}": each for at, each in found["workers"].items()}
        for name, each in {**workers, "the scheduler": found["scheduler"]}.items():
            if (python := ".".join(each["host"]["python"].split(".")[:2])) != PYTHON:
                raise InputError(
                    f"{name} runs Python {python}, and this is {PYTHON}; "
                    "use the same on every computer"
                )
        replies = self._client.run(eval, f"{_TASK}(None, b'')", {}, on_error="return")
        for worker, reply in replies.items():
            if isinstance(reply, ImportError):
                self._check_version(_NO_VERSION, f"the worker at {worker}")
            elif not isinstance(reply, Exception):  # It may have left since.
                self._check_version(reply[0], f"the worker at {worker}")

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
            call = f"{_TASK}({self._version!r}, arguments)"
            task = self._client.submit(eval, call, {"arguments": arguments}, pure=False)
            version, reply = task.result()
        except ImportError:
            version, reply = _NO_VERSION, b""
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
