"""Turns whatever a user's function raises into one clear line."""

import contextlib
from collections.abc import Iterator

from tapesim.machine.errors import InputError, TapesimError

_LONGEST = 300


@contextlib.contextmanager
def reported_as(heading: str, *passing: type[Exception]) -> Iterator[None]:
    """Ctrl-C and a lack of memory pass through, since they are no fault of the function."""
    unchanged: tuple[type[BaseException], ...] = KeyboardInterrupt, MemoryError, *passing
    try:
        yield
    except unchanged:
        raise
    except BaseException as error:
        parts = [heading, "" if isinstance(error, TapesimError) else type(error).__name__]
        raise InputError(": ".join(filter(None, [*parts, one_line(error)]))) from error


def one_line(error: BaseException) -> str:
    try:
        text = " ".join(str(error).split())
    except Exception:
        return ""
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST]}..."
