"""Holds a routine to a finite control: what its variables may hold, and how many values."""

from collections import defaultdict
from collections.abc import Hashable

from tapesim.lang.source import error_at
from tapesim.machine.errors import CompileError
from tapesim.machine.table import Location

MAX_VALUES = 4096
MAX_STATES = 50_000
_MAX_BITS = 256


class Census:
    """The values that each variable has taken so far."""

    def __init__(self) -> None:
        self.values: defaultdict[tuple[str, str], set[Hashable]] = defaultdict(set)
        self.last_new: dict[tuple[str, str], Location] = {}

    def admit(self, name: str, value: object, place: Location) -> None:
        key = place.routine, name
        seen = self.values[key]
        try:
            if value in seen:
                return
        except TypeError:
            raise error_at(
                place,
                f"a routine's variable cannot hold a {type(value).__name__}",
                "Use a tuple, or keep the data on a tape.",
            ) from None
        seen.add(value)
        self.last_new[key] = place
        if len(seen) > MAX_VALUES or _size(value) > MAX_VALUES:
            raise _unbounded(name, place)

    def too_many_states(self) -> CompileError:
        key = max(self.values, key=lambda key: len(self.values[key]))
        return _unbounded(key[1], self.last_new[key])


def _size(value: object) -> int:
    if isinstance(value, tuple | frozenset):
        return sum(map(_size, value)) or 1
    if isinstance(value, str | bytes):
        return len(value)
    return MAX_VALUES + 1 if isinstance(value, int) and value.bit_length() > _MAX_BITS else 1


def _unbounded(name: str, place: Location) -> CompileError:
    what = "this loop's counter" if name.startswith("_") and name.endswith("_") else f"`{name}`"
    return error_at(
        place,
        f"{what} takes more values than a finite control can hold",
        "Reduce it modulo a constant, or keep it on a tape, as a Word of a @procedure.",
    )
