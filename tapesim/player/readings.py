"""Finds the part of a Python variable that an entry on a tape stands for, by the entry's name.

`p.1` is a part of a tuple or a record, `xs.len` a length, and `xs.back` a piece of a list.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from tapesim.lang.ir.types import BOOL
from tapesim.notation.values import abbreviate_value
from tapesim.player.stacks import Activation, Entry

_PIECE = re.compile(r"\.(back|front|tail)(\d*)$")
_LEAF = re.compile(r"\.(\d+)")
_MOST_SHOWN = 12


class Reading(NamedTuple):
    expression: str
    value: Any

    @property
    def text(self) -> str:
        if not (self.value and isinstance(self.value, dict | set)):
            return abbreviate_value(self.value, _MOST_SHOWN)
        texts = [
            abbreviate_value(key, 6)
            + (f": {abbreviate_value(self.value[key], 6)}" if isinstance(self.value, dict) else "")
            for key in list(self.value)[:_MOST_SHOWN]
        ]
        return f"{{{', '.join(texts)}{', ...' * (len(self.value) > _MOST_SHOWN)}}}"


def reading(entry: Entry, call: Activation, variable: str, value: Any) -> Reading | None:
    """None unless the entry holds just what Python's `value` has there."""
    name, kind = entry.slot
    if leaf := _LEAF.search(name):
        part = int(leaf[1])
        if isinstance(value, tuple) and part < len(value):
            variable, value = f"{variable}[{part}]", value[part]
        elif kind.type is BOOL or (part and isinstance(value, dict | set)):
            return None  # It says whether the variable is None, or keeps a container's books.
    whole = Reading(variable, value)
    if not isinstance(value, list | tuple | str | dict | set):
        return whole if value == entry.value and not name.endswith(".len") else None
    if name.endswith(".len"):
        return Reading(f"len({variable})", len(value)) if len(value) == entry.value else None
    if kind.is_number:
        is_character = isinstance(value, str) and list(map(ord, value)) == [entry.value]
        return whole if is_character else None
    try:
        items, held = _as_sequences(whole, entry.value)
    except (TypeError, ValueError):  # The keys have no order, or these are not their entries.
        return None
    start = _offset(entry, call, len(value))
    stop = start + len(held)
    if start < 0 or list(piece := items.value[start:stop]) != held:
        return None
    if len(held) == len(value):
        return whole
    first, last = start or "", "" if start and stop == len(value) else stop
    return Reading(f"{items.expression}[{first}:{last}]", piece)


def _as_sequences(whole: Reading, held: list[Any]) -> tuple[Reading, Sequence[Any]]:
    """On a tape, a set or a dict is a list of entries in the order of their keys."""
    variable, value = whole
    if isinstance(value, set):
        return Reading(f"sorted({variable})", sorted(value)), [key for (key,) in held]
    if isinstance(value, dict):
        pairs = [(key, item) for key, _, item in held]
        return Reading(f"sorted({variable}.items())", sorted(value.items())), pairs
    return whole, held


def _offset(entry: Entry, call: Activation, length: int) -> int:
    """Where a piece of a list begins. A loop may have dropped the items that it has passed."""
    whole, order = _piece(entry.slot.name)
    if not order:
        return 0
    pieces = ((_piece(each.slot.name), each.value) for each in call.entries)
    return length - sum(len(items or ()) for (of, k), items in pieces if of == whole and k >= order)


@lru_cache(maxsize=4096)
def _piece(name: str) -> tuple[str, float]:
    """The list that is cut into stacks, and this one's place: xs, xs.back, xs.front1, and so on."""
    if not (piece := _PIECE.search(name)):
        return name, 0
    order = float("inf") if piece[1] == "tail" else 2 * int(piece[2] or 0) + (piece[1] == "back")
    return name[: piece.start()], order
