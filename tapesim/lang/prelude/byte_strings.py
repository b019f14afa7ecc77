"""`bytes` and `bytearray`, as lists of numbers below 256."""

from typing import Any

from tapesim.lang.prelude.marks import record
from tapesim.lang.prelude.primitives import like
from tapesim.lang.prelude.walks import Forward


def _byte(number: int) -> int:
    if not 0 <= number < 256:
        raise ValueError("a byte is from 0 to 255")
    return +number


def _bytes_in(source: Any) -> list[int]:
    if isinstance(source, (bytes, bytearray)):
        return list(source)
    return [_byte(number) for number in source]


def _made_from(source: Any) -> list[int]:
    if not isinstance(source, int):
        return _bytes_in(source)
    if source < 0:
        raise ValueError("a count of bytes cannot be negative")
    return [0] * source


@record(bytes)
class Bytes:
    items: list[int]

    @staticmethod
    def new(source: Any = 0) -> "Bytes":
        return Bytes(_made_from(source))

    @staticmethod
    def _fields(value: Any) -> tuple[Any, ...]:
        return (list(value),)

    def _python(self) -> Any:
        return bytes(self.items)

    def __len__(self) -> int:
        return len(self.items)

    def __iter__(self) -> list[int]:
        return self.items

    def _walk(self) -> Forward:
        return Forward(0)

    def __contains__(self, number: int) -> bool:
        return _byte(number) in self.items

    def __eq__(self, other: Any) -> bool:
        return isinstance(other, (bytes, bytearray)) and self.items == list(other)

    def __getitem__(self, index: int) -> int:
        return self.items[index]

    def _slice(self, start: int | None, stop: int | None, step: int | None) -> Any:
        return like(self, self.items[start:stop:step])

    def __add__(self, other: "Bytes") -> Any:
        return like(self, self.items + other.items)

    def __mul__(self, times: int) -> Any:
        return like(self, self.items * times)

    __rmul__ = __mul__

    def count(self, number: int, /) -> int:
        return self.items.count(_byte(number))

    def find(self, number: int, start: int = 0, /) -> int:
        wanted, length = _byte(number), len(self.items)
        for place in range(start if start >= 0 else max(start + length, 0), length):
            if self.items[place] == wanted:
                return place
        return -1

    def index(self, number: int, start: int = 0, /) -> int:
        return self.items.index(_byte(number), start)


@record(bytearray)
class ByteArray(Bytes):
    @staticmethod
    def new(source: Any = 0) -> "ByteArray":
        return ByteArray(_made_from(source))

    def _python(self) -> Any:
        return bytearray(self.items)

    def __setitem__(self, index: int, number: int) -> None:
        self.items[index] = _byte(number)

    def _set_slice(self, start: int | None, stop: int | None, step: int | None, new: Any) -> None:
        numbers = _bytes_in(new)
        if numbers:
            self.items[start:stop:step] = numbers
        else:
            del self.items[start:stop:step]

    def __iadd__(self, other: Bytes) -> None:
        self.items.extend(other.items)

    def __imul__(self, times: int) -> None:
        self.items[:] = self.items * times

    def append(self, number: int, /) -> None:
        self.items.append(_byte(number))

    def extend(self, numbers: Any, /) -> None:
        self.items.extend(_bytes_in(numbers))

    def pop(self, index: int = -1, /) -> int:
        return self.items.pop(index)

    def reverse(self) -> None:
        self.items.reverse()

    def copy(self) -> "ByteArray":
        return ByteArray(list(self.items))
