"""Numbers the builds, so that each looks afresh at what its programs read.

Between two builds a user may change anything, as in a notebook. So what is remembered for longer
than a build generation is found by its content (digests.py), and never by a name or an object.
"""

import functools
import itertools
from collections.abc import Callable
from typing import TypeVar

from tapesim.lang.host.settings import exclusively

_Made = TypeVar("_Made")

_numbers = itertools.count(1)
_generation = 0


@exclusively()  # not in the middle of another thread's build
def begin() -> int:
    """Begins a new generation. Call it before a build."""
    global _generation
    _generation = next(_numbers)
    return _generation


def latest() -> int:
    return _generation


def once_a_generation(make: Callable[[], _Made]) -> Callable[[], _Made]:
    """Like `functools.cache`, but forgets when a new generation begins."""
    made = functools.lru_cache(maxsize=1)(lambda _: make())
    return lambda: made(_generation)
