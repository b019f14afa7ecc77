"""Names a program by its content: its code, and all that the code can read.

That takes in globals, attributes of modules, closures, defaults, annotations, what containers and
objects hold, and the same again for each function reached. Equal content gives the same digest
in every process. The walk errs towards too much, which costs a cache miss at worst.
"""

import functools
import hashlib
import importlib
import importlib.util
import marshal
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from enum import Enum
from pathlib import Path
from types import BuiltinFunctionType, CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from tapesim.lang.host.anatomy import ATOMS, cells_of, is_installed, is_library, module_of, parts_of
from tapesim.lang.host.source_text import lines_of
from tapesim.lang.programs import Program
from tapesim.lang.tapes import Action, Tape
from tapesim.machine import disk_cache
from tapesim.machine.symbols import Symbol

# Later formats record which strings are shared, and that differs between processes.
_MARSHAL_VERSION = 2
_ANNOTATION = re.compile(r"(?:^|;)[ \t]*\w+[ \t]*:((?:[^=\n\[(]|[\[(][^=]*?[\])])+)", re.MULTILINE)
_NAME = re.compile(r"[^\W\d]\w*")
_READ_ANY_ATTRIBUTE = {"getattr", "vars", "__dict__", "attrgetter"}
_READ_TAPE_NUMBERS = {
    "index",
    "tape",
    "Tape",
    "Action",
    "type",
    "repr",
    "str",
    *_READ_ANY_ATTRIBUTE,
}


class Content(NamedTuple):
    digest: str
    tells_tapes_apart: bool
    """Whether the code may name a certain tape, or look at a tape's number."""


def content_of(*values: object) -> Content:
    walk = _Walk()
    return Content(walk.over(values), walk.tells_tapes_apart)


def digest(*values: object) -> str:
    return _Walk().over(values)


@functools.cache
def compiler_digest() -> str:
    """Changes with Python, and with any edit to the compiler."""
    own = Path(__file__).parents[2]
    return sys.version + disk_cache.digest_of_sources([own / "machine", own / "lang"])


class _Code(NamedTuple):
    """What a function's digest needs that cannot change."""

    code: CodeType
    lines: list[str]
    digest: bytes
    names: tuple[str, ...]
    """Of globals and of attributes alike."""
    loaded: frozenset[str]
    """The names in its code, without those of annotations."""
    reads_numbers: bool
    imports: bool


_codes: WeakKeyDictionary[FunctionType, _Code] = WeakKeyDictionary()


