"""Floats that are only a way to say an integer, as in `int(n ** 0.5)` or `k > n / 2`.

A machine works out between which multiples of 1/2 the true value lies. That is all that rounding
or a comparison with an integer can tell. It faults where a double's rounding might cross one.
"""

import math
from typing import Any

from tapesim.lang import advice
from tapesim.lang.prelude.marks import record, stands_for
from tapesim.lang.prelude.primitives import halves_of, refuse

_DOUBLE_BITS = 53
_SURELY_SAFE = 44
_ROUNDS = (
    "a float could round differently from the exact value here. Stay with integers, as in "
    "a // b, -(-a // b) or math.isqrt(n), which changes the answer where the float was wrong"
)


def _checked(halves: int, is_exact: bool, closeness: int) -> "Real":
    """Rounding moves a value by at most 2^(bits - 55), where `bits` is the length of `halves`."""
    if halves.bit_length() + (2 if is_exact else closeness) > _DOUBLE_BITS + 2:
        raise ArithmeticError(_ROUNDS)
    return Real(halves, is_exact, closeness)


def _halves(number: Any) -> int:
    return 2 * number if isinstance(number, int) else halves_of(number)


def _converted(number: Any) -> int:
    """An operand of a float's arithmetic becomes a float first."""
    return _checked(_halves(number), True, 0).halves


@record(float)
class Real:
    halves: int
    """⌊2x⌋"""
    is_exact: bool
    """2x is an integer."""
    closeness: int
    """Otherwise the double is at least 2^-closeness from any multiple of 1/2."""
    REFUSAL = advice.FLOATS

    @staticmethod
    def new(number: Any, /) -> Any:
        return number if isinstance(number, float) else Real(_converted(number), True, 0)

    def _quarters(self) -> int:
        """It compares with a multiple of 1/2 as 4x does."""
        return 2 * self.halves + (not self.is_exact)

    def __eq__(self, other: Any) -> bool:
        return other is not None and self._quarters() == 2 * _halves(other)

    def __lt__(self, other: Any) -> bool:
        return self._quarters() < 2 * _halves(other)

    def __le__(self, other: Any) -> bool:
        return self._quarters() <= 2 * _halves(other)

    def __gt__(self, other: Any) -> bool:
        return self._quarters() > 2 * _halves(other)

    def __ge__(self, other: Any) -> bool:
        return self._quarters() >= 2 * _halves(other)

    def __bool__(self) -> bool:
        return self._quarters() != 0

    def is_integer(self) -> bool:
        return self.is_exact and not self.halves & 1

    def __floor__(self) -> int:
        return self.halves >> 1

    def __ceil__(self) -> int:
        return self._quarters() + 3 >> 2

    def __int__(self) -> int:
        return self.__floor__() if self.halves >= 0 else self.__ceil__()

    __trunc__ = __int__

    def __round__(self, ndigits: None = None) -> int:
        if ndigits is not None:
            refuse(*advice.FLOATS)
        nearest = self.halves + 1 >> 1
        return nearest - (nearest & 1) if self.is_exact and self.halves & 1 else nearest

    def __neg__(self) -> "Real":
        return Real(-self.halves - (not self.is_exact), self.is_exact, self.closeness)

    def __abs__(self) -> "Real":
        return -self if self.halves < 0 else self

    def __add__(self, other: Any) -> "Real":
        return _checked(self.halves + _converted(other), self.is_exact, self.closeness + 1)

    __radd__ = __add__

    def __sub__(self, other: Any) -> "Real":
        return self + -other  # type: ignore[no-any-return]

    def __rsub__(self, other: Any) -> "Real":
        return -self + other  # type: ignore[no-any-return]

    def __truediv__(self, other: Any) -> "Real":
        divisor = _whole(other)
        if divisor < 0:
            return -(self / -divisor)
        if self.is_exact:
            return quotient(self.halves, 2 * divisor)
        return _checked(self.halves // divisor, False, self.closeness + divisor.bit_length() + 1)

    def __floordiv__(self, other: Any) -> "Real":
        divisor = _whole(other)
        if divisor < 0:
            return -self // -divisor
        return _checked(self.halves // (2 * divisor) * 2, True, 4)

    def __mod__(self, other: Any) -> "Real":
        divisor = _whole(other)
        if divisor < 0:
            return -(-self % -divisor)
        return _checked(self.halves % (2 * divisor), self.is_exact, self.closeness + 1)


def _whole(number: Any) -> int:
    if isinstance(number, float) and not number.is_integer():
        refuse(*advice.FLOATS)
    return _converted(number) >> 1


def quotient(a: int, divisor: int) -> Real:
    halves, rest = divmod(2 * a, divisor)
    if a.bit_length() <= _SURELY_SAFE and divisor.bit_length() <= _SURELY_SAFE:
        return Real(halves, not rest, divisor.bit_length() + 2)
    gap = min(abs(rest), abs(divisor - rest))
    return _checked(halves, not rest, divisor.bit_length() - gap.bit_length() + 3)


@stands_for(math.sqrt, folds=True)
def square_root(number: int, /) -> Real:
    """It allows for `pow`, which may be a whole unit off, where `sqrt` is half of one."""
    if number < 0:
        raise ValueError("the square root of a negative number")
    root = math.isqrt(_converted(number) >> 1)
    rest = number - root**2
    halves = 2 * root + (rest > root)
    if number.bit_length() <= _SURELY_SAFE:
        return Real(halves, not rest, root.bit_length() + 6)
    below = 4 * number - halves**2
    gap = min(below, 2 * halves + 1 - below)
    return _checked(halves, not rest, (halves + 1).bit_length() - gap.bit_length() + 5)


@stands_for(math.pow, folds=True)
def power(base: int, exponent: Any, /) -> Any:
    result = base**exponent
    return result if isinstance(result, float) else Real(_converted(result), True, 0)


def add_extended(x: tuple[int, int], y: tuple[int, int]) -> tuple[int, int]:
    """Each is the sign of an infinity or 0, and then the integer or 0."""
    if not x[0] and not y[0]:
        return 0, x[1] + y[1]
    if x[0] == -y[0]:
        raise ArithmeticError("infinity less infinity is not a number")
    return x[0] or y[0], 0
