"""How much memory a run may take when nobody says."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath


@cache
def default_memory_limit() -> int:
    """Half of the bytes that this process may use, as they stand at the first call.

    That is the least of the machine's memory, the limits of the process's control groups,
    and what its resource limits (`ulimit -v` and `-d`) have left.
    """
    return min([_physical_memory(), *control_group_limits(Path("/")), *_resources_left()]) // 2


def _physical_memory() -> int:
    if sys.platform == "linux":  # Importing psutil would take a twentieth of a short command.
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    import psutil

    return psutil.virtual_memory().total


def _resources_left() -> Iterator[int]:
    if sys.platform != "win32":
        import resource

        for kind, use in ((resource.RLIMIT_AS, "vms"), (resource.RLIMIT_DATA, "data")):
            allowed, _ = resource.getrlimit(kind)
            if allowed != resource.RLIM_INFINITY:
                import psutil

                yield max(allowed - getattr(psutil.Process().memory_info(), use, 0), 0)


def control_group_limits(root: Path) -> Iterator[int]:
    """The memory limits of this process's Linux control groups and of those above them."""
    try:
        memberships = (root / "proc/self/cgroup").read_text(errors="replace").splitlines()
    except OSError:
        return
    for membership in memberships:
        controllers, _, group = membership.partition(":")[2].partition(":")
        if not controllers:
            mount, file = root / "sys/fs/cgroup", "memory.max"
        elif "memory" in controllers.split(","):
            mount, file = root / "sys/fs/cgroup/memory", "memory.limit_in_bytes"
        else:
            continue
        own = PurePosixPath(group.lstrip("/"))
        for folder in (own, *own.parents):
            with suppress(OSError, ValueError):  # Absent, or "max".
                yield int((mount / folder / file).read_text())
