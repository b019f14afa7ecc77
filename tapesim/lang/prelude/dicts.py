"""`dict`, `defaultdict` and `Counter`.

An entry is (key, age, value). The age says how many entries were made before it, which gives
Python's order.
"""

import collections
from collections import defaultdict
from collections.abc import Callable
from typing import Any

from tapesim.lang import advice
from tapesim.lang.prelude.lists import Items, insert_at
from tapesim.lang.prelude.marks import gives_place, look_up, record, stands_for
from tapesim.lang.prelude.primitives import as_key, like, refuse, tied
from tapesim.lang.prelude.searching import find, in_order

_NO_DEFAULT = object()


@record()
class View:
    """What `keys`, `values` and `items` give."""

    items: Items
    REFUSAL = "a view of a dict cannot be used here", "Make a list or a set of it."

    def __iter__(self) -> Any:
        return self.items

    def __len__(self) -> int:
        return len(self.items)

    def __contains__(self, item: Any) -> bool:
        return item in self.items


@record(dict)
class Dict:
    entries: Items
    removed: list[int]
    """How many entries have gone, if any. A dict that loses none pays nothing for this."""

    @staticmethod
    def new(source: Any = None, /) -> Any:
        return _filled(Dict([], []), source)

    @staticmethod
    def _fields(value: Any) -> tuple[Any, ...]:
        return sorted((key, age, each) for age, (key, each) in enumerate(value.items())), []

    def _python(self) -> Any:
        return {key: value for key, _, value in sorted(self.entries, key=_age)}

    def _made(self) -> int:
        return len(self.entries) + self.removed[-1] if self.removed else len(self.entries)

    def _insert(self, place: int, key: Any, value: Any) -> None:
        insert_at(self.entries, place, (key, self._made(), value))

    def _remove(self, place: int) -> Any:
        self.removed.append(self.removed.pop() + 1 if self.removed else 1)
        return self.entries.pop(place)

    def _view(self, part: Callable[[Any], Any]) -> View:
        return View(tied([part(entry) for entry in in_order(self.entries, _age)], self.entries))

    def keys(self) -> View:
        return self._view(_key)

    def values(self) -> View:
        return self._view(_value)

    def items(self) -> View:
        return self._view(_item)

    def __iter__(self) -> Any:
        return self.keys().items

    def _walk(self, view: str = "keys") -> "Walk":
        part = _key if view == "keys" else _value if view == "values" else _item
        return Walk(list(self), 0, self._made(), part)

    def __len__(self) -> int:
        return len(self.entries)

    @look_up
    def __contains__(self, key: Any) -> bool:
        return key is not None and find(self.entries, key)[1]

    def __eq__(self, other: Any) -> bool:
        if not isinstance(other, dict):
            return False
        theirs: Any = other
        return [_item(each) for each in self.entries] == [_item(each) for each in theirs.entries]

    @gives_place(2)
    @look_up
    def __getitem__(self, key: Any) -> int:
        place, is_there = find(self.entries, key)
        if not is_there:
            raise KeyError("the key is not in the dict")
        return place

    @look_up
    def __setitem__(self, key: Any, value: Any) -> None:
        place, is_there = find(self.entries, key)
        if is_there:
            old = self.entries[place]
            self.entries[place] = old[0], old[1], value
        else:
            self._insert(place, key, value)

    def __delitem__(self, key: Any) -> None:
        self.pop(key)

    @look_up
    def get(self, key: Any, default: Any = None, /) -> Any:
        place, is_there = find(self.entries, key)
        return self.entries[place][2] if is_there else default

    @gives_place(2)
    @look_up
    def setdefault(self, key: Any, default: Any = None, /) -> int:
        place, is_there = find(self.entries, key)
        if not is_there:
            self._insert(place, key, default)
        return place

    @look_up
    def pop(self, key: Any, default: Any = _NO_DEFAULT, /) -> Any:
        place, is_there = find(self.entries, key)
        if is_there:
            return self._remove(place)[2]
        if type(default) is object:
            raise KeyError("the key is not in the dict")
        return default

    def popitem(self) -> Any:
        return _item(self._remove(_youngest(self.entries)))

    def update(self, source: Any, /) -> None:
        _fill(self, source)

    def clear(self) -> None:
        while self.entries:
            self._remove(-1)

    def copy(self) -> Any:
        return like(self, list(self.entries))

    def __or__(self, other: Any) -> Any:
        theirs: Any = other
        if isinstance(other, defaultdict) and not isinstance(self, defaultdict):
            return _filled(DefaultDict.new(theirs.factory, self), other)
        return _filled(self.copy(), other.items())

    def __ior__(self, other: Any) -> None:
        _fill(self, other)


def _key(entry: Any) -> Any:
    return entry[0]


def _age(entry: Any) -> Any:
    return entry[1]


