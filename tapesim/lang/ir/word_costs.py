"""What each operation on numbers computes, and how many word operations it takes on a RAM."""

import operator
from collections.abc import Callable
from typing import Any

WORD_BITS = 64


def words(number: int) -> int:
    return (number.bit_length() + WORD_BITS - 1) // WORD_BITS or 1


def _longest(*numbers: int) -> int:
    return max(map(words, numbers))


def _quotient_cost(a: int, b: int) -> int:
    return words(b) * max(words(a) - words(b) + 1, 1)


def _shift_cost(a: int, count: int) -> int:
    return words(a) + count // WORD_BITS


def _split(a: int, count: int) -> tuple[int, int]:
    return a >> count, a - (a >> count << count)


def _low_bits_cost(a: int, count: int) -> int:
    """A negative number has ones without end on its left."""
    length = 1 + count // WORD_BITS
    return length if a < 0 else min(length, words(a))


ARITHMETIC: dict[str, tuple[Callable[..., Any], Callable[..., int]]] = {
    **{name: (getattr(operator, f"{name}_"), _longest) for name in ("and", "or")},
    **{"add": (operator.add, _longest), "subtract": (operator.sub, _longest)},
    **{"xor": (operator.xor, _longest), "negate": (operator.neg, words), "abs": (abs, words)},
    **{"min": (min, _longest), "max": (max, _longest)},
    "multiply": (operator.mul, lambda a, b: words(a) * words(b)),
    "square": (lambda a: a * a, lambda a: words(a) ** 2),
    "divide": (operator.floordiv, _quotient_cost),
    "modulo": (operator.mod, _quotient_cost),
    "divmod": (divmod, _quotient_cost),
    "shift_left": (operator.lshift, _shift_cost),
    "shift_right": (operator.rshift, lambda a, _: words(a)),
    "low_bits": (lambda a, k: _split(a, k)[1], _low_bits_cost),
    "split": (_split, lambda a, k: max(words(a), _low_bits_cost(a, k))),
    "bit_length": (int.bit_length, lambda _: 1),
    "bit_count": (int.bit_count, words),
}
TESTS: dict[str, Callable[..., Any]] = {
    **{"<": operator.lt, "<=": operator.le, "==": operator.eq, "!=": operator.ne},
    **{">": operator.gt, ">=": operator.ge},
    "true": bool,
}
