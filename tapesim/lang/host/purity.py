"""Decides what may be worked out while a machine is built.

Python would run an expression each time that the program reaches it. The compiler runs it once,
or several times in an order of its own. That is the same only if the expression is pure: it
depends on nothing but constants, and changes nothing.

Chance, the clock, files and the usual ways to change a global are found by reading the code,
before anything runs. Any other change is caught by comparing what the code can reach, before and
after.
"""

import builtins
import dis
import importlib
import sys
from collections.abc import Callable
from enum import Enum
from functools import cached_property
from types import BuiltinFunctionType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any, TypeVar

from tapesim.lang.host.anatomy import (
    ATOMS,
    CACHE_WRAPPER,
    cells_of,
    is_library,
    module_of,
    parts_of,
)
from tapesim.lang.host.outer_names import uses
from tapesim.lang.host.streams import silenced
from tapesim.lang.programs import building
from tapesim.machine.errors import CompileError

_Result = TypeVar("_Result")

ADVICE = "Pass what varies as an input, and keep what changes in a variable of the program."

_PURE_LIBRARIES = {
    *("abc", "array", "base64", "binascii", "bisect", "builtins", "cmath"),
    *("collections", "contextlib", "copy", "dataclasses", "decimal", "enum", "fractions"),
    *("functools", "graphlib", "hashlib", "heapq", "itertools", "json", "math", "numbers"),
    *("operator", "re", "statistics", "string", "struct", "tapesim", "textwrap", "types"),
    *("typing", "unicodedata", "zlib"),
}
_OUTPUT_LIBRARIES = {"logging", "pprint", "warnings"}
_CHANCE = "depends on chance"
_OUTSIDE = "depends on the world outside the program"
_EFFECTS = {
    **dict.fromkeys(("random", "secrets", "uuid"), _CHANCE),
    **dict.fromkeys(("time", "datetime"), "depends on the clock"),
}
_IMPURE_BUILTINS = {
    **dict.fromkeys(("id", "hash"), "can differ from one run to the next"),
    **dict.fromkeys(("eval", "exec", "globals", "__import__"), "can reach anything"),
    **dict.fromkeys(("open", "input", "breakpoint"), _OUTSIDE),
}
_FILE_READERS = ("load", "read", "genfromtxt", "fromfile", "memmap")
_CHANGING_METHODS = {
    *("add", "append", "appendleft", "clear", "discard", "extend", "extendleft", "insert", "pop"),
    *("popitem", "popleft", "remove", "reverse", "rotate", "setdefault", "sort", "update"),
}
_CONTAINERS = (list, dict, set, bytearray)
_UNCHANGING = (
    *(tuple, frozenset, range, Enum),
    *(MethodType, property, cached_property, staticmethod, classmethod),
)


class ImpureError(CompileError):
    """Code that is run while the machine is built depends on chance, or has a side effect."""


def impurity(value: object) -> str | None:
    """Why it is not safe to call or use `value` while building, or None if no reason shows.

    Runs nothing. For example, "`random.randrange` depends on chance".
    """
    return Survey().add(value)


def evaluate(function: Callable[..., _Result], *arguments: object) -> _Result:
    """Calls the function with `print` silenced. Raises ImpureError unless the call is pure."""
    survey = Survey()
    if reason := survey.add(function) or survey.add(arguments, "an argument"):
        raise ImpureError(reason)
    token = building.set(True)
    try:
        return survey.call(function, *arguments)
    finally:
        building.reset(token)


