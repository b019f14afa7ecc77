"""`collections.deque`, as a list. Both ends of a list are cheap to reach."""

import collections
from typing import Any

from tapesim.lang.prelude.lists import Items
from tapesim.lang.prelude.marks import look_up, record


@record(collections.deque)
class Deque:
    items: Items
    limit: int | None

    @staticmethod
    def new(iterable: Any = (), maxlen: int | None = None) -> "Deque":
        if maxlen is None:
            return Deque(list(iterable), maxlen)
        if maxlen < 0:
            raise ValueError("maxlen cannot be negative")
        result = Deque([], maxlen)
        result.extend(iterable)
        return result

    @staticmethod
    def _fields(value: Any) -> tuple[Any, ...]:
        return list(value), value.maxlen

    def _python(self) -> collections.deque[Any]:
        return collections.deque(self.items, self.limit)

    def __len__(self) -> int:
        return len(self.items)

    def __bool__(self) -> bool:
        return bool(self.items)

    def __iter__(self) -> Items:
        return self.items

    def __contains__(self, item: Any) -> bool:
        return item in self.items

    def __eq__(self, other: Any) -> bool:
        return isinstance(other, collections.deque) and self.items == list(other)

    def __getitem__(self, index: int) -> Any:
        return self.items[index]

    def __setitem__(self, index: int, item: Any) -> None:
        self.items[index] = item

    def __delitem__(self, index: int) -> None:
        del self.items[index]

    def __iadd__(self, items: Any) -> None:
        self.extend(items)

    def _is_too_long(self) -> bool:
        return self.limit is not None and len(self.items) > self.limit

    def append(self, item: Any, /) -> None:
        self.items.append(item)
        if self.limit is not None and self._is_too_long():
            self.popleft()

    @look_up
    def appendleft(self, item: Any, /) -> None:
        self.items.insert(0, item)
        if self.limit is not None and self._is_too_long():
            self.pop()

    def pop(self) -> Any:
        return self.items.pop()

    @look_up
    def popleft(self) -> Any:
        return self.items.pop(0)

    def extend(self, items: Any, /) -> None:
        for item in items:
            self.append(item)

    def extendleft(self, items: Any, /) -> None:
        for item in items:
            self.appendleft(item)

    def rotate(self, n: int = 1, /) -> None:
        if self.items:
            for _ in range(abs(n) % len(self.items)):
                if n > 0:
                    self.appendleft(self.pop())
                else:
                    self.append(self.popleft())

    def remove(self, item: Any, /) -> None:
        self.items.remove(item)

    def index(self, item: Any, /) -> int:
        return self.items.index(item)

    def count(self, item: Any, /) -> int:
        return self.items.count(item)

    def reverse(self) -> None:
        self.items.reverse()

    def clear(self) -> None:
        self.items.clear()

    def copy(self) -> "Deque":
        return Deque(list(self.items), self.limit)
