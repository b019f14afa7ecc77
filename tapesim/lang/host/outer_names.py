"""Finds the names that a function takes from outside itself, and how it uses them."""

import dis
import functools
from collections.abc import Iterator
from types import CodeType
from typing import NamedTuple


class NameUse(NamedTuple):
    """A name from outside a function, with the attributes that follow it, as in `math.pi`."""

    how: str
    """One of global and captured, if it is read; otherwise assign or import."""
    path: tuple[str, ...]
    has_argument: bool = False
    sets_attribute: bool = False


@functools.lru_cache(maxsize=4096)
def uses(code: CodeType) -> tuple[NameUse, ...]:
    return tuple(dict.fromkeys(_find_uses(code, frozenset(code.co_freevars))))


def _find_uses(code: CodeType, captured: frozenset[str]) -> Iterator[NameUse]:
    """Reads the bytecode, since a lambda or a function typed at a prompt has no source."""
    skipped = ("EXTENDED_ARG", "PUSH_NULL")
    lines = [line for line in dis.get_instructions(code) if line.opname not in skipped]
    for index, line in enumerate(lines):
        verb, _, scope = line.opname.partition("_")
        if line.opname == "IMPORT_NAME":
            yield NameUse("import", (line.argval,))
        elif scope in ("GLOBAL", "NAME") or (scope == "DEREF" and line.argval in captured):
            if verb != "LOAD":
                if scope != "NAME":
                    yield NameUse("assign", (line.argval,))
                continue
            end = index + 1
            while lines[end].opname in ("LOAD_ATTR", "LOAD_METHOD"):
                end += 1
            path = tuple(each.argval for each in lines[index:end])
            has_argument = lines[end].opname.startswith("LOAD_") and lines[end].argval is not None
            how = "captured" if scope == "DEREF" else "global"
            yield NameUse(how, path, has_argument, lines[end].opname == "STORE_ATTR")
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _find_uses(inner, captured.intersection(inner.co_freevars))
