"""What an exported file says of itself in comments, so that tapesim can read it back."""

import json
import re
from collections.abc import Sequence

PREFIX = "tapesim: "
FIRST_MATCH = f"{PREFIX}the first transition that matches is taken, as in JFLAP 7.0 but not 7.1"
_PARTIAL = f"{PREFIX}PARTIAL table."
_STRING = r'"(?:[^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-f]{4}){1,40}"'
_RENAMED = re.compile(f"{PREFIX}the symbol ({_STRING}) is written ({_STRING}) here")


def partial(inputs: Sequence[str]) -> str:
    shown = [text if len(text) <= 60 else text[:57] + "..." for text in inputs[:20]]
    more = f" and {len(inputs) - len(shown)} more" if len(inputs) > len(shown) else ""
    listed = ", ".join(map(_quoted, shown))
    return f"{_PARTIAL} It holds only the rules used on the input {listed}{more}"


def is_partial(text: str) -> bool:
    return _PARTIAL in text


def renamed(old: Sequence[str], new: Sequence[str]) -> list[str]:
    """A note for each symbol that an alphabet spells in another way."""
    return [
        f"{PREFIX}the symbol {_quoted(before)} is written {_quoted(after)} here"
        for before, after in zip(old, new, strict=True)
        if before != after
    ]


def renamings(text: str) -> dict[str, str]:
    return {json.loads(old): json.loads(new) for old, new in _RENAMED.findall(text)}


def _quoted(text: str) -> str:
    # An XML comment cannot hold two hyphens in a row.
    return json.dumps(text).replace("--", r"\u002d\u002d")
