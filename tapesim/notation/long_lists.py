"""A list of millions of numbers, which stays in an array until someone asks for Python's."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, overload

from tapesim.machine import symbols

if TYPE_CHECKING:
    from tapesim.machine.number_arrays import Naturals

_PIECE = 1 << 16


class LongList(Sequence[int]):
    def __init__(self, numbers: Naturals, kind: type[list[Any] | tuple[Any, ...]]) -> None:
        self.array, self._kind = numbers, kind

    def __len__(self) -> int:
        return len(self.array)

    @overload
    def __getitem__(self, index: int) -> int: ...
    @overload
    def __getitem__(self, index: slice) -> list[int]: ...
    def __getitem__(self, index: int | slice) -> Any:
        return self.array[index].tolist()

    def __iter__(self) -> Iterator[int]:
        for start in range(0, len(self), _PIECE):
            yield from self[start : start + _PIECE]

    def unpacked(self) -> Sequence[int]:
        """The list or tuple that it stands for."""
        return self._kind(self.array.tolist())

    def __reduce__(self) -> tuple[Any, ...]:
        return LongList, (self.array, self._kind)

    @cached_property
    def in_binary(self) -> bytes:
        """It is kept, since both an input's tape and its digest are made of it."""
        from tapesim.machine.number_arrays import binary_text_of

        return binary_text_of(self.array)

    def decimal(self, after_each: bytes) -> Iterator[bytes]:
        """The numbers' text, in pieces."""
        import numpy as np

        for start in range(0, len(self), _PIECE):
            rest = self.array[start : start + _PIECE]
            width = len(str(rest.max()))
            # A row for each digit. Zeros in front of a number become null bytes, to be dropped.
            rows = np.empty((width + len(after_each), len(rest)), np.uint8)
            rows[width:] = np.frombuffer(after_each, np.uint8)[:, None]
            for place in reversed(range(width)):
                tens = rest // 10
                rows[place] = rest - 10 * tens + ord("0")
                if place < width - 1:
                    rows[place] *= rest > 0
                rest = tens
            yield rows.T.tobytes().replace(b"\0", b"")


def packed(numbers: Sequence[int]) -> Sequence[int]:
    """As a `LongList` if they are many, short and from 0 up, and else as they are."""
    if len(numbers) < symbols.MANY_NUMBERS or isinstance(numbers, LongList):
        return numbers
    from tapesim.machine.number_arrays import array_of

    return numbers if (array := array_of(numbers)) is None else LongList(array, tuple)


def binary_text(numbers: Sequence[int]) -> bytes:
    return numbers.in_binary if isinstance(numbers, LongList) else symbols.binary_text(numbers)


class UnpackedOnUse:
    """Takes the place of a class's slot that may hold a `LongList`, and never hands that out."""

    def __init__(self, owner: type, name: str) -> None:
        self._slot = vars(owner)[name]
        setattr(owner, name, self)

    def stored(self, instance: object) -> Any:
        return self._slot.__get__(instance)

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        if instance is None:
            return self
        if isinstance(value := self.stored(instance), LongList):
            self._slot.__set__(instance, value.unpacked())
        return self.stored(instance)

    def __set__(self, instance: object, value: Any) -> None:
        self._slot.__set__(instance, value)
