"""What a refusal tells the user to write instead."""

import ast
import math
from collections.abc import Iterator

FLOATS = (
    "a machine has no floats, except to round a quotient or a square root, or to compare one",
    "Stay with integers: a // b rounds down, -(-a // b) rounds up, and math.isqrt takes roots. "
    "That changes the answer if the fraction matters.",
)
INFINITY = (
    "a number that may be infinite can only be added, negated, or compared with an integer",
    "Convert it with int(...) where it is known to be finite.",
)
TEXT = (
    "a machine takes strings as sequences, and does not process text",
    "Work on the characters, with ord and chr, or on the numbers themselves.",
)
SET_ORDER = (
    "the order of a set could show here, and a machine cannot know Python's",
    "Go through sorted(...) of the set. That changes the answer if Python's order was showing.",
)
COUNTER_IN_PLACE = (
    "`+=` and the like on a Counter are not in the language",
    "Write it out with `=`, which changes the answer if the Counter has a second name.",
)
CLASSES = "a machine has no classes or objects", "Use tuples and lists, and plain functions."
ITERATORS = "an iterator cannot be kept here", "Make a list of it with list(...)."
STARRED = "`*` cannot spread a list over these parameters", "Pass the list, or name its items."
OUTSIDE = "Keep what changes in a variable of the function, and pass it as an argument."

_BY_CLASS: dict[type, tuple[str, str]] = {
    **dict.fromkeys((float, complex), FLOATS),
    **dict.fromkeys(
        (dict, set, frozenset),
        (
            "a machine has set, frozenset, dict, defaultdict and Counter, with keys of one type",
            "Use one of these, with numbers, strings or tuples as its keys.",
        ),
    ),
}
_BY_FUNCTION: dict[object, tuple[str, str]] = {
    **dict.fromkeys(
        (math.log, math.log2, math.log10),
        ("a logarithm is a float, and a machine has none", "n.bit_length() - 1 is ⌊lg n⌋."),
    ),
    **dict.fromkeys((repr, ascii), TEXT),
    **dict.fromkeys(
        (enumerate, zip, map, filter, reversed),
        ("this built-in can only be called by its own name", "Write a lambda that calls it."),
    ),
}

SYNTAX: dict[type[ast.AST], tuple[str, str]] = {
    ast.Try: ("`try` is not in the language", "A machine has no exceptions: test with `if`."),
    ast.Match: ("`match` is not in the language", "Use `if` and `elif`."),
    ast.ClassDef: CLASSES,
    **dict.fromkeys(
        (ast.Yield, ast.YieldFrom),
        ("a `yield` has no value here", "Write it as a statement, and pass what it needs in."),
    ),
    ast.Attribute: CLASSES,
    ast.Starred: STARRED,
    ast.Slice: ("a list has one index", "Write m[i][j], not m[i, j]."),
}
UNLISTED = "this is not in the language", "docs/language.md lists what is."


def for_class(kind: type) -> tuple[str, str]:
    return next((said for known, said in _BY_CLASS.items() if issubclass(kind, known)), CLASSES)


def for_value(value: object) -> tuple[str, str]:
    """Why this constant cannot go on a tape."""
    if isinstance(value, Iterator):
        return ITERATORS
    if callable(value):
        return "a function cannot go on a tape", "Call it, or pass it as an argument."
    return for_class(type(value))


def for_call(callee: object) -> tuple[str, str]:
    """Why this cannot be called on values that are on the tapes."""
    for known, said in _BY_FUNCTION.items():
        if callee is known:
            return said
    name = getattr(callee, "__name__", type(callee).__name__)
    if getattr(callee, "__module__", "") in ("itertools", "heapq"):
        return f"`{callee.__module__}.{name}` is not in the language", "Write it as a loop."
    if isinstance(callee, type):
        return for_class(callee)
    if getattr(callee, "__module__", "") == "math":
        return FLOATS
    return (
        f"`{name}` cannot work on values that are on the tapes",
        "Write it as a function of your own, on integers and lists.",
    )
