"""Bounds as formulas in n. They are parsed, never passed to `eval`."""

import ast
import functools
import math
import operator
import re
from collections.abc import Callable, Mapping

import attrs

from tapesim.machine.errors import InputError
from tapesim.notation.numbers import quoted

_Curve = Callable[[float], float]
_MAX_LENGTH = 300
_EXACT_PI = 1 << 20


def _lg(x: float) -> float:
    return math.log2(max(x, 2))


def _ln(x: float) -> float:
    return math.log(max(x, math.e))


def prime_flags(n: int) -> bytearray:
    """A table that holds 1 at each prime up to n."""
    flags = bytearray(b"\0\0" + b"\1" * (n - 1))[: n + 1]
    for p in range(2, math.isqrt(n) + 1):
        if flags[p]:
            flags[p * p :: p] = bytes((n - p * p) // p + 1)
    return flags


@functools.cache
def _pi(x: float) -> float:
    if x <= _EXACT_PI:
        return prime_flags(int(max(x, 2))).count(1)
    return estimated_pi(x)


def estimated_pi(x: float) -> float:
    """About how many primes there are up to a large x: li(x) − li(√x)/2."""
    return _li(x) - _li(math.sqrt(x)) / 2


def _li(x: float) -> float:
    log, term, total = math.log(x), 1.0, 0.0
    for k in range(1, int(3 * log) + 30):
        term *= log / k
        total += term / k
    return 0.5772156649015329 + math.log(log) + total


_FUNCTIONS: dict[str, _Curve] = {
    "lg": _lg,
    "log": _lg,
    "ln": _ln,
    "sqrt": math.sqrt,
    "pi": _pi,
    "M": lambda x: x * _lg(x) * _lg(_lg(x)),
}
_OPERATORS: dict[type[ast.operator], Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}


def _curve(node: ast.expr) -> _Curve:
    match node:
        case ast.Name("n" | "N"):
            return lambda n: n
        case ast.Constant(int() | float() as value):
            return lambda n: float(value)
        case ast.UnaryOp(ast.USub(), operand):
            inner = _curve(operand)
            return lambda n: -inner(n)
        case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
            first, second, apply = _curve(left), _curve(right), _OPERATORS[type(sign)]
            return lambda n: apply(first(n), second(n))
        case ast.Call(ast.Name(name), [argument], []) if name in _FUNCTIONS:
            inner, function = _curve(argument), _FUNCTIONS[name]
            return lambda n: function(inner(n))
    raise SyntaxError


def tree_of(text: str) -> ast.expr:
    return ast.parse(text.strip().replace("^", "**"), mode="eval").body


def with_values(text: str, values: Mapping[str, str]) -> str:
    """The formula with each of these names replaced, all at once."""
    return re.sub(r"\b[^\W\d]\w*\b(?!\s*\()", lambda name: values.get(name[0], name[0]), text)


def _mentions_m(node: ast.expr) -> bool:
    return any(isinstance(each, ast.Name) and each.id == "M" for each in ast.walk(node))


def _far_value(node: ast.expr) -> float:
    return Formula(ast.unparse(node))(2**64) or 0


def _products(node: ast.expr) -> tuple[ast.expr, ast.expr] | None:
    """f × x and x, for a term f × M(x). Of a sum, the term in M that is largest for large n."""
    match node:
        case ast.Call(ast.Name("M"), [length]) if not _mentions_m(length):
            return length, length
        case ast.BinOp(left, ast.Add(), right):
            terms = filter(None, map(_products, (left, right)))
            return max(terms, key=lambda term: _far_value(term[0]), default=None)
        case ast.BinOp(left, ast.Mult(), right) if not _mentions_m(left):
            found = _products(right)
            return found and (ast.BinOp(left, ast.Mult(), found[0]), found[1])
        case ast.BinOp(left, ast.Mult() | ast.Div() as sign, right) if not _mentions_m(right):
            found = _products(left)
            return found and (ast.BinOp(found[0], sign, right), found[1])
    return None


@functools.cache
def _parse(text: str, variables: tuple[str, ...] = ()) -> _Curve:
    try:
        if len(text) > _MAX_LENGTH:
            raise SyntaxError
        return _curve(tree_of(with_values(text, dict.fromkeys(variables, "1"))))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(
            f"{quoted(text)} is not a formula: use {', '.join(['n', *variables])}, numbers, "
            f"+ - * / ^ and the functions {', '.join(_FUNCTIONS)}, as in 'n * lg(n)^2'"
        ) from None


@attrs.frozen
class Formula:
    """A function of the size n. Logarithms, pi and n itself count as at least 1."""

    text: str
    variables: tuple[str, ...] = ()
    """Other names that it may use. `with_values` must replace them before it is called."""

    def __attrs_post_init__(self) -> None:
        _parse(self.text, self.variables)

    def __call__(self, n: float) -> float | None:
        """The value at n, or None where it is not a positive finite number."""
        try:
            value = _parse(self.text)(float(max(n, 1)))
        except (ArithmeticError, ValueError):
            return None
        return value if 1e-100 < value < 1e200 else None

    @property
    def tree(self) -> ast.expr:
        return tree_of(self.text)

    def products(self) -> tuple[str, str] | None:
        """What a bound in M allows the operands: their total length, and the longest.

        M(n) * lg(n) gives n * lg(n) and n. None if the formula has no such form.
        """
        found = _products(self.tree)
        if not found:
            return None
        volume, longest = (ast.unparse(node).replace(" ** ", "^") for node in found)
        return (volume, longest) if len(volume) <= _MAX_LENGTH else None
