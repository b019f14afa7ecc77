"""The lists of a user's module. A machine writes out copies, so it must know which are one."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import Any

from tapesim.lang.prelude.marks import spelling_of


def _lists_in(constant: Any) -> Iterator[Any]:
    """And the other containers that can be changed."""
    can_change = type(constant) is list or (
        not isinstance(constant, Hashable) and spelling_of(constant)
    )
    if can_change:
        yield constant
    if can_change or type(constant) is tuple:
        for item in constant.values() if isinstance(constant, dict) else constant:
            yield from _lists_in(item)


def repeats_a_list(constant: object) -> bool:
    identities = list(map(id, _lists_in(constant)))
    return len(set(identities)) < len(identities)


class OutsideLists:
    def __init__(self) -> None:
        self._numbers: dict[int, tuple[int, object]] = {}
        """By its id, each list's number, and the list, so that the id stays its own."""
        self._inside = False

    @contextmanager
    def writing(self, constant: object) -> Iterator[set[int]]:
        """Gives numbers that are the same at each use of a list. A table's stand for its rows."""
        new, was_inside, self._inside = len(self._numbers), self._inside, True
        lists = () if was_inside else _lists_in(constant)
        try:
            yield {self._numbers.setdefault(id(each), (new, each))[0] for each in lists}
        finally:
            self._inside = was_inside
