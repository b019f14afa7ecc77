"""`collections.deque`, as a list."""

import collections
from typing import Any

from tapesim.lang.prelude.lists import Items
from tapesim.lang.prelude.marks import record


@record(collections.deque)
class Deque:
    items: Items

    @staticmethod
    def new(iterable: Any = ()) -> "Deque":
        return Deque(list(iterable))

    def _python(self) -> collections.deque[Any]:
        return collections.deque(self.items)

    def __len__(self) -> int:
        return len(self.items)

    def __iter__(self) -> Items:
        return self.items

    def __contains__(self, item: Any) -> bool:
        return item in self.items

    def __getitem__(self, index: int) -> Any:
        return self.items[index]

    def append(self, item: Any, /) -> None:
        self.items.append(item)

    def appendleft(self, item: Any, /) -> None:
        self.items.insert(0, item)

    def pop(self) -> Any:
        return self.items.pop()

    def popleft(self) -> Any:
        return self.items.pop(0)
