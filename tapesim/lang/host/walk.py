"""Goes through all that some values can reach.

That takes in the globals that a function names, attributes of modules, closures, defaults, what
containers and objects hold, and the same again for each value reached. It errs towards too much.
"""

import builtins
import itertools
import sys
from collections.abc import Collection, Iterable, Iterator
from types import BuiltinFunctionType, FunctionType, ModuleType
from typing import Any

from tapesim.lang.host import anatomy
from tapesim.lang.host.anatomy import ATOMS, is_library, module_of
from tapesim.lang.host.source_text import summary_of

Named = tuple[str, Any]
"""A value, with the name of the variable or attribute that has it or its container."""
Parts = tuple[dict[str, Any], Collection[object]]
"""What a value holds under names, and what it holds without."""

_SELF_CONTAINED = {
    *("abc", "annotationlib", "array", "attr", "attrs", "base64", "binascii", "bisect", "builtins"),
    *("cmath", "collections", "contextlib", "copy", "dataclasses", "enum", "fractions"),
    *("functools", "graphlib", "hashlib", "heapq", "itertools", "json", "math", "numbers", "numpy"),
    *("operator", "re", "statistics", "string", "struct", "tapesim", "textwrap", "types"),
    *("typing", "unicodedata", "zlib"),
}
"""Packages whose answers depend on nothing but their arguments, apart from _WAYS_OUT."""
_WAYS_OUT = {
    "builtins": {"open", "input", "eval", "exec", "globals", "__import__", "id", "hash"},
    "numpy": {"random", "load", "loadtxt", "genfromtxt", "fromfile", "fromregex", "memmap", "lib"},
    "tapesim": {"api", "load", "load_machine"},
    "statistics": {"NormalDist", "kde_random"},
}
READ_ANY_ATTRIBUTE = {"getattr", "vars", "__dict__", "attrgetter"}


class Walk:
    """Meets each object once, also over several calls."""

    by_value: tuple[type, ...] = (tuple, frozenset)
    """These are met again each time, since Python shares equal ones as it likes."""

    def __init__(self) -> None:
        self.seen: dict[int, tuple[int, object]] = {}
        """Numbers each object. It also keeps the ids from being reused."""
        self.names: set[str] = set()
        """Those of globals and attributes that the code uses."""
        self.leads_outside = False
        """Whether the code may depend on something that the walk cannot see, such as a file."""
        self._modules: list[tuple[ModuleType, set[str]]] = []

    def over(self, values: Iterable[Named]) -> Iterator[tuple[str, Any, Parts | None]]:
        """Each value, and its parts unless it has none or was met before."""
        waiting = list(values)
        while waiting:
            for name, value in waiting:  # grows as parts are found
                if type(value) in ATOMS or id(value) in self.seen:
                    yield name, value, None
                    continue
                if not isinstance(value, self.by_value):
                    self.seen[id(value)] = len(self.seen), value
                named, items = parts = self.parts(value)
                yield name, value, parts
                waiting += named.items()
                if not ATOMS.issuperset(map(type, items)):
                    waiting += zip(itertools.repeat(name), items)
            waiting = self._attributes_read()

    def parts(self, value: Any) -> Parts:
        is_code = isinstance(value, ModuleType | type | FunctionType | BuiltinFunctionType)
        code = value if is_code else type(value)
        if is_library(module := module_of(code)) and _is_way_out(module, code.__name__):
            self.leads_outside = True
            return {}, ()
        if isinstance(value, ModuleType):
            self._modules.append((value, set()))
            return {}, ()
        if isinstance(value, FunctionType):
            if not is_library(module):
                return self.parts_of_function(value)
            # A library's wrapper, such as `contextmanager` makes, holds a user's function.
            return {}, [part for part in anatomy.cells_of(value).values() if callable(part)]
        items = anatomy.parts_of(value)
        self.leads_outside |= items is None
        return anatomy.attributes_of(value), items or ()

    def names_in(self, function: FunctionType) -> Collection[str]:
        return summary_of(function).names

    def parts_of_function(self, function: FunctionType) -> Parts:
        scope, names = function.__globals__, self.names_in(function)
        self.names.update(names)
        named = {
            name: scope[name] if name in scope else getattr(builtins, name)
            for name in names
            if name in scope or name in _WAYS_OUT["builtins"]
        }
        named |= anatomy.cells_of(function)
        named |= {f".{key}": part for key, part in vars(function).items() if key[:8] != "tapesim_"}
        if any(defaults := (function.__defaults__, function.__kwdefaults__)):
            named[f"a default of {function.__name__}"] = defaults
        imports = summary_of(function).imports
        self.leads_outside |= imports is None or any(map(_is_way_out, imports))
        for name in _WAYS_OUT.keys() & (imports or ()):  # which may not be loaded yet
            self.leads_outside |= not _WAYS_OUT[name].isdisjoint(names)
        return named, [sys.modules.get(name) for name in imports or () if not is_library(name)]

    def _attributes_read(self) -> list[Named]:
        """Of each module, what has a name that some code uses, and was not met before."""
        found: list[Named] = []
        reads_any = not READ_ANY_ATTRIBUTE.isdisjoint(self.names)
        for module, taken in self._modules:
            names, own = vars(module), not is_library(module.__name__)
            wanted = names.keys() if own and reads_any else self.names & names.keys()
            if own and "__getattr__" in names:
                wanted = {*wanted, "__getattr__"}
            self.leads_outside |= not self.names.isdisjoint(_WAYS_OUT.get(module.__name__, ()))
            for name in sorted(wanted - taken - {"__builtins__", "__loader__", "__spec__"}):
                taken.add(name)
                value = names[name]
                if own or callable(value) or type(value) in (*ATOMS, tuple, ModuleType):
                    found += (module.__name__, module), (name, value)
        return found


def _is_way_out(module: str, name: str = "") -> bool:
    package, *path = module.lstrip("_").split(".")
    ways_out = _WAYS_OUT.get(package, set())
    return package not in _SELF_CONTAINED or not ways_out.isdisjoint([*path[:1], name])
