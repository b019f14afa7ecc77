"""What a worker of a Dask cluster does for a sweep."""

import pickle
from concurrent.futures import CancelledError

from tapesim.sweeps.version import exact_version


def execute_if_same_version(wanted: str | None, arguments: bytes) -> tuple[str, bytes]:
    """This worker's version, and the reply if that is the one wanted."""
    if exact_version() != wanted:
        return exact_version(), b""

    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def stop_if_unwanted(steps: int) -> None:
        # Dask cannot interrupt a task; it only notes that nobody waits for it any more.
        if task.state == "cancelled":
            raise CancelledError

    stage, *given = pickle.loads(arguments)
    return exact_version(), pickle.dumps(stage(*given, progress=stop_if_unwanted))
