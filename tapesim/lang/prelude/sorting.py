"""A stable merge sort that needs only the tops of its lists, and binary search."""

import bisect
from collections.abc import Callable
from typing import Any

from tapesim.lang.prelude.lists import Items
from tapesim.lang.prelude.marks import stands_for

Key = Callable[[Any], Any] | None


def sorted_list(items: Items, /, *, key: Key = None, reverse: bool = False) -> Items:
    rest = list(items) if key is None else [(key(item), item) for item in items]
    if not rest:
        return list(items)
    # Sorting the reversed list, and reversing that, keeps equal items in their order.
    if reverse:
        rest.reverse()
    ascending = _rising(rest, len(rest), _less if key is None else _less_by_key)
    if reverse:
        ascending.reverse()
    return ascending if key is None else [pair[1] for pair in ascending]


def _less(x: Any, y: Any) -> Any:
    return x < y


def _less_by_key(x: Any, y: Any) -> Any:
    return x[0] < y[0]


def _rising(items: Items, count: int, less: Callable[[Any, Any], bool]) -> Items:
    """Takes the last `count` items off the list, and gives them in ascending order.

    Merging turns the order round, so the halves are sorted the other way.
    """
    if count == 1:
        return [items.pop()]
    later = _falling(items, count >> 1, less)
    earlier = _falling(items, count + 1 >> 1, less)
    merged = []
    while earlier and later:
        if less(later[-1], earlier[-1]):
            merged.append(later.pop())
        else:
            merged.append(earlier.pop())
    merged.extend(earlier[::-1] if earlier else later[::-1])
    return merged


def _falling(items: Items, count: int, less: Callable[[Any, Any], bool]) -> Items:
    if count == 1:
        return [items.pop()]
    later = _rising(items, count >> 1, less)
    earlier = _rising(items, count + 1 >> 1, less)
    merged = []
    while earlier and later:
        if less(later[-1], earlier[-1]):
            merged.append(earlier.pop())
        else:
            merged.append(later.pop())
    merged.extend(earlier[::-1] if earlier else later[::-1])
    return merged


def sort(items: Items, /, *, key: Key = None, reverse: bool = False) -> None:
    ordered = sorted_list(items, key=key, reverse=reverse)
    items.clear()
    items.extend(ordered)


@stands_for(bisect.bisect_left, folds=True)
def bisect_left(a: Items, x: Any, lo: int = 0, hi: int | None = None) -> int:
    return _bisect(a, x, lo, hi, _less)


@stands_for(bisect.insort_left)
def insort_left(a: Items, x: Any, lo: int = 0, hi: int | None = None) -> None:
    a.insert(bisect_left(a, x, lo, hi), x)


@stands_for(bisect.insort_right)
def insort_right(a: Items, x: Any, lo: int = 0, hi: int | None = None) -> None:
    a.insert(bisect_right(a, x, lo, hi), x)


@stands_for(bisect.bisect_right, folds=True)
def bisect_right(a: Items, x: Any, lo: int = 0, hi: int | None = None) -> int:
    return _bisect(a, x, lo, hi, _at_most)


def _at_most(x: Any, y: Any) -> bool:
    return not y < x


def _bisect(
    items: Items, wanted: Any, low: int, end: int | None, precedes: Callable[[Any, Any], bool]
) -> int:
    if low < 0:
        raise ValueError("lo must not be negative")
    high = len(items) if end is None or end == -1 else end
    while low < high:
        middle = low + high >> 1
        if precedes(items[middle], wanted):
            low = middle + 1
        else:
            high = middle
    return low
