"""Binary heaps. They leave the items just where `heapq` does, since a program can look."""

import heapq
from collections.abc import Iterator
from typing import Any

from tapesim.lang.prelude.lists import Items
from tapesim.lang.prelude.marks import stands_for
from tapesim.lang.prelude.sorting import Key


@stands_for(heapq.heappush)
def push(heap: Items, item: Any, /) -> None:
    heap.append(item)
    _rise(heap, len(heap) - 1, 0)


@stands_for(heapq.heappop)
def pop(heap: Items, /) -> Any:
    last = heap.pop()
    if not heap:
        return last
    least, heap[0] = heap[0], last
    _sink(heap, 0)
    return least


@stands_for(heapq.heapreplace)
def replace(heap: Items, item: Any, /) -> Any:
    least, heap[0] = heap[0], item
    _sink(heap, 0)
    return least


@stands_for(heapq.heappushpop)
def push_pop(heap: Items, item: Any, /) -> Any:
    return replace(heap, item) if heap and heap[0] < item else item


@stands_for(heapq.nsmallest)
def smallest(n: int, iterable: Any, key: Key = None) -> Items:
    return sorted(iterable, key=key)[: max(n, 0)]


@stands_for(heapq.nlargest)
def largest(n: int, iterable: Any, key: Key = None) -> Items:
    return sorted(iterable, key=key, reverse=True)[: max(n, 0)]


@stands_for(heapq.merge)
def merge(first: Any, second: Any, /) -> Iterator[Any]:
    xs, ys = iter(first), iter(second)
    for y in ys:
        for x in xs:
            while y < x:
                yield y
                for y in ys:  # noqa: B007 (takes one, or else goes to `else`)
                    break
                else:
                    yield x
                    yield from xs
                    return
            yield x
        yield y
        yield from ys
        return
    yield from xs


@stands_for(heapq.heapify)
def heapify(heap: Items, /) -> None:
    for root in reversed(range(len(heap) >> 1)):
        _sink(heap, root)


def _rise(heap: Items, place: int, root: int) -> None:
    while place > root:
        parent = place - 1 >> 1
        if not heap[place] < heap[parent]:
            return
        heap[place], heap[parent] = heap[parent], heap[place]
        place = parent


def _sink(heap: Items, root: int) -> None:
    """The item goes all the way down, by the smaller children, and then rises to its place."""
    place, length = root, len(heap)
    while (child := 2 * place + 1) < length:
        if child + 1 < length and not heap[child] < heap[child + 1]:
            child += 1
        heap[place], heap[child] = heap[child], heap[place]
        place = child
    _rise(heap, place, root)
