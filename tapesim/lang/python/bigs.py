"""Tells which variables of a procedure are Bigs: a routine can change those, but not a Word."""

import ast
import builtins
import typing
from collections.abc import Mapping

from tapesim.lang.programs import Option, Procedure
from tapesim.lang.source import Source, names_written
from tapesim.lang.values import Big, Block, Word

Long = bool | tuple[bool, ...]
"""True for a Big or a list of them. For a tuple, that of each part."""

_LONGEST_UNROLLED_SHIFT = 24
_UNKNOWN = object()


class Bigs:
    """A variable has the type of its annotation, or else that of its first value."""

    def __init__(self, source: Source, parameters: Mapping[str, object]) -> None:
        self._scope = {**source.namespace, **parameters}
        self._varying = varying_names(source)
        self._long: dict[str, Long] = {
            name: _annotated(parameter.annotation)
            for name, parameter in source.signature.parameters.items()
        }
        located = [node for node in ast.walk(source.tree) if isinstance(node, ast.stmt | ast.expr)]
        for node in located:
            if isinstance(node, ast.AnnAssign) and isinstance(node.target, ast.Name):
                self._long[node.target.id] = _annotated(self._annotation(node.annotation))
        for node in sorted(located, key=lambda node: (node.lineno, node.col_offset)):
            if isinstance(node, ast.Assign):
                for target in node.targets:
                    self._assign(target, self._of(node.value))
            elif isinstance(node, ast.NamedExpr):
                self._assign(node.target, self._of(node.value))
            elif isinstance(node, ast.For):
                self._assign(node.target, self._of(node.iter))
            elif isinstance(node, ast.ListComp | ast.GeneratorExp):
                self._of(node)

    def __contains__(self, name: str) -> bool:
        return self._long.get(name) is True

    def _assign(self, target: ast.expr, long: Long) -> None:
        if isinstance(target, ast.Name):
            self._long.setdefault(target.id, long)
        elif isinstance(target, ast.Tuple | ast.List):
            parts = long if isinstance(long, tuple) else (long,) * len(target.elts)
            for part, part_is_long in zip(target.elts, parts, strict=False):
                self._assign(part, part_is_long)

    def _is_big(self, node: ast.expr) -> bool:
        return self._of(node) is True

    def _of(self, node: ast.expr) -> Long:
        match node:
            case ast.Name(name):
                return self._long.get(name, False)
            case ast.Tuple(parts):
                return tuple(map(self._is_big, parts))
            case ast.List(parts) | ast.BoolOp(_, parts):
                return any(map(self._is_big, parts))
            case ast.IfExp(_, yes, no):
                return self._of(yes) or self._of(no)
            case ast.Subscript(owner, index):
                long, position = self._of(owner), self._constant(index)
                if isinstance(long, tuple) and position in range(-len(long), len(long)):
                    return long[typing.cast(int, position)]
                return long
            case ast.ListComp(item, rounds) | ast.GeneratorExp(item, rounds):
                for each in rounds:
                    self._assign(each.target, self._of(each.iter))
                return self._of(item)
            case ast.BinOp(left, ast.Mod(), right):
                return self._constant(right) != 2 and self._remainder(left, right)
            case ast.BinOp(left, ast.BitAnd(), right):
                return self._is_big(left) and self._is_big(right)
            case ast.BinOp(left, ast.LShift() | ast.RShift() | ast.FloorDiv() | ast.Pow()):
                return self._is_big(left)
            case ast.BinOp(left, _, right):
                return self._is_big(left) or self._is_big(right)
            case ast.Call():
                return self._of_call(node)
        return False

    def _remainder(self, left: ast.expr, right: ast.expr) -> bool:
        """It has the type of the narrower side, except when it is cut off at a varying digit."""
        divisor = self._constant(right)
        is_short_cut = isinstance(divisor, int) and divisor <= 1 << _LONGEST_UNROLLED_SHIFT
        match right:
            case ast.BinOp(one, ast.LShift()) if self._constant(one) == 1 and not is_short_cut:
                return self._is_big(left)
        return self._is_big(left) and self._is_big(right)

    def _of_call(self, node: ast.Call) -> Long:
        callee, arguments = self._constant(node.func), node.args
        if callee is Big or callee is Word:
            return callee is Big
        if callee is divmod and len(arguments) == 2:
            return self._is_big(arguments[0]), self._remainder(*arguments)
        if isinstance(callee, Option):
            return callee.name != "sieve"
        if isinstance(callee, Procedure):
            return _annotated(callee.source.signature.return_annotation)
        if any(callee is each for each in (min, max, sum, abs, reversed, sorted, list, range)):
            return any(map(self._is_big, arguments))
        match node.func:
            case ast.Attribute(owner, "pop" | "copy"):
                return self._of(owner)
        return False

    def _constant(self, node: ast.expr) -> object:
        """The value of a literal, a global, a fixed parameter or an attribute of these."""
        match node:
            case ast.Constant(value):
                return value
            case ast.Name(name):
                value = self._scope.get(name, getattr(builtins, name, _UNKNOWN))
                return _UNKNOWN if name in self._varying and isinstance(value, int) else value
            case ast.Attribute(owner, attribute):
                return getattr(self._constant(owner), attribute, _UNKNOWN)
            case ast.BinOp(left, ast.LShift(), right):
                one, digits = self._constant(left), self._constant(right)
                if one == 1 and digits in range(_LONGEST_UNROLLED_SHIFT + 1):
                    return 1 << typing.cast(int, digits)
        return _UNKNOWN

    def _annotation(self, node: ast.expr) -> object:
        text = node.value if isinstance(node, ast.Constant) else ast.unparse(node)
        try:
            return eval(str(text), self._scope)
        except Exception:
            return None


def _annotated(annotation: object) -> Long:
    parts = typing.get_args(annotation)
    if typing.get_origin(annotation) is tuple:
        return tuple(_annotated(part) is True for part in parts)
    return annotation is Big or (typing.get_origin(annotation) is list and parts == (Big,))


def varying_names(source: Source) -> set[str]:
    """The variables that live on the tapes: all but the parameters fixed when building."""
    parameters = source.signature.parameters.items()
    on_tapes = {
        name
        for name, parameter in parameters
        if parameter.annotation in (Word, Big, Block)
        or typing.get_origin(parameter.annotation) is list
    }
    return on_tapes.union(names_written(source.tree))
