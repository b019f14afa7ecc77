"""Where a loop has got to, as a value. It serves where the loop may pause, or its source change.

The loop calls `has_next`, `item` and `moved` in each round, with the source as it is by then.
"""

from typing import Any

from tapesim.lang.prelude.lists import Items
from tapesim.lang.prelude.marks import record
from tapesim.lang.prelude.numbers import in_range, range_length


@record()
class Forward:
    index: int

    def has_next(self, source: Any) -> bool:
        return self.index < len(source)

    def item(self, source: Any) -> Any:
        return source[self.index]

    def moved(self, source: Any) -> "Forward":
        return Forward(self.index + 1)


@record()
class Backward:
    index: int

    def has_next(self, source: Any) -> bool:
        return 0 <= self.index < len(source)

    def item(self, source: Any) -> Any:
        return source[self.index]

    def moved(self, source: Any) -> "Backward":
        return Backward(self.index - 1)


@record()
class Snapshot:
    """The items are tied to their source, so a change to that is refused."""

    items: Items
    index: int
    step: int

    def has_next(self, source: Any) -> bool:
        return 0 <= self.index < len(self.items)

    def item(self, source: Any) -> Any:
        return self.items[self.index]

    def moved(self, source: Any) -> "Snapshot":
        return Snapshot(self.items, self.index + self.step, self.step)


def begin(source: Any, reverse: bool) -> Any:
    if isinstance(source, (list, tuple, str)):
        return Backward(len(source) - 1) if reverse else Forward(0)
    items = source.__iter__()
    return Snapshot(items, len(items) - 1, -1) if reverse else Snapshot(items, 0, 1)


@record(range)
class Range:
    """A range as a value. A loop that names `range` itself needs none."""

    start: int
    stop: int
    step: int

    @staticmethod
    def _fields(value: range) -> tuple[Any, ...]:
        return value.start, value.stop, value.step

    def _python(self) -> range:
        return range(self.start, self.stop, self.step)

    def __len__(self) -> int:
        return range_length(self.start, self.stop, self.step)

    def __iter__(self) -> list[int]:
        return list(range(self.start, self.stop, self.step))

    def _walk(self) -> "Counting":
        return Counting(self.start)

    def __contains__(self, number: Any) -> bool:
        return in_range(number, self.start, self.stop, self.step)

    def __getitem__(self, index: int) -> int:
        length = len(self)
        if not -length <= index < length:
            raise IndexError("range index out of range")
        return self.start + (index if index >= 0 else index + length) * self.step


@record()
class Counting:
    number: int

    def has_next(self, source: Range) -> bool:
        return self.number < source.stop if source.step > 0 else self.number > source.stop

    def item(self, source: Range) -> int:
        return self.number

    def moved(self, source: Range) -> "Counting":
        return Counting(self.number + source.step)
