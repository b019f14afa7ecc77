"""What the interpreter does to the tapes in each step, as records in one array of bytes.

A state's cases are the combinations of symbols that its rules tell apart. A case's number is the
sum of a worth for each symbol read, so a step finds the next state's case as it moves the heads.

A step has a part for the first GROUP of tapes, and one for each other group that it uses.

    step     how many other parts, a number that stands for all the moves together, and the parts
    part     its tapes' first context word, the place of its worths, and for each tape: the bits
             of the cell to keep, those to set, and the move
    worths   for each symbol, a 16-bit number for each tape
"""

import struct
from array import array
from functools import cache
from itertools import chain
from math import prod

import attrs

from tapesim.engines.native.context import GROUP, tape_word

# Places in a record, in bytes.
OTHER_PARTS, ALL_MOVES, FIRST_PART = 0, 8, 16
TAPES, WORTHS, KEEP, SET, MOVES, PART_BYTES = 0, 4, 8, 12, 16, 48
_HEADER, _PART = struct.Struct("qq"), struct.Struct(f"II{GROUP}B{GROUP}B{GROUP}q")

CASES_A_RULE, MAX_CASES = 128, 1 << 16
"""A state with more cases than these allow has its rules tried in order at every step."""

_Row = tuple[int | None, ...]
_Worths = tuple[int, ...]


@attrs.define(eq=False)
class Reader:
    """How some states find their case."""

    cases: int
    """How many there are, or 0 if too many."""
    worths: dict[int, _Worths]
    """For each tape that they read, the worth of each symbol."""
    step: int = 0
    """The place of a step that does nothing else."""


class StepRecords:
    def __init__(self, symbols: int, tapes: int) -> None:
        self.content = array("B", bytes(8))  # No step is at place 0.
        self._symbols, self._tapes = symbols, tapes
        self._moves: dict[tuple[int, ...], int] = {}
        self._shared_reader, self._table = cache(self._new_reader), cache(self._new_table)

    def reader(self, reads: tuple[_Row, ...]) -> Reader:
        """For a state whose rules read these."""
        named = tuple([frozenset(column) - {None} for column in zip(*reads, strict=True)])
        cases = prod([min(len(symbols) + 1, self._symbols) for symbols in named])
        fits = cases <= min(CASES_A_RULE * len(reads), MAX_CASES)
        return self._shared_reader(named if fits else None)

    def step(self, write: _Row, move: tuple[int, ...], after: Reader) -> int:
        """The place of a step into a state that reads as `after` does."""
        used = [k for k in range(GROUP, self._tapes) if move[k] or write[k] is not None]
        firsts = sorted({tape - tape % GROUP for tape in (0, *used, *after.worths)})
        parts = [self._part(first, write, move, after) for first in firsts]
        header = _HEADER.pack(len(parts) - 1, self._moves.setdefault(move, len(self._moves)))
        return self._append(b"".join([header, *parts]))

    def _part(self, first: int, write: _Row, move: tuple[int, ...], after: Reader) -> bytes:
        write = (write[first:] + (None,) * GROUP)[:GROUP]
        move = (move[first:] + (0,) * GROUP)[:GROUP]
        staying = tuple([None if shift else new for new, shift in zip(write, move, strict=True)])
        keep = [0xFF if symbol is None else 0 for symbol in write]
        table = self._table(first, after, staying)
        return _PART.pack(tape_word(first), table, *keep, *[s or 0 for s in write], *move)

    def _new_table(self, first: int, reader: Reader, staying: _Row) -> int:
        """A head that writes and stays will read what it wrote, whatever its cell holds now."""
        columns = []
        for tape, symbol in enumerate(staying, first):
            worths = reader.worths.get(tape, (0,) * self._symbols)
            columns.append(worths if symbol is None else (worths[symbol],) * self._symbols)
        return self._append(array("H", chain(*zip(*columns, strict=True))).tobytes())

    def _new_reader(self, named: tuple[frozenset[int | None], ...] | None) -> Reader:
        reader = Reader(int(named is not None), {})
        for tape, symbols in enumerate(named or ()):
            if symbols:
                # The symbols that no rule names are all alike.
                kinds = [symbol if symbol in symbols else None for symbol in range(self._symbols)]
                worths = {kind: k * reader.cases for k, kind in enumerate(dict.fromkeys(kinds))}
                reader.worths[tape] = tuple(map(worths.__getitem__, kinds))
                reader.cases *= len(worths)
        reader.step = self.step((None,) * self._tapes, (0,) * self._tapes, reader)
        return reader

    def _append(self, record: bytes) -> int:
        self.content.frombytes(record)
        return len(self.content) - len(record)
