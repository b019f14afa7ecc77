"""`iter`, and the common parts of `itertools`."""

import itertools
import operator
from collections.abc import Callable, Iterator
from typing import Any

from tapesim.lang.prelude.lists import Items
from tapesim.lang.prelude.marks import stands_for

_Iterator = Iterator[Any]
_Test = Callable[[Any], Any]


def over(items: Any) -> _Iterator:
    yield from items


def drained(items: _Iterator) -> Items:
    return [item for item in items]  # noqa: C416 (`list` would come back here)


@stands_for(itertools.count)
def count(start: int = 0, step: int = 1) -> _Iterator:
    return _counting(+start if step == 1 else start, step)  # Only then does True become 1.


def _counting(start: int, step: int) -> _Iterator:
    while True:
        yield start
        start += step


@stands_for(itertools.repeat)
def repeat(object: Any, times: int | None = None) -> _Iterator:
    while times is None:
        yield object
    for _ in range(times):
        yield object


@stands_for(itertools.cycle)
def cycle(items: Any, /) -> _Iterator:
    seen = []
    for item in items:
        seen.append(item)
        yield item
    while seen:
        yield from seen


def chained(first: Any, second: Any) -> _Iterator:
    yield from first
    yield from second


@stands_for(itertools.chain.from_iterable)
def flattened(rows: Any, /) -> _Iterator:
    for row in rows:
        yield from row


@stands_for(itertools.islice)
def islice(items: Any, /, *bounds: int | None) -> _Iterator:
    start = 0 if len(bounds) == 1 else bounds[0] or 0
    stop = bounds[0] if len(bounds) == 1 else bounds[1]
    stride = 1 if len(bounds) < 3 or bounds[2] is None else bounds[2]
    if start < 0 or stride < 1 or (stop is not None and stop < 0):
        raise ValueError("islice() cannot go backwards")
    return _sliced(items, start, stop, stride)


def _sliced(items: Any, wanted: int, stop: int | None, stride: int) -> _Iterator:
    """As in Python, it takes the items after the last that it gives, up to the stop."""
    end = None if stop is None else max(stop, wanted)
    if end == 0:
        return
    for place, item in enumerate(items):
        if place == wanted:
            yield item
            wanted += stride
        if place + 1 == end:
            return


@stands_for(itertools.accumulate)
def accumulate(iterable: Any, func: Any = None, *, initial: Any = None) -> _Iterator:
    combine = operator.add if func is None else func
    return _running(iterable if initial is None else chained([initial], iterable), combine)


def _running(items: Any, combine: Callable[[Any, Any], Any]) -> _Iterator:
    rest = iter(items)
    for total in rest:
        yield total
        for item in rest:
            total = combine(total, item)
            yield total
        return


@stands_for(itertools.takewhile)
def takewhile(holds: _Test, items: Any, /) -> _Iterator:
    for item in items:
        if not holds(item):
            return
        yield item


@stands_for(itertools.dropwhile)
def dropwhile(holds: _Test, items: Any, /) -> _Iterator:
    has_begun = False
    for item in items:
        if has_begun or not holds(item):
            has_begun = True
            yield item


@stands_for(itertools.filterfalse)
def filterfalse(holds: _Test | None, items: Any, /) -> _Iterator:
    for item in items:
        if not (item if holds is None else holds(item)):
            yield item


@stands_for(itertools.compress)
def compress(data: Any, selectors: Any) -> _Iterator:
    for item, is_wanted in zip(data, selectors, strict=False):
        if is_wanted:
            yield item


@stands_for(itertools.starmap)
def starmap(function: Callable[..., Any], items: Any, /) -> _Iterator:
    for item in items:
        yield function(*item)


@stands_for(itertools.pairwise)
def pairwise(items: Any, /) -> _Iterator:
    rest = iter(items)
    for previous in rest:
        for item in rest:
            yield previous, item
            previous = item
        return


@stands_for(itertools.zip_longest)
def zip_longest(first: Any, second: Any, /, *, fillvalue: Any = None) -> _Iterator:
    others = iter(second)
    for item in first:
        yield item, next(others, fillvalue)
    for other in others:
        yield fillvalue, other


def pairs_of(first: Items, second: Items) -> _Iterator:
    for x in first:
        for y in second:
            yield x, y


def product(pools: list[Items], repeat: int = 1) -> _Iterator:
    if repeat < 0:
        raise ValueError("repeat cannot be negative")
    return _product([list(pool) for _ in range(repeat) for pool in pools])


def _product(pools: list[Items]) -> _Iterator:
    if not all(pools):
        return
    places = [0] * len(pools)
    while True:
        yield tuple([pools[k][place] for k, place in enumerate(places)])
        k = len(places) - 1
        while k >= 0 and places[k] == len(pools[k]) - 1:
            places[k] = 0
            k -= 1
        if k < 0:
            return
        places[k] += 1


@stands_for(itertools.combinations)
def combinations(iterable: Any, r: int) -> _Iterator:
    return _choices(list(iterable), _length(r), 1)


@stands_for(itertools.combinations_with_replacement)
def combinations_with_replacement(iterable: Any, r: int) -> _Iterator:
    return _choices(list(iterable), _length(r), 0)


def _length(r: int) -> int:
    if r < 0:
        raise ValueError("r cannot be negative")
    return r


def _choices(pool: Items, count: int, gap: int) -> _Iterator:
    """Each place in the pool is at least `gap` beyond the one before."""
    places = [k * gap for k in range(count)]
    if places and places[-1] >= len(pool):
        return
    while True:
        yield tuple([pool[place] for place in places])
        last = len(pool) - 1
        while places and places[-1] == last:
            places.pop()
            last -= gap
        if not places:
            return
        places[-1] += 1
        while len(places) < count:
            places.append(places[-1] + gap)


@stands_for(itertools.permutations)
def permutations(iterable: Any, r: int | None = None) -> _Iterator:
    pool = list(iterable)
    return _arrangements(pool, len(pool) if r is None else _length(r))


def _arrangements(pool: Items, count: int) -> _Iterator:
    """The places after the first `count` are kept falling, so the next order changes the first."""
    if count > len(pool):
        return
    places = list(range(len(pool)))
    while True:
        yield tuple([pool[place] for place in places[:count]])
        places[count:] = places[count:][::-1]
        rising: list[int] = []
        while places and not (rising and places[-1] < rising[-1]):
            rising.append(places.pop())
        if not places:
            return
        k = next(k for k, place in enumerate(rising) if place > places[-1])
        places[-1], rising[k] = rising[k], places[-1]
        places.extend(rising)
