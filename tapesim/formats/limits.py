"""How large a machine may be when read or written. Past these, refusal is quick."""

import itertools
import re

from tapesim.formats.errors import malformed

MAX_FILE_BYTES = 128 * 2**20
MAX_TAPES = 32
MAX_SYMBOLS = 256
MAX_STATES = 200_000
MAX_RULES = 1_000_000
MAX_BLOCK_DEPTH = 50
"""How deeply JFLAP's building blocks may nest."""
MAX_VARIABLE_RULES = 200_000
"""For the states that remember the values of JFLAP's variables."""
MAX_XML_DEPTH = 100
MAX_ELEMENTS = 8_000_000
"""XML's elements, or JSON's lists and objects. They are counted before any is parsed."""
MAX_YAML_CHARACTERS = 2_000_000
"""YAML is parsed a hundred times more slowly than the other formats."""


def require_at_most(most: int, what: str, pattern: re.Pattern[str], text: str, file: str) -> None:
    """Count by `pattern` before parsing, which takes many times the file's size in memory."""
    if len(text) <= most:
        return
    for extra in itertools.islice(pattern.finditer(text), most, None):
        raise malformed(file, 1 + text.count("\n", 0, extra.start()), f"at most {most:,} {what}")
