"""Arguments, sizes, byte counts and times as people type them."""

import operator
import re
from collections.abc import Iterable
from typing import Any, SupportsIndex

from tapesim.machine.errors import InputError, warn
from tapesim.notation.integers import parse_integer as parse_integer
from tapesim.notation.integers import parse_number as parse_number
from tapesim.notation.integers import quoted as quoted
from tapesim.notation.lists import Value as Value
from tapesim.notation.lists import parse_value as parse_value
from tapesim.notation.number_files import read_values

Number = SupportsIndex | str
"""A whole number, or text such as `"2^20"`."""

Sizes = Number | Iterable[Number]
"""Sizes one by one, or text such as `"2^10..2^20"`."""

MAX_SIZES = 10_000

_RANGE = re.compile(r"(.+?)\.\.([^:]+)(?::\s*([x*+])(.+))?")
_THOUSANDS = re.compile(r"(?<![0-9^_])(?=([0-9]{1,3}(?:,[0-9]{3}(?![0-9])){1,9}))")
_AMOUNT = re.compile(r"([0-9]+(?:\.[0-9]+)?)\s*([a-z]*)")


def whole_number(value: Number) -> int:
    """An argument of the Python API as an int, checked as typed text is."""
    if isinstance(value, str):
        return parse_number(value)
    if isinstance(value, float) and value.is_integer() and abs(value) <= 2**53:
        value = int(value)
    try:
        number = operator.index(value)
    except TypeError:
        raise InputError(f"{quoted(str(value))} is not a whole number") from None
    if number < 0:
        raise InputError("a number is negative; the machines take whole numbers from 0 up")
    return number


def read_value(argument: object, rows: bool = False) -> Any:
    """The Python value that typed text stands for. Anything else is returned as it is.

    `@FILE` is the list in a file. With `rows`, each of the file's lines is a list of its own.
    """
    if not isinstance(argument, str):
        return argument
    return read_values(argument[1:], rows) if argument.startswith("@") else parse_value(argument)


def parse_sizes(sizes: Sizes) -> tuple[int, ...]:
    """Distinct sizes, ascending. A range doubles, unless it ends in a step like `:x4` or `:+10`."""
    items = list(sizes) if isinstance(sizes, Iterable) and not isinstance(sizes, str) else [sizes]
    found: set[int] = set()
    for item in items:
        if not isinstance(item, str):
            found.add(whole_number(item))
            continue
        _check_commas(item)
        for part in item.split(","):
            found.update(_size_range(part.strip()))
    if not 1 <= len(found) <= MAX_SIZES:
        raise InputError(f"a sweep takes 1 to {MAX_SIZES:,} sizes")
    return tuple(sorted(found))


def _check_commas(text: str) -> None:
    """Commas separate sizes, but tables print 65,536. Refuse where that is the likelier reading."""
    for match in _THOUSANDS.finditer(text):
        first, *groups = match[1].split(",")
        joined = [int("".join([first, *groups[:end]])) for end in range(1, len(groups) + 1)]
        powers_of_two = [size for size in joined if size.bit_count() == 1]
        if powers_of_two or any(group.startswith("0") for group in groups):
            raise InputError(
                f"commas separate sizes, so {quoted(text)} is unclear; for one size write "
                f"{(powers_of_two or joined)[-1]:_}, and for several put a space after each comma"
            )
    for part in re.split(r",\s+|\.\.|:[x*+]", text.strip()):
        if re.fullmatch(r"[0-9]{1,3}(,[0-9]{3})+", part):
            warn(
                f"the comma in {quoted(part)} is taken to separate sizes; for one size write "
                f"{quoted(part.replace(',', '_'))}, and for several put a space after each comma"
            )


def _size_range(text: str) -> list[int]:
    if not (match := _RANGE.fullmatch(text)):
        return [parse_number(text)]
    size, last, step = parse_number(match[1]), parse_number(match[2]), parse_number(match[4] or "2")
    adds = match[3] == "+"
    if size > last:
        raise InputError(f"the range {quoted(text)} is empty: put the smaller size first")
    if step < (1 if adds else 2):
        raise InputError(f"the range {quoted(text)} does not grow: use a step like :x2 or :+1")
    sizes: list[int] = []
    while size < last:
        if len(sizes) == MAX_SIZES:
            raise InputError(f"the range {quoted(text)} has more than {MAX_SIZES:,} sizes")
        sizes.append(size)
        size = size + step if adds else max(1, size * step)
    return [*sizes, last]


def parse_bytes(value: Number) -> int:
    """A number of bytes, such as `1e9`, `512M` or `1.5GiB`. K, M, G and T are powers of 1024."""
    if isinstance(value, str) and (match := _AMOUNT.fullmatch(value.strip().lower())):
        if not (unit := re.fullmatch(r"(?:([kmgt])i?)?b?", match[2])) or len(match[1]) > 30:
            raise InputError(f"{quoted(value)} is not an amount of memory (write 512M or 4G)")
        value = int(float(match[1]) * 1024 ** " kmgt".index(unit[1] or " "))
    if (amount := whole_number(value)) == 0:
        raise InputError("a memory limit must be more than 0")
    return amount


def parse_seconds(value: float | str) -> float:
    """A length of time, such as `90`, `90s`, `1.5m` or `2h`."""
    units = {"": 1, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}
    if isinstance(value, str):
        match = _AMOUNT.fullmatch(value.strip().lower())
        if not match or match[2] not in units:
            raise InputError(f"{quoted(value)} is not a time (write 90s, 10m or 2h)")
        value = float(match[1]) * units[match[2]]
    if not value > 0:
        raise InputError("a time budget must be more than 0")
    return value


def bytes_label(amount: int) -> str:
    power = (max(amount, 1).bit_length() - 1) // 10
    if power > 6:
        return f"2^{amount.bit_length() - 1} bytes"
    unit = ("bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB")[power]
    return f"{amount / 1024**power:.4g} {unit}"
