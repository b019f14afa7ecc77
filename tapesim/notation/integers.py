"""One whole number as people type it: digits, or sums and products of powers."""

import math
import re

from tapesim.machine.errors import InputError
from tapesim.notation.digits import from_decimal

MAX_POWER_BITS = 1 << 24

_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_DECIMAL = re.compile(rf"({_DIGITS})(?:\.([0-9]*))?(?:e([+-]?[0-9]{{1,12}}))?")
_PREFIXED = re.compile(r"0x[0-9a-f]+(?:_[0-9a-f]+)*|0b[01]+(?:_[01]+)*")
_SUM_SIGN = re.compile(r"(0x[0-9a-f_]+|[0-9.]e[+-])|([+-])")
_DATE = re.compile(r"[0-9]{4}(-[0-9]{1,2}){2}|([0-9]{1,2}-){2}[0-9]{4}|[0-9]+(-0[0-9])+(-[0-9]+)?")


class _Refusal(Exception):
    """Why some text is no number, as the end of a sentence."""


_UNREADABLE = "is not a number (write 1000000, 1_000_000, 1e6, 10^6, 2^20-1 or 0xff)"


def quoted(text: str) -> str:
    """A user's text, short enough for a one-line message."""
    return repr(text if len(text) <= 40 else f"{text[:37]}...")


def parse_integer(text: str) -> int:
    """A whole number of either sign."""
    try:
        if _DATE.fullmatch(text.strip()):
            raise _Refusal("looks like a date; to subtract, put spaces around the minus signs")
        return _sum(text.strip().lower().replace("**", "^").replace("−", "-"))
    except _Refusal as refusal:
        raise InputError(f"{quoted(text)} {refusal}") from None


def parse_number(text: str) -> int:
    """A whole number that is not negative."""
    if (number := parse_integer(text)) < 0:
        raise InputError(f"{quoted(text)} is negative; the machines take whole numbers from 0 up")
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
