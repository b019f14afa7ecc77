"""Decimal digits of numbers of any length, where `int` and `str` stop at 4,300."""

import decimal
import functools
from collections.abc import Sequence

# Below the least limit that Python can be set to.
_SHORT_DIGITS = 600
_SHORT_BITS = 1900
_EXACT = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX, traps=[decimal.Inexact])
_ROUNDED = decimal.Context(prec=100, Emax=decimal.MAX_EMAX, traps=[])


def from_decimal(digits: str) -> int:
    if len(digits) <= _SHORT_DIGITS:
        return int(digits)
    low = len(digits) // 2
    return (from_decimal(digits[:-low]) * int(5**low) << low) + from_decimal(digits[-low:])


def to_decimal(number: int) -> str:
    if number.bit_length() <= _SHORT_BITS:
        return str(number)

    @functools.cache
    def power_of_two(exponent: int) -> decimal.Decimal:
        return _EXACT.power(2, exponent)

    def convert(part: int, bits: int) -> decimal.Decimal:
        if bits <= _SHORT_BITS:
            return decimal.Decimal(part)
        low = bits // 2
        high = part >> low
        return _EXACT.fma(
            convert(high, bits - low), power_of_two(low), convert(part - (high << low), low)
        )

    return str(convert(number, number.bit_length()))


def abbreviate_number(number: int) -> str:
    """The number, or its first and last digits and its length."""
    if number > 0 and (start := _first_digits(number)):
        return f"{start[0]}...{number % 10**20:020} ({start[1]:,} digits)"
    digits = to_decimal(number)
    if len(digits) <= 60:
        return digits
    return f"{digits[:20]}...{digits[-20:]} ({len(digits):,} digits)"


def _first_digits(number: int) -> tuple[str, int] | None:
    """Twenty of a long number's, and its length, if its first 200 bits are enough to tell."""
    if (dropped := number.bit_length() - 200) < _SHORT_BITS:
        return None
    # The number lies between these two, by a margin far above the errors of rounding.
    top, unit = number >> dropped, _ROUNDED.power(2, dropped)
    bounds = _ROUNDED.multiply(top - 1, unit), _ROUNDED.multiply(top + 2, unit)
    low, high = (("".join(map(str, x.as_tuple().digits[:20])), x.adjusted() + 1) for x in bounds)
    return low if low == high else None


def abbreviate(numbers: Sequence[int]) -> str:
    """The numbers, or the first and last of them and how many there are."""
    if not numbers:
        return "(no numbers)"
    if len(numbers) <= 30:
        return ", ".join(map(abbreviate_number, numbers))
    return f"{abbreviate(numbers[:8])}, ..., {abbreviate(numbers[-3:])} ({len(numbers):,} numbers)"


def size_label(size: int) -> str:
    """A size as a table shows it: 2^20 for a large power of two."""
    if size >= 16 and size.bit_count() == 1:
        return f"2^{size.bit_length() - 1}"
    return f"{size:,}" if size < 10**18 else abbreviate_number(size)
