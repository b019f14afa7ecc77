"""Takes any Python value apart, for the code that has to look through all that a program reads."""

import copyreg
import functools
import inspect
import os
import sys
from collections import defaultdict
from collections.abc import Callable, Collection
from enum import Enum
from types import (
    BuiltinFunctionType,
    FunctionType,
    MappingProxyType,
    MethodType,
    ModuleType,
    SimpleNamespace,
)
from typing import Any

ATOMS = frozenset({type(None), bool, int, float, complex, str, bytes, type(...)})
"""Types whose values have no parts and cannot change."""

CACHE_WRAPPER = type(functools.cache(abs))

_WRITTEN_IN_THE_LANGUAGE = ("tapesim.lib", "tapesim.lang.runtime")
_PYTHONS_FOLDERS = os.path.dirname(os.__file__) + os.sep, os.path.join(sys.base_prefix, "DLLs")
_packages_with_programs = {"tapesim"}


def module_of(value: object) -> str:
    """The name of the module that defines a function or a class, or of a module itself."""
    if isinstance(value, ModuleType):
        return value.__name__
    if isinstance(value, FunctionType):
        # Not __module__, which a decorator copies from the function that it wraps.
        return str(value.__globals__.get("__name__", ""))
    if isinstance(value, BuiltinFunctionType) and isinstance(value.__self__, ModuleType):
        return value.__self__.__name__
    return str(getattr(value, "__module__", None) or type(value).__module__)


def note_program_in(module: str) -> None:
    _packages_with_programs.add(module.partition(".")[0])


def is_library(module: str) -> bool:
    """Whether the module's code is known by its name and version, and need not be read.

    That is Python's own, tapesim's own, and that of installed packages that define no program.
    """
    package = module.partition(".")[0]
    if package == "__main__":
        return False
    if package in _packages_with_programs:
        return package == "tapesim" and not module.startswith(_WRITTEN_IN_THE_LANGUAGE)
    loaded = sys.modules.get(package)
    file = vars(loaded).get("__file__") if isinstance(loaded, ModuleType) else None
    # A user's own wave.py or queue.py hides the standard module of that name.
    return is_installed(file) if file else package in sys.stdlib_module_names


@functools.cache
def is_installed(file: str) -> bool:
    """Whether the file came with Python or with a package, so that nobody is editing it."""
    if file.startswith(_PYTHONS_FOLDERS):
        return True
    return not {"site-packages", "dist-packages"}.isdisjoint(file.split(os.sep))


def cells_of(function: Callable[..., Any]) -> dict[str, Any]:
    """The variables that a closure has captured, without those that have no value yet."""
    found = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        try:
            found[name] = cell.cell_contents
        except ValueError:
            continue
    return found


def signature_of(function: Callable[..., Any], follow_wrapped: bool = True) -> inspect.Signature:
    """If an annotation names something undefined, all are given as their text."""
    try:
        return inspect.signature(function, follow_wrapped=follow_wrapped)
    except Exception:
        if sys.version_info >= (3, 14):  # which works out annotations when they are asked for
            from annotationlib import Format

            return inspect.signature(
                function, follow_wrapped=follow_wrapped, annotation_format=Format.STRING
            )
        raise


def attributes_of(value: Any) -> dict[str, Any]:
    """Those that a user's class or an object has for itself, without Python's own."""
    if not isinstance(value, type):
        return {} if isinstance(value, Enum | CACHE_WRAPPER) else _own_attributes(value)
    if is_library(module_of(value)):
        return {}
    return {name: part for name, part in vars(value).items() if _is_written(name, part)}


def _own_attributes(value: object) -> dict[str, Any]:
    if is_library(module_of(type(value))) and not isinstance(value, SimpleNamespace):
        return {}
    members = [each for kind in type(value).__mro__ for each in vars(kind).items()]
    slots = [name for name, each in members if inspect.ismemberdescriptor(each)]
    found = {name: getattr(value, name) for name in slots if hasattr(value, name)}
    return found | getattr(value, "__dict__", {})


def _is_written(name: str, member: object) -> bool:
    if not (name.startswith("_") and name.endswith("_")):
        return not type(member).__name__.endswith(("_descriptor", "_tuplegetter", "_abc_data"))
    function = getattr(member, "__func__", member)
    if not isinstance(function, FunctionType) or name.startswith("__annotate"):
        return False
    is_generated = function.__code__.co_filename.startswith(("<string>", "<attrs"))
    return not (is_generated or is_library(module_of(function)))


def parts_of(value: Any) -> Collection[object] | None:
    """What it holds beside its attributes, or None if it will not say. Not for functions."""
    kind = type(value)
    if kind in (tuple, list, set, frozenset):
        return value  # type: ignore[no-any-return]
    if kind in (dict, MappingProxyType):
        return [*value, *value.values()]
    if isinstance(value, dict):
        factory = value.default_factory if isinstance(value, defaultdict) else None
        return [kind, factory, *value, *value.values()]
    if isinstance(value, type):
        return () if is_library(module_of(value)) else _parts_of_class(value)
    if isinstance(value, Enum):
        # A cached property is filled in while a machine is built, which must not change its key.
        own = [
            (name, part)
            for name, part in vars(value).items()
            if name[0] != "_" and not isinstance(vars(kind).get(name), functools.cached_property)
        ]
        return kind, value.name, value.value, *own
    if isinstance(value, tuple):
        return kind, *value
    if isinstance(value, MethodType):
        return value.__func__, value.__self__
    if isinstance(value, BuiltinFunctionType):
        owner = value.__self__
        return () if owner is None or isinstance(owner, ModuleType) else (owner,)
    if isinstance(value, property):
        return value.fget, value.fset
    if isinstance(value, functools.cached_property):
        return (value.func,)
    if isinstance(value, staticmethod | classmethod) or kind is CACHE_WRAPPER:
        return (value.__wrapped__,)
    if kind.__name__ in ("dict_keys", "dict_values", "dict_items"):
        return (value.mapping,)
    return None if hasattr(kind, "__next__") else _as_pickled(value)


def _parts_of_class(kind: type) -> list[object]:
    """With the functions that a generated `__init__` calls."""
    own = vars(kind)
    made = [field.default_factory for field in own.get("__dataclass_fields__", {}).values()]
    for field in own.get("__attrs_attrs__", ()):
        made += field.converter, getattr(field.default, "factory", None)
    members = kind.__members__.values() if issubclass(kind, Enum) else ()
    return [type(kind), *kind.__bases__, *members, *filter(callable, made)]


def _as_pickled(value: Any) -> list[object] | None:
    kind = type(value)
    try:
        reduced: Any = copyreg.dispatch_table.get(kind, lambda value: value.__reduce_ex__(4))(value)
    except Exception:
        return None
    if isinstance(reduced, str):
        return [kind, reduced]
    _, arguments, state, items, pairs = (*reduced, None, None, None)[:5]
    if attributes_of(value) and not hasattr(kind, "__setstate__"):
        state = None  # It would only repeat them.
    return [kind, arguments, state, *(items or ()), *(pairs or ())]
