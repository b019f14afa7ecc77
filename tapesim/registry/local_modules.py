"""Keeps the modules that a user's file imports as new as their files.

Python imports a module once, by name. That would miss an edit, and would mix up two files named
helpers.py in different folders.
"""

import ast
import functools
import importlib
import importlib.util
import io
import linecache
import os
import struct
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from weakref import WeakKeyDictionary

from tapesim.lang.host.anatomy import is_installed

_OWN_PACKAGES = ("tapesim", "tapesim_algorithms")
_texts: WeakKeyDictionary[ModuleType, bytes | None] = WeakKeyDictionary()
"""What each module was made from. None if its file has changed since, in some unknown way."""


def show_lines(file: str, text: str) -> None:
    """The compiler reads lines from this cache, which may hold an earlier version of the file."""
    linecache.cache[file] = len(text), None, list(io.StringIO(text, newline=None)), file


def current_imports(text: str, folder: Path, also: Iterable[str]) -> list[ModuleType]:
    """The user's loaded modules that this source imports, directly or not, and `also` these.

    Those that are out of date, or import one that is, are first dropped from `sys.modules`.
    """
    imports: dict[str, set[str]] = {}
    stale = set()
    waiting = [*_names_imported(text, ""), *also]
    for name in waiting:
        module = sys.modules.get(name)
        if name in imports or module is None or not _is_local(name, _file_of(module)):
            continue
        made_from = _text_of(module)
        if made_from is None or made_from != _read(_file_of(module)) or _is_hidden(module, folder):
            stale.add(name)
        imports[name] = set(_names_imported(made_from or b"", module.__package__ or ""))
        waiting += sorted(imports[name])
        imports[name].add(name.rpartition(".")[0])
    while more := {name for name in imports.keys() - stale if imports[name] & stale}:
        stale |= more
    for name in stale:
        _forget(name)
    return [sys.modules[name] for name in imports if name not in stale]


@contextmanager
def importing_from(folder: Path) -> Iterator[list[str]]:
    """For running a file of this folder. Gives a list that collects the user's modules loaded."""
    if str(folder) not in sys.path:
        sys.path.append(str(folder))
    if _finder not in sys.meta_path:
        sys.meta_path.insert(sys.meta_path.index(PathFinder), _finder)
    importlib.invalidate_caches()
    _finder.folders = [folder, *(other for other in _finder.folders if other != folder)]
    outer, _finder.loaded = _finder.loaded, []
    try:
        yield _finder.loaded
    finally:
        _finder.loaded = outer


class _Finder:
    """Has the user's modules read afresh, and prefers those beside the latest file.

    Between files it takes only modules in their folders, which their functions may yet import.
    """

    def __init__(self) -> None:
        self.folders: list[Path] = []
        self.loaded: list[str] | None = None
        """None unless a file is being run."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name.partition(".")[0] in _OWN_PACKAGES:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or not _is_local(name, spec.origin):
            return None
        if self.loaded is not None:
            self.loaded.append(name)
        elif not any(map(Path(str(spec.origin)).is_relative_to, self.folders)):
            return None
        if path is None and (own := _spec_in(self.folders[0], name)):
            spec = own
        spec.loader = _Loader(name, str(spec.origin))
        return spec


_finder = _Finder()


class _Loader(SourceFileLoader):
    """Uses no .pyc file, which misses an edit that keeps a file's length within one second."""

    def exec_module(self, module: ModuleType) -> None:
        _texts[module] = self.get_data(self.path)
        super().exec_module(module)

    def get_code(self, fullname: str) -> CodeType:
        content = self.get_data(self.path)
        code = self.source_to_code(content, self.path)
        show_lines(self.path, importlib.util.decode_source(content))
        return code


def _file_of(module: ModuleType) -> str | None:
    return getattr(module, "__file__", None)


def _is_local(name: str, file: str | None) -> bool:
    """Whether it is Python source that a user may be editing, rather than something installed."""
    if not file or not file.endswith(".py") or name == "__main__":
        return False
    return name.partition(".")[0] not in _OWN_PACKAGES and not is_installed(file)


def _spec_in(folder: Path, name: str) -> ModuleSpec | None:
    spec = PathFinder.find_spec(name, [str(folder)])
    return spec if spec and _is_local(name, spec.origin) else None


def _is_hidden(module: ModuleType, folder: Path) -> bool:
    """Whether the folder has another file of the module's name."""
    own = None if "." in module.__name__ else _spec_in(folder, module.__name__)
    if own is None:
        return False
    return os.path.realpath(own.origin or "") != os.path.realpath(module.__file__ or "")


def _read(file: str | None) -> bytes | None:
    try:
        return Path(file or "").read_bytes()
    except OSError:
        return None


def _text_of(module: ModuleType) -> bytes | None:
    if module not in _texts:  # The user imported it.
        _texts[module] = None if _is_newer_than_its_pyc(module) else _read(_file_of(module))
    return _texts[module]


def _is_newer_than_its_pyc(module: ModuleType) -> bool:
    """A .pyc file begins with a version, flags, and the time and the length of its source."""
    try:
        with open(getattr(module.__spec__, "cached", None) or "", "rb") as file:
            flags, time, length = struct.unpack("<4xIII", file.read(16))
        status = os.stat(module.__file__ or "")
    except (OSError, struct.error):
        return False
    return not flags and (time, length) != (int(status.st_mtime) % 2**32, status.st_size % 2**32)


def _forget(name: str) -> None:
    module = sys.modules.pop(name)
    package, _, own_name = name.rpartition(".")
    if getattr(sys.modules.get(package), own_name, None) is module:
        delattr(sys.modules[package], own_name)


@functools.lru_cache(maxsize=256)
def _names_imported(text: str | bytes, package: str) -> tuple[str, ...]:
    """Every name that could be a module: `from a.b import c` gives a, a.b and a.b.c."""
    try:
        statements: list[ast.AST] = [ast.parse(text)]
    except (SyntaxError, ValueError):
        return ()
    names = []
    for node in statements:
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            with suppress(ImportError):
                base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
                names += [f"{base}.{alias.name}" for alias in node.names]
        for field in ("body", "orelse", "finalbody", "handlers", "cases"):
            statements += getattr(node, field, ())
    parts = [name.split(".") for name in names]
    return tuple(".".join(each[: end + 1]) for each in parts for end in range(len(each)))
