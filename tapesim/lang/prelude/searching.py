"""A tape has no hashing. Sets and dicts keep their entries sorted by key, each key first.

A search starts where the last one ended, so it costs the distance between their keys.
"""

from typing import Any

from tapesim.lang.prelude.lists import Items
from tapesim.lang.prelude.marks import look_up
from tapesim.lang.prelude.primitives import as_key, cursor_of
from tapesim.lang.prelude.sorting import Key


@look_up
def find(entries: Items, key: Any) -> tuple[int, bool]:
    """Where the key is or belongs, and whether it is there."""
    wanted = as_key(key)
    place = cursor_of(entries, wanted)
    while place > 0 and not entries[place - 1][0] < wanted:
        place -= 1
    while place < len(entries):
        met = entries[place][0]
        if not met < wanted:
            return place, met == wanted
        place += 1
    return place, False


@look_up
def in_order(items: Items, key: Key = None) -> Items:
    """A RAM would not sort. It pays only for the pass that makes or reads these."""
    for k in range(1, len(items)):
        if items[k] < items[k - 1] if key is None else key(items[k]) < key(items[k - 1]):
            return sorted(items, key=key)
    return list(items)
