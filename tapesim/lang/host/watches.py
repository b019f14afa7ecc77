"""Notices changes to a user's objects, and takes them back."""

from collections import OrderedDict
from collections.abc import Callable, Container, Iterator, MutableSequence
from functools import partial
from types import FunctionType, ModuleType
from typing import Any

from tapesim.lang.host.anatomy import attributes_of, cells_of, is_library, module_of

CONTENTS = "<contents>"
ABSENT = object()

State = dict[str, Any]
"""Variables or attributes by name, or else a copy of a container's CONTENTS."""


class Watch:
    def __init__(
        self,
        holder: object,
        read: Callable[[], State],
        write: Callable[[str, Any], None],
        only: Container[str] | None = None,
    ) -> None:
        self.holder, self._read, self._write, self._only = holder, read, write, only
        self._before = read()

    def changes(self) -> State:
        """The new value of each thing that has changed."""
        now, before = self._read(), self._before
        if _are_equal(now, before):
            return {}
        names = [name for name in before | now if self._only is None or name in self._only]
        return {
            name: new
            for name in names
            if not _are_equal([new := now.get(name, ABSENT)], [before.get(name, ABSENT)])
            if not isinstance(new, ModuleType)  # which an `import` has added
        }

    def apply(self, changes: State) -> None:
        for name, value in changes.items():
            if value is not ABSENT or name in self._read():
                self._write(name, value)

    def undo(self) -> None:
        self.apply({name: self._before.get(name, ABSENT) for name in self.changes()})


def watches_on(value: Any, names: Container[str]) -> Iterator[Watch]:
    """Of a module's variables, only `names` count: other threads may be using the rest."""
    if isinstance(value, dict | set | MutableSequence) or type(value).__name__ == "ndarray":
        yield Watch(value, lambda: {CONTENTS: _copy(value)}, lambda _, old: _refill(value, old))
    is_code = isinstance(value, ModuleType | FunctionType)
    if is_code and is_library(module_of(value)):
        return
    if isinstance(value, FunctionType):
        if value.__code__.co_name != "<lambda>":
            yield watch_on_names(value, value.__globals__, names)
            yield watch_on_names(value, vars(value), None)
        if cells := dict(zip(value.__code__.co_freevars, value.__closure__ or (), strict=True)):
            read = partial(cells_of, value)
            yield Watch(value, read, lambda name, old: _set(cells[name], "cell_contents", old))
    elif is_code:
        yield watch_on_names(value, vars(value), names)
    elif isinstance(value, tuple) and not hasattr(value, "__dict__"):
        return
    elif not is_library(module_of(value)) or attributes_of(value):
        yield Watch(value, partial(attributes_of, value), partial(_set, value))


def watch_on_names(holder: object, scope: Any, only: Container[str] | None) -> Watch:
    def write(name: str, value: object) -> None:
        if value is ABSENT:
            del scope[name]
        else:
            scope[name] = value

    return Watch(holder, scope.copy, write, only)


def _set(owner: Any, name: str, value: object) -> None:
    base: Any = type if isinstance(owner, type) else object  # past a frozen class's own methods
    if value is ABSENT:
        base.__delattr__(owner, name)
    else:
        base.__setattr__(owner, name, value)


def _copy(container: Any) -> object:
    for kind in (OrderedDict, dict, set):
        if isinstance(container, kind):
            return kind(container)
    return list(container) if isinstance(container, MutableSequence) else container.tobytes()


def _refill(container: Any, contents: Any) -> None:
    if isinstance(contents, bytes):  # of a NumPy array
        import numpy

        container[...] = numpy.ndarray(container.shape, container.dtype, contents)
    elif isinstance(contents, list):
        MutableSequence.clear(container)
        container.extend(contents)
    else:
        container.clear()
        container.update(contents)


def _are_equal(a: object, b: object) -> bool:
    try:
        return bool(a == b)
    except Exception:  # An array was replaced, and `==` on arrays gives no single answer.
        return False