class Survey:
    """All that some values can reach. Routines and procedures are left to their compilers."""

    def __init__(self) -> None:
        self._seen: dict[int, object] = {}
        self._watches: list[tuple[str, Callable[[], bool]]] = []
        """The name of each thing that could change, and a test that it has not."""
        self._prints = False

    def add(self, value: object, name: str = "") -> str | None:
        """Looks through one more value, and gives the first impurity found."""
        waiting = [(value, name or _name_of(value))]
        while waiting:
            value, name = waiting.pop()
            if type(value) in ATOMS or id(value) in self._seen:
                continue
            self._seen[id(value)] = value
            try:
                waiting += self._look_into(value, name)
            except ImpureError as found:
                self._seen.clear()  # so that it is found again
                return str(found)
        return None

    def call(self, function: Callable[..., _Result], *arguments: object) -> _Result:
        """Calls something that was added, and raises ImpureError if anything changed."""
        if self._prints:
            with silenced():
                result = function(*arguments)
        else:
            result = function(*arguments)
        for name, unchanged in self._watches:
            if not unchanged():
                raise ImpureError(f"this changes `{name}`")
        return result

    def _look_into(self, value: Any, name: str) -> list[tuple[object, str]]:
        kind = type(value)
        if value is print or value is sys.stdout or value is sys.stderr:
            self._prints = True
            return []
        if kind.__module__.startswith("tapesim.") and is_library(kind.__module__):
            return []
        if isinstance(value, type) and value.__module__.startswith("tapesim."):
            return []
        if isinstance(value, ModuleType | type | FunctionType | BuiltinFunctionType):
            if is_library(module_of(value)) and not _owner_of(value):
                _require_pure_library(value, name)
                captured = cells_of(value).values() if isinstance(value, FunctionType) else ()
                return [(part, name) for part in captured if _is_users_function(part)]
        elif _package_of(kind) in _OUTPUT_LIBRARIES:
            return []
        elif is_library(module_of(kind)):
            _require_pure_library(kind, name)
        if hasattr(kind, "__next__"):
            raise ImpureError(f"`{name}` is an iterator, which changes as it is read")
        if kind is FunctionType:
            return self._look_into_function(value, name)
        if isinstance(value, ModuleType):
            self._watch(vars(value), name)
            return [(part, f"{name}.{key}") for key, part in vars(value).items() if key[:2] != "__"]
        if (owner := _owner_of(value)) and value.__name__ in _CHANGING_METHODS:
            raise ImpureError(f"`{name}` changes a {type(owner[0]).__name__} outside the machine")
        if kind is CACHE_WRAPPER:
            value.cache_clear()  # It may remember answers from before a constant was changed.
        parts = parts_of(value)
        if parts is None:
            raise ImpureError(f"`{name}` is a {kind.__name__}, which may change unseen")
        self._watch_value(value, name)
        if kind in _CONTAINERS and ATOMS.issuperset(map(type, parts)):
            return []
        return [(part, name) for part in parts]

    def _look_into_function(self, function: FunctionType, name: str) -> list[tuple[object, str]]:
        defaults = function.__defaults__, function.__kwdefaults__
        found: list[tuple[object, str]] = [
            (default, f"a default of {name}") for default in defaults if default
        ]
        if function.__dict__:
            found.append((function.__dict__, name))
        cells, names = cells_of(function), function.__globals__
        if not cells and _reads_only_constants(function.__code__, names):
            return found
        for use in uses(function.__code__):
            first, *attributes = use.path
            if use.how == "assign":
                raise ImpureError(f"`{name}` assigns to `{first}`, a variable outside it")
            if use.how == "import":
                found.append((_imported(first), first))
                continue
            scope = cells if use.how == "captured" else names if first in names else vars(builtins)
            if first not in scope or (first == "hash" and function.__name__ == "__hash__"):
                continue
            value = _follow(scope[first], attributes)
            if type(value) is FunctionType and use.sets_attribute:
                self._watch(value.__dict__, first)
            if not (use.has_argument and getattr(value, "__name__", "") == "Random"):
                found.append((value, ".".join(use.path)))  # Random(seed) is no chance.
        return found

    def _watch_value(self, value: Any, name: str) -> None:
        if type(value) in _CONTAINERS:
            self._watch(value, name)
        elif isinstance(value, type):
            attributes = _attributes_of(value)
            self._watches.append((name, lambda: _attributes_of(value) == attributes))
        elif not isinstance(value, _UNCHANGING) and not _owner_of(value):
            before = _flattened(value)
            self._watches.append((name, lambda: _flattened(value) == before))

    def _watch(self, container: Any, name: str) -> None:
        before = container.copy()

        def unchanged() -> bool:
            try:
                return bool(container == before)
            except ValueError:  # An array was replaced, and `==` on arrays gives no single answer.
                return False

        self._watches.append((name, unchanged))


