"""How readers tell of a fault in a file."""

from tapesim.machine.errors import InputError


class MachineFileWarning(UserWarning):
    """A file can be read, but perhaps not as its author meant."""


def malformed(name: str, line: int, expected: str, found: object = None) -> InputError:
    message = f"{name}, line {line}: expected {expected}"
    return InputError(message if found is None else f"{message}, found {quoted(found)}")


def quoted(value: object) -> str:
    """A short, printable form of something taken from a file."""
    text = repr(value[:80] if isinstance(value, str | list) else value)
    return text if len(text) <= 60 else text[:57] + "..."
