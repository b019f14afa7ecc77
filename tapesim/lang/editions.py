"""Numbers the builds, so that each looks afresh at what its programs read.

Between two builds a user may change anything, as in a notebook. So what is remembered for longer
than an edition is found by its content (digests.py), and never by a name or an object.
"""

import functools
import itertools
from collections.abc import Callable
from typing import TypeVar

_Made = TypeVar("_Made")

_numbers = itertools.count(1)
_edition = 0


def edition() -> int:
    """Begins a new edition. Call it before a build."""
    global _edition
    _edition = next(_numbers)
    return _edition


def latest() -> int:
    return _edition


def once_an_edition(make: Callable[[], _Made]) -> Callable[[], _Made]:
    """Like `functools.cache`, but forgets when a new edition begins."""
    made = functools.lru_cache(maxsize=1)(lambda _: make())
    return lambda: made(_edition)
