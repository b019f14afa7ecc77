"""Workers on a Dask cluster. They get tables and tapes, so they need none of the user's files."""

from __future__ import annotations

import contextlib
import logging
import re
from collections.abc import Iterator
from concurrent.futures import CancelledError, Future
from typing import Any

from tapesim.machine.errors import InputError, TapesimError, warn
from tapesim.runs.job import Finish
from tapesim.sweeps.workers import Parcel, Workers

CONNECT_SECONDS = 10


def _perform(parcel: Parcel) -> Finish:
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def stop_if_unwanted(steps: int) -> None:
        # Dask cannot interrupt a task; it only notes that nobody waits for it any more.
        if task.state == "cancelled":
            raise CancelledError

    return parcel.perform(stop_if_unwanted)


class _Cluster:
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._executor = client, client.get_executor(pure=False)
        self._lost = TapesimError(f"lost the scheduler at {address}")
        self._warned = False

    def capacity(self) -> int:
        try:
            threads = sum(self._client.nthreads().values())
        except (OSError, RuntimeError, AttributeError, CancelledError):
            raise self._lost from None
        if not threads and not self._warned:
            warn("the scheduler has no workers; waiting for one to join")
        self._warned = not threads
        return max(1, int(threads))

    def submit(self, parcel: Parcel) -> Future[Finish]:
        future: Future[Finish] = self._executor.submit(_perform, parcel)
        return future

    def collect(self, future: Future[Finish]) -> Finish | None:
        from distributed import KilledWorker

        if future.cancelled():
            raise self._lost
        error = future.exception()
        if isinstance(error, KilledWorker):
            return None
        if error and not isinstance(error, TapesimError):
            raise TapesimError(f"a worker failed: {type(error).__name__}: {error}") from error
        return future.result()


@contextlib.contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    """The workers of the scheduler at `address`. Runs in flight at the end are cancelled."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: pip install 'tapesim[cluster]'") from None
    with contextlib.ExitStack() as stack:
        # Dask logs a lost connection as pages of tracebacks, where one error says it all.
        logger = logging.getLogger("distributed.client")
        stack.callback(logger.setLevel, logger.level)
        logger.setLevel(logging.CRITICAL)
        # A client whose start fails must still be closed, or it hangs when Python exits.
        client: Any = Client.__new__(Client)
        try:
            _check_address(address)
            stack.callback(client.close)
            client.__init__(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        yield _Cluster(client, address)


def _check_address(address: str) -> None:
    if not re.fullmatch(r"([a-z]+://)?\S+:[0-9]{1,5}/?", address):
        raise ValueError("an address looks like tcp://HOST:8786")
