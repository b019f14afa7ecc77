"""What a refusal tells the user to write instead."""

import ast
import collections
import math

FLOATS = "a machine has no floats", "Stay with integers: `//` divides, and math.isqrt takes roots."
STRINGS = "a machine has no strings", "Use a list of numbers. For digits, use `% 10` and `// 10`."
DICTS = "a machine has no dicts", "Use a list indexed by the key, or a list of pairs."
SETS = "a machine has no sets", "Use a list of bools indexed by the member, or a sorted list."
CLASSES = "a machine has no classes or objects", "Use tuples and lists, and plain functions."
GENERATORS = "a machine has no generator functions", "Append to a list, and return it."
LAZY = (
    "a range or an iterator cannot be used as a value here",
    "Put it in a `for`, or make a list of it with list(...).",
)
STARRED = "`*` cannot spread a list over arguments", "Pass the list, or name its items."
OUTSIDE = "Keep what changes in a variable of the function, and pass it as an argument."

_BY_CLASS: dict[type, tuple[str, str]] = {
    float: FLOATS,
    complex: FLOATS,
    str: STRINGS,
    bytes: STRINGS,
    bytearray: ("a machine has no bytearray", "Use a list, such as [0] * n."),
    collections.deque: ("a machine has no deque", "Use a list: pop(0) is cheap here."),
    dict: DICTS,
    set: SETS,
    frozenset: SETS,
    **dict.fromkeys((range, enumerate, zip, map, filter, reversed), LAZY),
}
_BY_FUNCTION: dict[object, tuple[str, str]] = {
    math.sqrt: (FLOATS[0], "Write math.isqrt(n), which is exact."),
    math.pow: (FLOATS[0], "Write `a ** b`."),
    **dict.fromkeys(
        (math.log, math.log2, math.log10), (FLOATS[0], "n.bit_length() - 1 is ⌊lg n⌋.")
    ),
    bin: (STRINGS[0], "Use n.bit_length(), n.bit_count(), `n & 1` and `n >> 1`."),
    **dict.fromkeys((repr, format, hex, oct, chr, ord), STRINGS),
    **dict.fromkeys((iter, next), LAZY),
}

SYNTAX: dict[type[ast.AST], tuple[str, str]] = {
    ast.Try: ("`try` is not in the language", "A machine has no exceptions: test with `if`."),
    ast.Match: ("`match` is not in the language", "Use `if` and `elif`."),
    ast.ClassDef: CLASSES,
    ast.Dict: DICTS,
    ast.DictComp: DICTS,
    ast.Set: SETS,
    ast.SetComp: SETS,
    ast.Yield: GENERATORS,
    ast.YieldFrom: GENERATORS,
    ast.GeneratorExp: LAZY,
    ast.Attribute: CLASSES,
    ast.Starred: STARRED,
    ast.Slice: ("a list has one index", "Write m[i][j], not m[i, j]."),
}
UNLISTED = "this is not in the language", "docs/language.md lists what is."


def for_class(kind: type) -> tuple[str, str]:
    return next((said for known, said in _BY_CLASS.items() if issubclass(kind, known)), CLASSES)


def for_value(value: object) -> tuple[str, str]:
    """Why this constant cannot go on a tape."""
    if isinstance(value, float) and math.isinf(value):
        return FLOATS[0], "For infinity, use None, or a number above any that can occur."
    if callable(value):
        return "a function cannot go on a tape", "Call it, or pass it as an argument."
    return for_class(type(value))


def for_call(callee: object) -> tuple[str, str]:
    """Why this cannot be called on values that are on the tapes."""
    if isinstance(callee, type):
        return for_class(callee)
    for known, said in _BY_FUNCTION.items():
        if callee is known:
            return said
    name = getattr(callee, "__name__", type(callee).__name__)
    if hasattr(callee, "cache_info"):
        return f"`{name}` has a cache, and a machine has none", "Keep its results in a list."
    if getattr(callee, "__module__", "") == "math":
        return FLOATS
    return (
        f"`{name}` cannot work on values that are on the tapes",
        "Write it as a function of your own, on integers and lists.",
    )
