"""Finds where a value stands in JSON text, which the json module does not tell."""

import json
import re
from collections.abc import Iterable

_DECODER = json.JSONDecoder()
_GAP = re.compile(r"[ \t\n\r,:]*")


def members(text: str, offset: int) -> dict[str | int, int]:
    """The offset of each value in the valid object or array that begins at `offset`."""
    is_object = text[offset] == "{"
    found: dict[str | int, int] = {}
    offset = skip_gap(text, offset + 1)
    while text[offset] not in "]}":
        key: str | int = len(found)
        if is_object:
            key, offset = _DECODER.raw_decode(text, offset)
        found[key] = offset = skip_gap(text, offset)
        offset = skip_gap(text, _DECODER.raw_decode(text, offset)[1])
    return found


def find(text: str, path: Iterable[str | int]) -> int:
    """The offset of the value that `path` leads to, or of the last on the way that exists."""
    offset = skip_gap(text, 0)
    for key in path:
        if text[offset] in "[{":
            offset = members(text, offset).get(key, offset)
    return offset


def skip_gap(text: str, offset: int) -> int:
    gap = _GAP.match(text, offset)
    return gap.end() if gap else offset
