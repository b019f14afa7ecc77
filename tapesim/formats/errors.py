"""How readers and writers tell of a fault."""

from tapesim.machine.errors import InputError


def malformed(name: str, line: int, expected: str, found: str | None = None) -> InputError:
    message = f"{name}, line {line}: expected {expected}"
    return InputError(message if found is None else f"{message}, found {quoted(found)}")


def quoted(text: str) -> str:
    """A short, printable form of text from a file."""
    return repr(text if len(text) <= 50 else text[:47] + "...")


def printable(text: str) -> str:
    """`text` without what would upset a terminal or a line of output."""
    return text if text.isprintable() else "".join(c if c.isprintable() else "?" for c in text)
