"""A value as Python writes it, such as `{"a": 2^10}` or `deque([1])`. It is parsed, never run."""

import ast
import math
import re
import warnings
from collections import defaultdict
from typing import Any

from tapesim.machine.errors import InputError
from tapesim.notation.integers import parse_integer, quoted
from tapesim.notation.values import CONTAINERS, checked_value

_CLASSES: dict[str, Any] = {kind.__name__: kind for kind in (*CONTAINERS, int, float)}
_START = re.compile(rf"""\s*(?:[\[({{]|b?['"]|(?:{"|".join(_CLASSES)})\(|-?inf\s*$)""")


def looks_like_a_literal(text: str) -> bool:
    return bool(_START.match(text))


def parse_literal(text: str) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):  # of an escape such as \d
            tree = ast.parse(text.strip(), mode="eval")
        return checked_value(_value(tree.body))
    except SyntaxError as error:
        raise InputError(f"in {quoted(text)}: {error.msg}") from None
    except (TypeError, ValueError, OverflowError, RecursionError, MemoryError) as error:
        raise InputError(f"in {quoted(text)}: {error or 'it is too large'}") from None


def _value(node: ast.expr | None) -> Any:
    match node:
        case ast.Constant(value) if not isinstance(value, float):
            return value
        case ast.Name("inf"):
            return math.inf
        case ast.UnaryOp(ast.USub(), ast.Name("inf")):
            return -math.inf
        case ast.List(items):
            return list(map(_value, items))
        case ast.Tuple(items):
            return tuple(map(_value, items))
        case ast.Set(items):
            return set(map(_value, items))
        case ast.Dict(keys, values):
            return dict(zip(map(_value, keys), map(_value, values), strict=True))
        case ast.Call(ast.Name("defaultdict"), [ast.Name(name), *rest], []) if name in _CLASSES:
            return defaultdict(_CLASSES[name], *map(_value, rest))
        case ast.Call(ast.Name(name), given, keywords) if name in _CLASSES:
            named = {str(each.arg): _value(each.value) for each in keywords}
            return _CLASSES[name](*map(_value, given), **named)
        case ast.Name(word):
            raise InputError(f"{word} is no value; a string needs quotes")
        case None:
            raise InputError("** is no value")
    return parse_integer(ast.unparse(node))
