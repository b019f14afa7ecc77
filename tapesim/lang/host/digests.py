"""Names a program by its content: its code, and all that the code can reach.

Equal content gives the same digest in every process. A program that may depend on the world
outside has no digest, and so is never cached.

A user's function is named by its bytecode and by Python's version. One of tapesim's own is named by
its place in its file's text, so the prebuilt cache serves every Python and every folder.
"""

import functools
import hashlib
import marshal
import re
import sys
from collections.abc import Collection, Iterable
from enum import Enum
from pathlib import Path
from types import BuiltinFunctionType, CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple, get_args, get_origin
from weakref import WeakKeyDictionary

from tapesim.lang.host.anatomy import ATOMS, module_of, signature_of
from tapesim.lang.host.shipped import portable_name
from tapesim.lang.host.source_text import Summary, summary_of, text_of
from tapesim.lang.host.walk import READ_ANY_ATTRIBUTE, Parts, Walk
from tapesim.lang.programs import Program
from tapesim.lang.tapes import Action, Tape
from tapesim.machine import disk_cache
from tapesim.machine.symbols import Symbol

_ANNOTATION = re.compile(r"(?:^|;)[ \t]*\w+[ \t]*:((?:[^=\n\[(]|[\[(][^=]*?[\])])+)", re.MULTILINE)
_NAME = re.compile(r"[^\W\d]\w*")
_READ_TAPE_NUMBERS = {"index", "tape", "Tape", "Action", "type", "repr", "str", *READ_ANY_ATTRIBUTE}

_fixed_parts: WeakKeyDictionary[Summary, tuple[str, list[str]]] = WeakKeyDictionary()


class Content(NamedTuple):
    digest: str
    tells_tapes_apart: bool
    """Whether the code may name a certain tape, or look at a tape's number."""


def content_of(*values: object) -> Content | None:
    walk = _ProgramWalk()
    try:
        found = digest_by(walk, values)
    except Exception:  # from an odd object, or a newer Python: a cache only saves time
        return None
    return None if walk.leads_outside else Content(found, walk.tells_tapes_apart)


def digest(*values: object) -> str | None:
    content = content_of(*values)
    return content.digest if content else None


@functools.cache
def compiler_digest() -> str:
    """Changes with any edit to the compiler."""
    own = Path(__file__).parents[2]
    return disk_cache.digest_of_sources([own / "machine", own / "lang"])


def digest_by(walk: Walk, values: Iterable[object]) -> str:
    words: list[object] = []
    for name, value, parts in walk.over(("", value) for value in values):
        if parts is None:  # The number shows if `a is b`.
            words.append((name, value if type(value) in ATOMS else [walk.seen[id(value)][0]]))
            continue
        named, items = parts
        atoms = list(items) if ATOMS.issuperset(map(type, items)) else len(items)
        words.append((name, _title(value), len(named), atoms))
    # Later formats record which strings are shared, and that differs between processes.
    return hashlib.sha256(marshal.dumps(words, 2)).hexdigest()


def _title(value: Any) -> object:
    if not isinstance(value, ModuleType | type | FunctionType | BuiltinFunctionType):
        return "annotation" if _is_compound_type(value) else type(value).__name__
    module = module_of(value)
    if module == "math.integer":  # where Python 3.15 keeps `math.gcd`
        module = "math"
    package = sys.modules.get(module.partition(".")[0])
    version = str(getattr(package, "__dict__", {}).get("__version__"))
    return module, version, getattr(value, "__qualname__", None)


def _is_compound_type(value: object) -> bool:
    """Such as `list[int] | None`. Each Python makes these of other parts."""
    return type(value).__module__ in ("types", "typing") and get_origin(value) is not None


class _ProgramWalk(Walk):
    """Goes into routines and procedures too, and reads annotations as the compiler does."""

    tells_tapes_apart = False

    def parts(self, value: Any) -> Parts:
        kind = type(value)
        if kind is Symbol:
            return {}, [value.name]
        self.tells_tapes_apart |= kind is Tape or kind is Action
        if isinstance(value, Program):
            return {name: part for name, part in vars(value).items() if name[0] != "_"}, ()
        if kind in (set, frozenset) and all(isinstance(x, str | Enum) for x in value):
            return {}, sorted(value, key=repr)  # Their order in a set differs between processes.
        if _is_compound_type(value):
            origin = get_origin(value)
            is_pythons = getattr(origin, "__module__", None) in ("types", "typing")
            return {}, [repr(value), None if is_pythons else origin, *get_args(value)]
        return super().parts(value)

    def names_in(self, function: FunctionType) -> Collection[str]:
        texts = [each for each in _annotations(function).values() if isinstance(each, str)]
        return [*_fixed(function)[1], *_NAME.findall(" ".join(texts))]

    def parts_of_function(self, function: FunctionType) -> Parts:
        (named, items), summary = super().parts_of_function(function), summary_of(function)
        self.tells_tapes_apart |= not _READ_TAPE_NUMBERS.isdisjoint(summary.names) or any(
            named.get(name) is Tape or named.get(name) is Action for name in summary.names
        )
        named |= {f"{name}:": each for name, each in _annotations(function).items()}
        return named, [_fixed(function)[0], *items]


def _annotations(function: FunctionType) -> dict[str, object]:
    try:
        return function.__annotations__
    except Exception:  # Since Python 3.14 they are worked out now, and may name what is undefined.
        signature = signature_of(function, follow_wrapped=False)
        found = {name: each.annotation for name, each in signature.parameters.items()}
        return found | {"return": signature.return_annotation}


def _fixed(function: FunctionType) -> tuple[str, list[str]]:
    """A name for its code, and the names that it uses, with those in local annotations."""
    if (known := _fixed_parts.get(summary_of(function))) is None:
        name = _name_by_text(function) or _name_by_bytecode(summary_of(function))
        summary = summary_of(function)
        annotated = _NAME.findall(" ".join(_ANNOTATION.findall(summary.text)))
        # Sorted, because their order in the code differs between Pythons.
        known = _fixed_parts[summary] = name, sorted({*summary.names, *annotated})
    return known


def _name_by_text(function: FunctionType) -> str | None:
    """None for a user's function, and where the text does not say which code this is."""
    code = function.__code__
    file, line = portable_name(code.co_filename), code.co_firstlineno
    if file == code.co_filename or not (text := text_of(function)):
        return None
    if code.co_name == "<lambda>" and summary_of(function).lines[line - 1].count("lambda") != 1:
        return None
    return f"{file}:{line} {code.co_qualname} {_digest_of_text(text)}"


@functools.lru_cache(maxsize=256)
def _digest_of_text(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _name_by_bytecode(summary: Summary) -> str:
    parts: list[object] = [sys.version, summary.text]
    for code in summary.codes:
        parts += portable_name(code.co_filename), code.co_firstlineno
        parts += code.co_code, code.co_exceptiontable
        parts += code.co_names, code.co_varnames, code.co_freevars, code.co_argcount
        parts.append([each for each in code.co_consts if not isinstance(each, CodeType)])
    return digest_by(_ProgramWalk(), parts)