class _Walk:
    def __init__(self) -> None:
        self.words: list[object] = []
        self.seen: dict[int, tuple[int, object]] = {}
        """Numbers each object, so that `a is b` shows. It also keeps the ids from being reused."""
        self.names: set[str] = set()
        self.tells_tapes_apart = False
        self.modules: list[tuple[ModuleType, set[str]]] = []
        """Each with the attributes that have been taken in."""

    def over(self, values: Iterable[object]) -> str:
        waiting = list(values)
        while waiting:
            for value in waiting:  # grows as parts are found
                waiting += self.take_in(value)
            waiting = self.attributes_read()
        return hashlib.sha256(marshal.dumps(self.words, _MARSHAL_VERSION)).hexdigest()

    def take_in(self, value: Any) -> Iterable[object]:
        """Adds a word for the value, and gives its parts."""
        kind, say = type(value), self.words.append
        if kind in ATOMS:
            say(value)
            return ()
        if kind is Symbol:
            say(("symbol", value._value_))
            return ()
        self.tells_tapes_apart |= kind is Tape or kind is Action
        if not isinstance(value, tuple | frozenset):
            if id(value) in self.seen:
                say(("again", self.seen[id(value)][0]))
                return ()
            self.seen[id(value)] = len(self.seen), value
        if isinstance(value, ModuleType):
            say(("module", value.__name__, _version(value.__name__)))
            self.modules.append((value, set()))
            return ()
        if kind is FunctionType and not is_library(module_of(value)):
            parts = self.parts_of_function(value)
        elif isinstance(value, Program):
            parts = [item for item in vars(value).items() if not item[0].startswith("_")]
        else:
            parts = self.parts_of_other(value)
        if ATOMS.issuperset(map(type, parts)):
            say((kind.__name__, parts))
            return ()
        say((kind.__name__, len(parts)))
        return parts

    def parts_of_other(self, value: Any) -> list[object]:
        if isinstance(value, type | FunctionType | BuiltinFunctionType):
            module = module_of(value)
            library = (module, _version(module)) if is_library(module) else ()
            self.words.append((value.__qualname__, library))
            if isinstance(value, FunctionType):
                # A library's wrapper, such as `contextmanager` makes, holds a user's function.
                return [part for part in cells_of(value).values() if callable(part)]
        # What will not say what it holds cannot be read while building: see purity.py.
        parts = list(parts_of(value) or ())
        if isinstance(value, set | frozenset) and all(isinstance(x, str | Enum) for x in value):
            parts.sort(key=repr)  # Their order in a set differs between processes.
        return parts

    def parts_of_function(self, function: FunctionType) -> list[object]:
        code, scope = _code_of(function), function.__globals__
        annotations = function.__annotations__
        names = code.names + _names_in_annotations(annotations.values())
        self.names.update(names)
        found = [name for name in names if name in scope]
        self.words.append((code.digest, found))
        self.tells_tapes_apart |= code.reads_numbers or any(
            scope.get(name) is Tape or scope.get(name) is Action for name in code.loaded
        )
        own = {key: part for key, part in vars(function).items() if not key.startswith("tapesim_")}
        parts = [scope[name] for name in found]
        parts += function.__defaults__, function.__kwdefaults__, own or None
        parts += *annotations, *annotations.values()
        if function.__closure__:
            parts.append(cells_of(function))
        if code.imports:
            parts += _modules_among(names, scope.get("__package__"))
        return parts

    def attributes_read(self) -> list[object]:
        """Of each module, what has a name that some code uses, and was not taken in before."""
        found: list[object] = []
        reads_any = not _READ_ANY_ATTRIBUTE.isdisjoint(self.names)
        for number, (module, taken) in enumerate(self.modules):
            names, own = vars(module), not is_library(module.__name__)
            wanted = names.keys() if own and reads_any else self.names & names.keys()
            if own and "__getattr__" in names:
                wanted = {*wanted, "__getattr__"}
            for name in sorted(wanted - taken):
                taken.add(name)
                value = names[name]
                if name in ("__builtins__", "__loader__", "__spec__"):
                    continue
                if own or callable(value) or type(value) in (*ATOMS, list, tuple, ModuleType):
                    self.words.append((number, name))
                    found.append(value)
        return found


def _code_of(function: FunctionType) -> _Code:
    code, lines, known = function.__code__, lines_of(function), _codes.get(function)
    if known is None or known.code is not code or known.lines is not lines:
        codes = list(_nested(code))
        last = max(line or 0 for each in codes for _, _, line in each.co_lines())
        # The text has what the code lacks, such as the annotations of local variables.
        text = "".join(lines[code.co_firstlineno - 1 : _end_of_statement(lines, last)])
        names = [name for each in codes for name in each.co_names]
        loaded = frozenset(names)
        names += _NAME.findall(" ".join(_ANNOTATION.findall(text)))
        content = marshal.dumps((code, text), _MARSHAL_VERSION)
        unique = tuple(dict.fromkeys(names))
        reads_numbers = not loaded.isdisjoint(_READ_TAPE_NUMBERS)
        summary = hashlib.sha256(content).digest()
        known = _Code(code, lines, summary, unique, loaded, reads_numbers, "import " in text)
        _codes[function] = known
    return known


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _nested(inner)


def _end_of_statement(lines: list[str], line: int) -> int:
    """Goes on to the next line that is not indented: a function's last lines may have no code."""
    while line < len(lines) and lines[line][:1] in " \t\n#":
        line += 1
    return line


def _names_in_annotations(annotations: Iterable[object]) -> tuple[str, ...]:
    return tuple(
        name for text in annotations if isinstance(text, str) for name in _NAME.findall(text)
    )


def _version(module: str) -> int:
    """Of an installed package. Not all have a number, so the time of installing stands in."""
    file = getattr(sys.modules.get(module.partition(".")[0]), "__file__", None)
    return _time_of(file) if file and is_installed(file) else 0


@functools.cache
def _time_of(file: str) -> int:
    try:
        return os.stat(file).st_mtime_ns
    except OSError:
        return 0


def _modules_among(names: Iterable[str], package: str | None) -> list[object]:
    """For a function that imports: the user's modules that any of its names could stand for."""
    found: list[object] = []
    for name in names:
        for full in (name, f"{package}.{name}") if package else (name,):
            with suppress(Exception):
                spec = None if is_library(full) else importlib.util.find_spec(full)
                if spec and not is_installed(spec.origin or ""):
                    found.append(importlib.import_module(full))
    return found
