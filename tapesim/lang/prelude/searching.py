"""A tape has no hashing. Sets and dicts keep their entries sorted by key, each key first.

A search starts where the last one ended, so it costs the distance between their keys.
"""

from typing import Any

from tapesim.lang.prelude.lists import Items
from tapesim.lang.prelude.marks import look_up
from tapesim.lang.prelude.primitives import as_key, cursor_of


@look_up
def find(entries: Items, key: Any) -> tuple[int, bool]:
    """Where the key is or belongs, and whether it is there. Strides double until one is too far."""
    wanted = as_key(key)
    low, high, stride = 0, len(entries), 1
    probe = min(cursor_of(entries), high - 1)
    while low < high:
        met = entries[probe][0]
        if met < wanted:
            low = probe + 1
            probe = min(probe + stride, low + high >> 1)
        elif met == wanted:
            return probe, True
        else:
            high = probe
            probe = max(probe - stride, low + high >> 1)
        stride *= 2
    return low, False


@look_up
def in_order(entries: Items) -> Items:
    """A RAM would not sort. It pays only for the pass that makes or reads these."""
    return sorted(entries)
