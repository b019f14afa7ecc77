"""Finds the text that a function was made from, even if its file has been edited since."""

import linecache
import os
import time
from collections.abc import Callable, Iterator
from functools import lru_cache
from types import CodeType
from typing import Any
from weakref import WeakKeyDictionary

_IMPORTED_AT = time.time()
_CLOCK_SLACK = 2.0
"""Seconds by which a file's time may be off, since some file systems round it."""

_lines: WeakKeyDictionary[Callable[..., Any], tuple[CodeType, list[str]]] = WeakKeyDictionary()


def lines_of(function: Callable[..., Any]) -> list[str]:
    """The lines of the function's file or notebook cell, as they were when first asked for."""
    code = function.__code__
    known = _lines.get(function)
    if known is None or known[0] is not code:
        linecache.checkcache(code.co_filename)
        known = code, linecache.getlines(code.co_filename, function.__globals__)
        _lines[function] = known
    return known[1]


def text_of(function: Callable[..., Any]) -> str | None:
    """None if the file no longer has the function as Python loaded it."""
    text = "".join(lines_of(function))
    if _is_made_from(function, text):
        return text
    del _lines[function]
    linecache.cache.pop(function.__code__.co_filename, None)
    text = "".join(lines_of(function))
    return text if _is_made_from(function, text) else None


def _is_made_from(function: Callable[..., Any], text: str) -> bool:
    code = function.__code__
    try:
        changed_at = os.stat(code.co_filename).st_ctime + _CLOCK_SLACK
    except (OSError, ValueError):
        return True  # A notebook's cell has no file, and never changes.
    if changed_at < _IMPORTED_AT and str(function.__module__).startswith("tapesim"):
        return True
    if _essence(code) in _functions_in(text):
        return True
    # Tools such as pytest alter code as it is loaded, so a difference alone proves no edit.
    import psutil

    is_rewritten = "@pytest_ar" in function.__globals__
    return is_rewritten or changed_at < psutil.Process().create_time()


@lru_cache(maxsize=64)
def _functions_in(text: str) -> frozenset[object]:
    def nested(code: CodeType) -> Iterator[object]:
        yield _essence(code)
        for inner in code.co_consts:
            if isinstance(inner, CodeType):
                yield from nested(inner)

    try:
        return frozenset(nested(compile(text, "", "exec", dont_inherit=True)))
    except (SyntaxError, ValueError):
        return frozenset()


def _essence(code: CodeType) -> object:
    constants = tuple(
        _essence(each) if isinstance(each, CodeType) else (type(each), each if each == each else 0)
        for each in code.co_consts
    )
    return code.co_name, code.co_firstlineno, code.co_code, code.co_names, constants
