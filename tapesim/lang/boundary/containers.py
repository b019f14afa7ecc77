"""A string, a set, a dict, a deque or bytes as a list of items, for those who draw inputs."""

from collections import defaultdict, deque
from typing import Any, NamedTuple

from tapesim.lang.ir.types import CHAR, STRING, Known, Record, TupleOf, Type, parts_of
from tapesim.lang.prelude.marks import CLASSES


class Container(NamedTuple):
    empty: Any
    item: Type
    """For a dict, a key and its value."""


def container_of(type_: Type) -> Container | None:
    if type_ == STRING:
        return Container("", CHAR)
    if not isinstance(type_, Record):
        return None
    kind, last, (entry,) = CLASSES[type_.kind], type_.parts[-1], parts_of(type_.parts[0])
    if issubclass(kind, dict):
        key, _, value = parts_of(entry)
        empty = defaultdict(last.value) if isinstance(last, Known) else kind()
        return Container(empty, TupleOf((key, value)))
    if kind is deque:
        return Container(deque(maxlen=None if isinstance(last, Known) else 3), entry)
    return Container(kind(), parts_of(entry)[0] if kind in (set, frozenset) else entry)
