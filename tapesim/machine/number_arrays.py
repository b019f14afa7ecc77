"""Reads and writes millions of short binary numbers with NumPy, a piece at a time."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tapesim.machine.symbols import ALPHABET

Naturals = NDArray[np.unsignedinteger[Any]]

MAX_BITS = 57
"""So many bits lie within eight bytes, wherever in a byte they end."""
PIECE = 1 << 19
"""Cells. The arrays for so many stay in the CPU's cache."""

_ZERO, _ONE, _COMMA = map(ALPHABET.index, "01,")


def array_of(numbers: Sequence[int]) -> Naturals | None:
    """None unless they are all from 0 up, and short."""
    try:
        array = np.fromiter(numbers, np.int64, len(numbers))
    except OverflowError:
        return None
    return None if (array >> MAX_BITS).any() else array.view(np.uint64)


def binary_text_of(numbers: Naturals) -> bytes:
    """What `binary_text` gives for them."""
    pieces, count = [], PIECE // 32
    for start in range(0, len(numbers), count):
        piece = numbers[start : start + count].astype(np.uint64)
        # A number fills a row with its digits and a comma, of which the leading zeros are dropped.
        width = int(piece.max()).bit_length() // 8 + 1
        no_rounding_up = piece & ~(piece >> np.uint64(1))
        lengths = np.frexp(no_rounding_up.astype(float))[1].clip(min=1)
        octets = (piece << np.uint64(1)).astype(">u8").view(np.uint8).reshape(-1, 8)
        zeros = np.tri(8 * width, dtype=np.uint8)[:, ::-1] * np.uint8(ord("0"))
        zeros[:, -1] = ord(",")
        rows = np.unpackbits(octets[:, -width:].ravel()) + zeros.take(lengths, axis=0).ravel()
        pieces.append(rows.tobytes().translate(None, b"\0"))
    if pieces:
        pieces[-1] = pieces[-1][:-1]
    return b"".join(pieces)


def decode_array(read: Callable[[int, int], bytes], span: range) -> Naturals | None:
    """What `decode_numbers` gives for these cells, or None if they are not short numbers."""
    pieces, start = [np.empty(0, np.uint32)], span.start
    while start < span.stop:
        cells = read(start, min(start + PIECE, span.stop))
        if start + PIECE >= span.stop and cells[-1] != _COMMA:
            cells += bytes([_COMMA])
        whole = cells.rfind(_COMMA) + 1
        numbers = _decode_piece(np.frombuffer(cells, np.uint8, whole)) if whole else None
        if numbers is None:
            return None
        pieces.append(numbers)
        start += whole
    return np.concatenate(pieces)


def _decode_piece(cells: NDArray[np.uint8]) -> Naturals | None:
    """The cells end with a comma."""
    if cells.min() < _ZERO or cells.max() > _COMMA:  # The three symbols are neighbours.
        return None
    commas = np.flatnonzero(cells == _COMMA)
    lengths = np.diff(commas, prepend=-1) - 1
    if lengths.min() < 1 or (longest := lengths.max()) > MAX_BITS:
        return None
    # With a bit for each cell, a number is part of the eight bytes that end at its last digit.
    packed = bytes(7) + np.packbits(cells == _ONE).tobytes()
    eight_bytes = np.ndarray(len(packed) - 7, ">u8", packed, strides=1)
    last = commas - 1
    numbers: NDArray[np.int64] = eight_bytes[last >> 3].astype(np.int64) >> (7 - (last & 7))
    numbers &= (1 << lengths) - 1
    return numbers.astype(np.uint32 if longest <= 32 else np.uint64)