def _value(entry: Any) -> Any:
    return entry[2]


def _item(entry: Any) -> Any:
    return entry[0], entry[2]


@look_up
def _youngest(entries: Items) -> int:
    if not entries:
        raise KeyError("the dict is empty")
    return max((entry[1], place) for place, entry in enumerate(entries))[1]


def _fill(target: Any, source: Any) -> None:
    for key, value in source.items() if isinstance(source, dict) else source:
        target[key] = value


def _filled(target: Any, source: Any) -> Any:
    if source is not None:
        _fill(target, source)
    return target


@stands_for(dict.fromkeys)
def from_keys(keys: Any, value: Any = None, /) -> Dict:
    result = Dict([], [])
    for key in keys:
        result[key] = value
    return result


@record()
class Walk:
    """A loop over a dict whose values change meanwhile. It looks each one up when it gets there."""

    keys: Items
    index: int
    made: int
    part: Callable[[Any], Any]

    def has_next(self, source: Dict) -> bool:
        if source._made() != self.made or len(source) != len(self.keys):
            raise RuntimeError("the dict's keys changed while a loop went through it")
        return self.index < len(self.keys)

    def item(self, source: Dict) -> Any:
        part = self.part
        return part(source.entries[find(source.entries, self.keys[self.index])[0]])

    def moved(self, source: Dict) -> "Walk":
        return Walk(self.keys, self.index + 1, self.made, self.part)


@record(defaultdict)
class DefaultDict(Dict):
    factory: Any

    @staticmethod
    def new(factory: Any, source: Any = None, /) -> Any:  # type: ignore[override]
        return _filled(DefaultDict([], [], factory), source)

    @staticmethod
    def _fields(value: Any) -> tuple[Any, ...]:
        return *Dict._fields(value), value.default_factory

    def _python(self) -> Any:
        factory = self.factory if callable(self.factory) else None
        return defaultdict(factory, Dict._python(self))

    @gives_place(2)
    @look_up
    def __getitem__(self, key: Any) -> int:
        place, is_there = find(self.entries, key)
        if not is_there:
            factory = self.factory
            self._insert(place, key, factory())
        return place


@record(collections.Counter)
class Counter(Dict):
    @staticmethod
    def new(source: Any = None, /) -> Any:
        if source is None or isinstance(source, dict):
            return _filled(Counter([], []), source)
        entries: Items = []
        met = in_order([(as_key(key), age) for age, key in enumerate(source)])
        for key, age in met:
            if entries and entries[-1][0] == key:
                first, oldest, count = entries.pop()
                entries.append((first, oldest, count + 1))
            else:
                entries.append((key, age, 1))
        return Counter(entries, [len(met) - len(entries)])

    def _python(self) -> Any:
        return collections.Counter(Dict._python(self))

    def __getitem__(self, key: Any) -> Any:
        return self.get(key, 0)

    def __delitem__(self, key: Any) -> None:
        self.pop(key, None)

    def __eq__(self, other: Any) -> bool:
        if not isinstance(other, collections.Counter):
            return bool(Dict(self.entries, self.removed) == other)
        theirs: Any = other
        return _not_zero(self.entries) == _not_zero(theirs.entries)

    def _count(self, source: Any, sign: int) -> None:
        for key, count in Counter.new(source).items():
            self[key] += sign * count

    def update(self, source: Any, /) -> None:
        self._count(source, 1)

    def subtract(self, source: Any, /) -> None:
        self._count(source, -1)

    def total(self) -> Any:
        return sum(entry[2] for entry in self.entries)

    def elements(self) -> Any:
        return (key for key, count in self.items() for _ in range(count))

    def most_common(self, n: int | None = None) -> Items:
        ranked = sorted(self.items(), key=lambda item: item[1], reverse=True)
        return ranked if n is None else ranked[: max(n, 0)]

    def _combined(self, other: Any, combine: Callable[[Any, Any], Any]) -> Any:
        if not isinstance(other, collections.Counter):
            refuse("an operator on a Counter needs another", "Convert the other with Counter(...).")
        result = Counter([], [])
        for key in list(self) + [key for key in other if key not in self]:
            count = combine(self[key], other[key])
            if count > 0:
                result[key] = count
        return result

    def __add__(self, other: Any) -> Any:
        return self._combined(other, lambda x, y: x + y)

    def __sub__(self, other: Any) -> Any:
        return self._combined(other, lambda x, y: x - y)

    def __or__(self, other: Any) -> Any:
        return self._combined(other, max)

    def __and__(self, other: Any) -> Any:
        return self._combined(other, min)

    def _in_place(self, other: Any) -> None:
        refuse(*advice.COUNTER_IN_PLACE)

    __iadd__ = __isub__ = __ior__ = __iand__ = _in_place


def _not_zero(entries: Items) -> Items:
    return [_item(entry) for entry in entries if entry[2]]
