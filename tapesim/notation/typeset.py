"""Formulas as a paper would print them: `n * lg(n)^2 / lg(lg(n))` is n lg² n / lg lg n."""

import ast
from collections.abc import Callable

import attrs

from tapesim.notation.formula import tree_of

_SUM, _PRODUCT, _LOGARITHM, _POWER, _ATOM = range(5)
_LOGARITHMS = {"lg": "lg", "log": "lg", "ln": "ln"}


@attrs.frozen(kw_only=True)
class _Style:
    space: str
    dot: str
    minus: str
    pi: str
    name: Callable[[str], str]
    raised: Callable[[str], str]
    root: Callable[[str], str]


_TEXT = _Style(
    space=" ",
    dot=" · ",
    minus="−",
    pi="π",
    name=str,
    raised=lambda power: (
        power.translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))
        if power.isdigit()
        else f"^{power}"
        if power.replace(".", "").isalnum()
        else f"^({power})"
    ),
    root=lambda inside: f"√{inside}" if inside.isalnum() else f"√({inside})",
)
_TEX = _Style(
    space=r"\,",
    dot=r" \cdot ",
    minus="-",
    pi=r"\pi",
    name=r"\mathrm{{{}}}".format,
    raised="^{{{}}}".format,
    root=r"\sqrt{{{}}}".format,
)


def as_text(formula: str) -> str:
    return _written(tree_of(formula), _TEXT)[0]


def as_tex(formula: str) -> str:
    """Without the dollar signs."""
    return _written(tree_of(formula), _TEX)[0]


def _written(node: ast.expr, style: _Style) -> tuple[str, int]:
    """The text, and how tightly it binds."""

    def inner(child: ast.expr, least: int = _SUM) -> str:
        text, binding = _written(child, style)
        return text if binding >= least else f"({text})"

    def logarithm(name: str, argument: ast.expr, power: str = "") -> tuple[str, int]:
        head = style.name(_LOGARITHMS[name]) + power
        return head + style.space + inner(argument, _LOGARITHM), _LOGARITHM

    match node:
        case ast.BinOp(ast.Call(ast.Name(name), [x]), ast.Pow(), ast.Constant(int() as power)) if (
            name in _LOGARITHMS
        ):
            return logarithm(name, x, style.raised(str(power)))
        case ast.BinOp(base, ast.Pow(), exponent):
            return inner(base, _ATOM) + style.raised(inner(exponent)), _POWER
        case ast.BinOp(left, ast.Mult(), right):
            first, second = inner(left, _PRODUCT), inner(right, _LOGARITHM)
            # A bare space would misread in "2 3", "n / 2 n" and "lg n n".
            after_quotient = isinstance(left, ast.BinOp) and isinstance(left.op, ast.Div)
            after_logarithm = style.name("lg") in first and not first.endswith(")")
            is_logarithm = _written(right, style)[1] == _LOGARITHM
            unclear = (
                second[0].isdigit() or after_quotient or (after_logarithm and not is_logarithm)
            )
            return first + (style.dot if unclear else style.space) + second, _PRODUCT
        case ast.BinOp(left, ast.Div(), right):
            slash = f"{style.space}/{style.space}"
            return inner(left, _PRODUCT) + slash + inner(right, _LOGARITHM), _PRODUCT
        case ast.BinOp(left, sign, right):
            between = "+" if isinstance(sign, ast.Add) else style.minus
            return f"{inner(left)} {between} {inner(right, _PRODUCT)}", _SUM
        case ast.UnaryOp(_, operand):
            return style.minus + inner(operand, _PRODUCT), _SUM
        case ast.Call(ast.Name(name), [x]) if name in _LOGARITHMS:
            return logarithm(name, x)
        case ast.Call(ast.Name("sqrt"), [x]):
            return style.root(inner(x)), _POWER
        case ast.Call(ast.Name(name), [x]):
            return f"{style.pi if name == 'pi' else name}({inner(x)})", _ATOM
    return ast.unparse(node), _ATOM
