"""Wording that several errors share."""

import difflib
from collections.abc import Iterable


def suggestion(word: str, known: Iterable[str], otherwise: str) -> str:
    """Asks whether the nearest known name was meant."""
    names = list(known)
    nearest = difflib.get_close_matches(word.lower().replace("_", "-"), names, n=1)
    nearest = nearest or [name for name in names if word and word.lower() in name]
    return f"did you mean {nearest[0]}?" if nearest else otherwise


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
