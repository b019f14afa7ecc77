"""`set` and `frozenset`. Python's order depends on hashing, so it must not show."""

from typing import Any, NoReturn

from tapesim.lang import advice
from tapesim.lang.prelude.lists import Items, insert_at
from tapesim.lang.prelude.marks import look_up, record
from tapesim.lang.prelude.primitives import as_key, like, members, refuse, tied
from tapesim.lang.prelude.searching import find, in_order


def _entries(iterable: Any) -> Items:
    if isinstance(iterable, (set, frozenset)):
        return list(iterable.entries)  # type: ignore[union-attr]
    entries: Items = []
    for key in in_order(members(iterable)):
        if not entries or entries[-1][0] != key:
            entries.append((as_key(key),))
    return entries


@record(frozenset)
class FrozenSet:
    entries: Items

    @staticmethod
    def new(iterable: Any = None, /) -> "FrozenSet":
        return FrozenSet([] if iterable is None else _entries(iterable))

    @staticmethod
    def _fields(value: Any) -> tuple[Any, ...]:
        return ([(key,) for key in sorted(value)],)

    def _python(self) -> Any:
        return frozenset(key for (key,) in self.entries)

    def _members(self) -> Items:
        return tied([entry[0] for entry in self.entries], self.entries)

    def __iter__(self) -> NoReturn:
        refuse(*advice.SET_ORDER)

    def __len__(self) -> int:
        return len(self.entries)

    @look_up
    def __contains__(self, key: Any) -> bool:
        return key is not None and find(self.entries, key)[1]

    def __eq__(self, other: Any) -> bool:
        return isinstance(other, (set, frozenset)) and self.entries == _entries(other)

    def copy(self) -> Any:
        return like(self, list(self.entries))

    def issuperset(self, other: Any, /) -> bool:
        return all(entry[0] in self for entry in _entries(other))

    def issubset(self, other: Any, /) -> bool:
        return FrozenSet(_entries(other)).issuperset(self)

    def isdisjoint(self, other: Any, /) -> bool:
        return not self.intersection(other)

    def union(self, other: Any, /) -> Any:
        both = Set(list(self.entries))
        both.update(other)
        return like(self, both.entries)

    def intersection(self, other: Any, /) -> Any:
        """Python takes the members from the smaller set, which shows if one has True for 1."""
        if isinstance(other, (set, frozenset)) and len(other) > len(self):
            return like(self, [entry for entry in self.entries if entry[0] in other])
        return like(self, [entry for entry in _entries(other) if entry[0] in self])

    def difference(self, other: Any, /) -> Any:
        unwanted = FrozenSet(_entries(other))
        return like(self, [entry for entry in self.entries if entry[0] not in unwanted])

    def symmetric_difference(self, other: Any, /) -> Any:
        theirs = FrozenSet(_entries(other))
        return self.difference(theirs).union(theirs.difference(self))

    def __ge__(self, other: Any) -> bool:
        return self.issuperset(_operand(other))

    def __le__(self, other: Any) -> bool:
        return self.issubset(_operand(other))

    def __gt__(self, other: Any) -> bool:
        return len(self) > len(other) and self >= other

    def __lt__(self, other: Any) -> bool:
        return len(self) < len(other) and self <= other

    def __or__(self, other: Any) -> Any:
        return self.union(_operand(other))

    def __and__(self, other: Any) -> Any:
        return self.intersection(_operand(other))

    def __sub__(self, other: Any) -> Any:
        return self.difference(_operand(other))

    def __xor__(self, other: Any) -> Any:
        return self.symmetric_difference(_operand(other))


def _operand(other: Any) -> Any:
    if not isinstance(other, (set, frozenset)):
        refuse("an operator on a set needs another set", "Convert the other with set(...).")
    return other


@record(set)
class Set(FrozenSet):
    @staticmethod
    def new(iterable: Any = None, /) -> "Set":
        return Set([] if iterable is None else _entries(iterable))

    def _python(self) -> Any:
        return {key for (key,) in self.entries}

    @look_up
    def add(self, key: Any, /) -> None:
        place, is_there = find(self.entries, key)
        if not is_there:
            insert_at(self.entries, place, (key,))

    @look_up
    def discard(self, key: Any, /) -> None:
        place, is_there = find(self.entries, key)
        if is_there:
            self.entries.pop(place)

    @look_up
    def remove(self, key: Any, /) -> None:
        place, is_there = find(self.entries, key)
        if not is_there:
            raise KeyError("the member is not in the set")
        self.entries.pop(place)

    def pop(self) -> NoReturn:
        refuse(*advice.SET_ORDER)

    def clear(self) -> None:
        self.entries.clear()

    def update(self, other: Any, /) -> None:
        for key in other:
            self.add(key)

    def difference_update(self, other: Any, /) -> None:
        for key in other:
            self.discard(key)

    def intersection_update(self, other: Any, /) -> None:
        self.entries[:] = self.intersection(other).entries

    def __ior__(self, other: Any) -> None:
        self.update(_operand(other))

    def __isub__(self, other: Any) -> None:
        self.difference_update(_operand(other))

    def __iand__(self, other: Any) -> None:
        self.intersection_update(_operand(other))

    def __ixor__(self, other: Any) -> None:
        self.entries[:] = (self ^ other).entries


@record(behaves_as=list)
class Unordered:
    """A list whose order came from a set. It can be used as far as that does not show."""

    items: Items
    REFUSAL = advice.SET_ORDER

    def _members(self) -> Items:
        return self.items

    def __len__(self) -> int:
        return len(self.items)

    def __contains__(self, item: Any) -> bool:
        return item in self.items

    def count(self, item: Any, /) -> int:
        return self.items.count(item)

    def append(self, item: Any, /) -> None:
        self.items.append(item)

    def extend(self, items: Any, /) -> None:
        self.items.extend(members(items))

    def _sorted(self, *, key: Any = None, reverse: bool = False) -> Items:
        """After `.sort()`, the variable holds the result, which is a list like any other."""
        if key is not None:
            refuse(*advice.SET_ORDER)
        self.items.sort(reverse=reverse)
        return self.items
