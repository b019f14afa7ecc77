"""How readers and writers tell of a fault."""

import contextlib

from tapesim.machine.errors import InputError


def malformed(name: str, line: int, expected: str, found: str | None = None) -> InputError:
    message = f"{name}, line {line}: expected {expected}"
    return InputError(message if found is None else f"{message}, found {quoted(found)}")


def quoted(text: str) -> str:
    """A short, printable form of text from a file."""
    return repr(text if len(text) <= 50 else text[:47] + "...")


def printable(text: str, stand_in: str = "?") -> str:
    """`text` without what would upset a terminal or a line of output."""
    if text.isprintable():
        return text
    with contextlib.suppress(UnicodeError):
        # In an ASCII locale, Python keeps the other bytes of a file's name as surrogates.
        text = text.encode(errors="surrogateescape").decode()
    return "".join(c if c.isprintable() else stand_in for c in text)
