"""Numbers, sizes, byte counts and times as people type them."""

import math
import operator
import re
from collections.abc import Iterable
from typing import SupportsIndex

from tapesim.formats.text import read_text
from tapesim.machine.errors import InputError
from tapesim.notation.digits import from_decimal

Number = SupportsIndex | str
"""A whole number, or text such as `"2^20"`."""

Sizes = Number | Iterable[Number]
"""Sizes one by one, or text such as `"2^10..2^20"`."""

MAX_POWER_BITS = 1 << 24
MAX_SIZES = 10_000

_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_DECIMAL = re.compile(rf"({_DIGITS})(?:\.([0-9]*))?(?:e([+-]?[0-9]{{1,12}}))?")
_PREFIXED = re.compile(r"0x[0-9a-f]+(?:_[0-9a-f]+)*|0b[01]+(?:_[01]+)*")
_SUM_SIGN = re.compile(r"(0x[0-9a-f_]+|[0-9.]e[+-])|([+-])")
_RANGE = re.compile(r"(.+?)\.\.([^:]+)(?::\s*([x*+])(.+))?")
_AMOUNT = re.compile(r"([0-9]+(?:\.[0-9]+)?)\s*([a-z]*)")


class _Refusal(Exception):
    """Why some text is no number, as the end of a sentence."""


_UNREADABLE = "is not a number (write 1000000, 1_000_000, 1e6, 10^6, 2^20-1 or 0xff)"


def quoted(text: str) -> str:
    """A user's text, short enough for a one-line message."""
    return repr(text if len(text) <= 40 else f"{text[:37]}...")


def parse_number(text: str) -> int:
    """A whole number that is not negative, from sums and products of powers."""
    try:
        number = _sum(text.strip().lower().replace("**", "^").replace("−", "-"))
        if number < 0:
            raise _Refusal("is negative; the machines take whole numbers from 0 up")
    except _Refusal as refusal:
        raise InputError(f"{quoted(text)} {refusal}") from None
    return number


def _sum(text: str) -> int:
    total, sign, start = 0, 1, 0
    for match in _SUM_SIGN.finditer(text):
        if match[2]:
            if match.start():
                total += sign * _product(text[start : match.start()])
            sign, start = (1 if match[2] == "+" else -1), match.end()
    return total + sign * _product(text[start:])


def _product(text: str) -> int:
    product = 1
    for factor in text.split("*"):
        *bases, top = factor.split("^")
        value = _literal(top.strip())
        for base in reversed(bases):
            value = _power(_literal(base.strip()), value)
        if product > 1 and product.bit_length() + value.bit_length() > 2 * MAX_POWER_BITS:
            raise _Refusal("is too large")
        product *= value
    return product


def _power(base: int, exponent: int) -> int:
    if base < 2:
        return base if exponent else 1
    if exponent > MAX_POWER_BITS or exponent * math.log2(base) > MAX_POWER_BITS:
        raise _Refusal(f"is too large: a power may have {MAX_POWER_BITS:,} bits at most")
    twos = (base & -base).bit_length() - 1
    return int((base >> twos) ** exponent) << twos * exponent


def _literal(text: str) -> int:
    if _PREFIXED.fullmatch(text):
        return int(text, 0)
    if not (match := _DECIMAL.fullmatch(text)):
        raise _Refusal(_UNREADABLE)
    whole, fraction, exponent = match.groups("")
    digits, shift = whole.replace("_", "") + fraction, int(exponent or 0) - len(fraction)
    # 1.000 is a thousand in much of the world, so it is not read as one.
    if (shift < 0 and digits[shift:].strip("0")) or (len(fraction) == 3 and not exponent):
        raise _Refusal("is not a whole number")
    if shift < 0:
        return from_decimal(digits[:shift] or "0")
    return from_decimal(digits) * _power(10, shift)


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


def read_arguments(arguments: Iterable[Number]) -> list[int]:
    """The numbers that arguments stand for. `@FILE` is the numbers in a file, one a line."""
    numbers: list[int] = []
    for argument in arguments:
        if isinstance(argument, str) and argument.startswith("@"):
            numbers += _read_file(argument[1:])
        else:
            numbers.append(whole_number(argument))
    return numbers


def _read_file(path: str) -> list[int]:
    if not path:
        raise InputError("@ needs the name of a file after it, as in @numbers.txt")
    numbers = []
    for row, line in enumerate(read_text(path).split("\n"), 1):
        if text := line.replace("\ufeff", "").strip():
            try:
                numbers.append(parse_number(text))
            except InputError as error:
                raise InputError(f"{path}, line {row}: {error}") from None
    return numbers


def parse_sizes(sizes: Sizes) -> tuple[int, ...]:
    """Distinct sizes, ascending. A range doubles, unless it ends in a step like `:x4` or `:+10`."""
    items = list(sizes) if isinstance(sizes, Iterable) and not isinstance(sizes, str) else [sizes]
    found: set[int] = set()
    for item in items:
        if not isinstance(item, str):
            found.add(whole_number(item))
            continue
        if re.search(r"[0-9],0[0-9]{2}", item):
            raise InputError(f"commas separate sizes, so {quoted(item)} is unclear; write 1_000")
        for part in item.split(","):
            found.update(_size_range(part.strip()))
    if not 1 <= len(found) <= MAX_SIZES:
        raise InputError(f"a sweep takes 1 to {MAX_SIZES:,} sizes")
    return tuple(sorted(found))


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