def _attributes_of(kind: type) -> dict[str, object]:
    """Python adds special ones by itself, such as __slotnames__."""
    return {name: part for name, part in vars(kind).items() if name[:2] != "__"}


def _flattened(value: object, depth: int = 3) -> object:
    """An object's present state, down to the parts that have a watch of their own."""
    if type(value) in ATOMS:
        return repr(value) if isinstance(value, float) else value
    if depth == 0 or isinstance(value, type | FunctionType | ModuleType):
        return type(value)
    return [_flattened(part, depth - 1) for part in parts_of(value) or ()]


def _name_of(value: object) -> str:
    name = str(getattr(value, "__name__", type(value).__name__))
    return "this" if name == "<lambda>" else name


def _package_of(value: object) -> str:
    return module_of(value).partition(".")[0].lstrip("_")


def _is_users_function(value: object) -> bool:
    return isinstance(value, FunctionType) and not is_library(module_of(value))


def _owner_of(value: object) -> list[object]:
    """For a built-in method such as `items.append`, a list of its object. Otherwise []."""
    if not isinstance(value, BuiltinFunctionType):
        return []
    owner = value.__self__
    return [] if owner is None or isinstance(owner, ModuleType) else [owner]


def _require_pure_library(value: object, name: str) -> None:
    package, own_name = _package_of(value), getattr(value, "__name__", "")
    if package == "builtins":
        effect = _IMPURE_BUILTINS.get(own_name)
    elif package in _PURE_LIBRARIES or package in _OUTPUT_LIBRARIES:
        effect = None
    elif module_of(value).partition(".")[0] not in sys.stdlib_module_names:
        # An installed package, such as NumPy, is trusted except where its names give it away.
        by_chance = "random" in module_of(value) or own_name.startswith("rand")
        effect = _CHANCE if by_chance else _OUTSIDE if own_name.startswith(_FILE_READERS) else None
    else:
        effect = _EFFECTS.get(package, _OUTSIDE)
    if effect:
        raise ImpureError(f"`{name}` {effect}")


def _follow(value: object, attributes: list[str]) -> object:
    """The value of `value.a.b`, as far as it can be found without running a user's code."""
    for attribute in attributes:
        if isinstance(value, ModuleType) or type(value).__module__ in ("builtins", "collections"):
            part = getattr(value, attribute, value)
            if isinstance(value, type) and type(part) not in ATOMS:
                break
        else:
            part = getattr(value, "__dict__", {}).get(attribute, value)
        if part is value or type(part).__name__ == "method-wrapper":
            break
        value = part
    return value


def _imported(module: str) -> object:
    try:
        return importlib.import_module(module)
    except (ImportError, ValueError):
        raise ImpureError(f"`{module}` is imported inside a function") from None


def _reads_only_constants(code: CodeType, names: dict[str, Any]) -> bool:
    """A quick test that settles most of a routine's expressions."""
    if _CHANGES_A_NAME.intersection(code.co_code[::2]):
        return False
    for name in code.co_names:
        if name in names:
            if not _is_constant(names[name]):
                return False
        elif name in _IMPURE_BUILTINS or name == "print":
            return False
    inner = [each for each in code.co_consts if isinstance(each, CodeType)]
    return all(_reads_only_constants(each, names) for each in inner)


def _is_constant(value: object) -> bool:
    if type(value) is tuple:
        return all(map(_is_constant, value))
    if type(value) in ATOMS:
        return True
    module = module_of(value if isinstance(value, FunctionType | type) else type(value))
    return module.startswith("tapesim.") and is_library(module)


_CHANGES_A_NAME = frozenset(
    dis.opmap[name] for name in ("STORE_GLOBAL", "DELETE_GLOBAL", "STORE_ATTR", "IMPORT_NAME")
)
