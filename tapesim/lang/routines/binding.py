"""Matches a call's arguments to a routine's parameters."""

import inspect
from typing import Any

Variables = tuple[tuple[str, Any], ...]
"""Each parameter's name and value."""


def bind(routine: Any, /, *arguments: Any, **keywords: Any) -> Variables:
    """Raises TypeError if the arguments do not fit."""
    function = routine.function
    code = function.__code__
    count, defaults = code.co_argcount, function.__defaults__ or ()
    missing = count - len(arguments)
    is_simple = not (keywords or code.co_kwonlyargcount or code.co_flags & inspect.CO_VARKEYWORDS)
    if is_simple and missing <= len(defaults):  # the usual call, for which `inspect` is slow
        values = arguments[:count] + (defaults[-missing:] if missing > 0 else ())
        if code.co_flags & inspect.CO_VARARGS:
            return tuple(zip(code.co_varnames, (*values, arguments[count:]), strict=False))
        if missing >= 0:
            return tuple(zip(code.co_varnames, values, strict=False))
    bound = routine.source.signature.bind(*arguments, **keywords)
    bound.apply_defaults()
    return tuple(bound.arguments.items())
