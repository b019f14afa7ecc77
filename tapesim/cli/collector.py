"""Keeps Python's garbage collector out of the way, in a process that is a command's own.

Modules and tables are many objects and little garbage, so looking for it is time lost. The
collections that Python makes as it exits would take a third of a short command.
"""

import atexit
import gc
from types import GeneratorType

_OBJECTS_BETWEEN_COLLECTIONS = 1_000_000
"""The largest bundled machine is built and run before there are so many."""
_ONLY_FREE_MEMORY = "llvmlite.", "tapesim.engines."
"""The modules whose finalisers do nothing that the end of the process does not."""


def collect_seldom() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    gc.freeze()  # So the standard streams are not found below. Python flushes them anyway.
    atexit.register(_spare_the_last_collections)  # It runs after all that are registered later.


def _spare_the_last_collections() -> None:
    """Unless an object waits to be finalised, such as a file that a user's code left open."""
    kinds = set(map(type, gc.get_objects())) - {GeneratorType}  # What one holds is seen here too.
    waiting = [kind for kind in kinds if hasattr(kind, "__del__")]
    if all(kind.__module__.startswith(_ONLY_FREE_MEMORY) for kind in waiting):
        gc.freeze()
