"""Binary heaps. They leave the items just where `heapq` does, since a program can look."""

from typing import Any

from tapesim.lang.prelude.lists import Items


def push(heap: Items, item: Any, /) -> None:
    heap.append(item)
    _rise(heap, len(heap) - 1, 0)


def pop(heap: Items, /) -> Any:
    last = heap.pop()
    if not heap:
        return last
    least, heap[0] = heap[0], last
    _sink(heap, 0)
    return least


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
