"""The alphabet that every compiled algorithm shares, and how numbers go in and come out."""

from collections.abc import Iterable
from enum import Enum

from tapesim.machine.errors import WrongAnswerError

TAPES = 4
MANY_CELLS = 1 << 22
"""From here on, NumPy saves more time on an answer than it takes to import."""
MANY_NUMBERS = 1 << 18
"""The same for an input."""


class Symbol(Enum):
    """What one cell holds. A symbol's place in this list is its index in a table."""

    BLANK = "_"
    ZERO = "0"
    ONE = "1"
    COMMA = ","
    SEMICOLON = ";"
    HASH = "#"
    BAR = "|"
    MARKED_ZERO = "o"
    MARKED_ONE = "i"

    __hash__ = object.__hash__  # Enum's own is slow, and the compiler hashes millions.


ALPHABET: tuple[str, ...] = tuple(symbol.value for symbol in Symbol)

_CHARACTERS = "".join(ALPHABET).encode()
_TO_CELLS = bytes.maketrans(_CHARACTERS, bytes(range(len(ALPHABET))))
_TO_CHARACTERS = bytes.maketrans(bytes(range(len(ALPHABET))), _CHARACTERS)


def encode_numbers(numbers: Iterable[int]) -> bytes:
    """The cells of tape 0 at the start of a run: binary numbers between commas."""
    return cells_of(binary_text(numbers))


def cells_of(text: bytes) -> bytes:
    return text.translate(_TO_CELLS)


def binary_text(numbers: Iterable[int]) -> bytes:
    # This is three times as quick as formatting each number without the "0b".
    return ",".join(map(bin, numbers)).encode().replace(b"0b", b"")


def decode_numbers(cells: bytes) -> list[int]:
    """The numbers in `cells`, which run from tape 0's head to the first blank."""
    if len(cells) >= MANY_CELLS:
        from tapesim.machine.number_arrays import decode_array

        if (array := decode_array(lambda a, b: cells[a:b], range(len(cells)))) is not None:
            return list(array.tolist())
    text = cells.translate(_TO_CHARACTERS)
    numbers = text.removesuffix(b",").split(b",") if text else []
    if text.translate(None, b"01,") or not all(numbers):
        raise WrongAnswerError(f"tape 0 does not hold a list of numbers: {text[:60].decode()!r}")
    return [int(digits, 2) for digits in numbers]
