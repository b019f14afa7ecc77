"""Slices, searches and comparisons of lists."""

import math
from typing import Any

from tapesim.lang.prelude.marks import repeats_items, stands_for

Items = list[Any]


def insert_at(items: Items, place: int, item: Any) -> None:
    """An operation of the IR, for 0 ≤ place ≤ len(items)."""
    items.insert(place, item)


def _clamped(place: int, length: int) -> int:
    return min(place, length) if place >= 0 else max(place + length, 0)


def _span(items: Items, start: int | None, stop: int | None) -> tuple[int, int]:
    """Where a slice with a positive step begins and ends."""
    length = len(items)
    first = 0 if start is None else _clamped(start, length)
    return first, length if stop is None else max(_clamped(stop, length), first)


def _places(items: Items, start: int | None, stop: int | None, step: int) -> list[int]:
    if step == 0:
        raise ValueError("a slice cannot have a step of 0")
    if step > 0:
        first, end = _span(items, start, stop)
    else:
        top = len(items) - 1
        first = top if start is None else _clamped_backwards(start, top)
        end = -1 if stop is None else _clamped_backwards(stop, top)
    return [abs(place) for place in range(first, end, step)]


def _clamped_backwards(place: int, top: int) -> int:
    return min(place, top) if place >= 0 else max(place + top + 1, -1)


def sliced(items: Items, start: int | None, stop: int | None, step: int | None) -> Items:
    if step is None:
        first, end = _span(items, start, stop)
        return items[first:end]
    return [items[place] for place in _places(items, start, stop, step)]


def assign_slice(
    items: Items, start: int | None, stop: int | None, step: int | None, new: Items
) -> None:
    if start is None and stop is None and step is None:
        clear(items)
        items.extend(new)
    elif step is None or step == 1:
        first, end = _span(items, start, stop)
        for _ in range(end - first):
            items.pop(first)
        for item in new:
            insert_at(items, first, item)
            first += 1
    else:
        places = _places(items, start, stop, step)
        if len(places) != len(new):
            raise ValueError("a slice with a step takes as many items as it has")
        for item in reversed(new):
            items[places.pop()] = item


def delete_slice(items: Items, start: int | None, stop: int | None, step: int | None) -> None:
    stride = 1 if step is None else step
    places = _places(items, start, stop, stride)
    if stride < 0:
        places.reverse()
    while places:
        items.pop(places.pop())


def insert(items: Items, place: int, item: Any, /) -> None:
    insert_at(items, _clamped(place, len(items)), item)


def clear(items: Items, /) -> None:
    while items:
        items.pop()


def index(items: Items, wanted: Any, start: int | None = None, stop: int | None = None, /) -> int:
    first, end = _span(items, start, stop)
    for place in range(first, end):
        if items[place] == wanted:
            return place
    raise ValueError("the item is not in the list")


def remove(items: Items, wanted: Any, /) -> None:
    items.pop(index(items, wanted))


def count(items: Items, wanted: Any, /) -> int:
    return sum(1 for item in reversed(items) if item == wanted)


def contains(items: Items, wanted: Any) -> bool:
    return any(item == wanted for item in items)


@repeats_items
def repeat(items: Items, times: int) -> None:
    result = items * times
    clear(items)
    items.extend(result)


def equal(first: Items, second: Items) -> bool:
    xs, ys = list(first), list(second)
    while xs and ys:
        if xs.pop() != ys.pop():
            return False
    return not xs and not ys


def less(first: Items, second: Items) -> bool:
    xs, ys = list(reversed(first)), list(reversed(second))
    while xs and ys:
        x, y = xs.pop(), ys.pop()
        if x != y:
            return bool(x < y)
    return bool(ys)


def transposed(rows: list[Items], strict: bool = False) -> list[tuple[Any, ...]]:
    """zip(*rows)"""
    width = min((len(row) for row in rows), default=0)
    if strict and any(len(row) != width for row in rows):
        raise ValueError("zip() was given lists of different lengths")
    return [tuple(row[k] for row in rows) for k in range(width)]


def lesser(x: Any, y: Any) -> Any:
    return y if y < x else x


def greater(x: Any, y: Any) -> Any:
    return y if y > x else x


def least_argument(items: Items) -> Any:
    """min(*items)"""
    return min(_several(items))


def greatest_argument(items: Items) -> Any:
    return max(_several(items))


def _several(items: Items) -> Items:
    if len(items) == 1:
        raise TypeError("min() and max() of a spread list need two items")
    return items


# A call that names one of these becomes a loop. They serve where it is passed, as in `key=sum`.


@stands_for(sum, folds=True)
def total(items: Items) -> Any:
    return sum(items)


@stands_for(math.prod, folds=True)
def product(items: Items) -> Any:
    return math.prod(items)


def least(items: Items) -> Any:
    return min(items)


def greatest(items: Items) -> Any:
    return max(items)


@stands_for(any, folds=True)
def any_true(items: Items) -> bool:
    return any(items)


@stands_for(all, folds=True)
def all_true(items: Items) -> bool:
    return all(items)
