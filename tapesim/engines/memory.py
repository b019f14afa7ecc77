"""How much memory a run may take when nobody says."""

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
    import psutil

    limits = [psutil.virtual_memory().total, *control_group_limits(Path("/"))]
    if sys.platform != "win32":
        import resource

        taken = psutil.Process().memory_info()
        for kind, used in (
            (resource.RLIMIT_AS, taken.vms),
            (resource.RLIMIT_DATA, getattr(taken, "data", 0)),
        ):
            allowed, _ = resource.getrlimit(kind)
            if allowed != resource.RLIM_INFINITY:
                limits.append(max(allowed - used, 0))
    return min(limits) // 2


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
