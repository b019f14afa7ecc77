"""Holds a routine to a finite control: how many values and states it may have."""

from collections import defaultdict

from tapesim.lang.source import error_at
from tapesim.machine.errors import CompileError
from tapesim.machine.table import Location

MAX_VALUES = 4096
MAX_STATES = 50_000
MAX_CASES = 100_000
"""Of the symbols under the heads, in one state. Five tapes that are all read in full have fewer."""
MAX_STOPS = 64
"""Steps and calls of routines within one expression."""
MAX_LAZY_ITEMS = 256
"""Of a generator that reads tapes."""
_MAX_BITS = 256


class Census:
    """The values that each variable has taken so far, by their numbers."""

    def __init__(self) -> None:
        self.values: defaultdict[tuple[str, str], set[int]] = defaultdict(set)
        self.last_new: dict[tuple[str, str], Location] = {}

    def admit(self, name: str, value: int, place: Location) -> None:
        key = place.routine, name
        seen = self.values[key]
        if value not in seen:
            seen.add(value)
            self.last_new[key] = place
            if len(seen) > MAX_VALUES:
                raise unbounded(name, place)

    def too_many_states(self, place: Location) -> CompileError:
        key = max(self.values, key=lambda key: len(self.values[key]), default=None)
        if key is None or len(self.values[key]) == 1:
            return too_many_stops(place)
        return unbounded(key[1], self.last_new[key])


def size_of(value: object) -> int:
    if isinstance(value, tuple | frozenset):
        return sum(map(size_of, value)) or 1
    if isinstance(value, str | bytes):
        return len(value) or 1
    return MAX_VALUES + 1 if isinstance(value, int) and value.bit_length() > _MAX_BITS else 1


def describe(name: str) -> str:
    return "this loop's counter" if name.startswith("<") else f"`{name}`"


def unbounded(name: str, place: Location) -> CompileError:
    return error_at(
        place,
        f"{describe(name)} takes more values than a finite control can hold",
        "Reduce it modulo a constant, or keep it on a tape, as a Word of a @procedure.",
    )


def too_many_stops(place: Location) -> CompileError:
    return error_at(
        place,
        "this expression takes too many steps, in a comprehension or a plain function",
        "Write a loop, and mark a function that steps with @routine.",
    )


def too_many_cases(place: Location) -> CompileError:
    return error_at(
        place,
        f"one step depends on more than {MAX_CASES:,} combinations of symbols",
        "Test for the symbols that can occur, as in tape.symbol in DIGITS, or take more steps.",
    )
