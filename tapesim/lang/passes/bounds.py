"""Finds a lower bound for each `int` at each point. For a list, it is that of its items."""

import math
from collections.abc import Iterable
from typing import Any

from tapesim.lang.ir.flow import changed_by, flow_forward
from tapesim.lang.ir.instructions import (
    Branch,
    Call,
    Const,
    Function,
    Instruction,
    Literal,
    Module,
    Op,
    Operand,
    Return,
    RoutineOp,
    Var,
)
from tapesim.lang.ir.opcodes import Test
from tapesim.lang.ir.operation import Aliasing, Range, Sort
from tapesim.lang.ir.types import INT, SHORT, NumberType, Type, contains

Bounds = dict[str, float]
UNBOUNDED = -math.inf
_LARGEST = 1 << 30
_STEPS = (2, 1, 0, -1)
"""Where paths meet, a bound that falls goes down to one of these, so that loops settle."""


def may_be_signed(type_: Type) -> bool:
    return contains(type_, INT, SHORT)


def low(bounds: Bounds, operand: Operand) -> float:
    if isinstance(operand, Const):
        return min(operand.value, _LARGEST) if operand.value > -_LARGEST else UNBOUNDED
    bound = bounds.get(operand.name, UNBOUNDED)
    return bound if may_be_signed(operand.type) else max(bound, 0)


def _lower(old: float | None, new: float) -> float:
    if old is not None and old <= new:
        return old
    return next((step for step in _STEPS if step <= new), UNBOUNDED)


def _merged(old: Bounds, new: Bounds) -> Bounds:
    return {name: _lower(bound, new[name]) for name, bound in old.items() if name in new}


def _range(bounds: Bounds, operand: Operand) -> Range:
    is_exact = isinstance(operand, Const) and abs(operand.value) < _LARGEST
    return Range(least := low(bounds, operand), least if is_exact else math.inf)


def numbers_in(value: Any) -> list[int]:
    return [value] if isinstance(value, int) else [n for part in value for n in numbers_in(part)]


def result_bounds(line: Op, bounds: Bounds) -> list[float]:
    if isinstance(line, Literal):
        return [low({}, Const(min(numbers_in(line.items), default=0)))]
    if line.operation.least:
        least = line.operation.least(*(_range(bounds, each) for each in line.operands))
        return [min(each, _LARGEST) for each in (least if isinstance(least, tuple) else [least])]
    is_new = line.operation.aliasing is Aliasing.NONE
    return [UNBOUNDED if is_new else low(bounds, line.operands[0])] * len(line.targets)


def _sides(line: Branch, bounds: Bounds) -> list[Bounds | None]:
    """What holds where the test is true, and where it is false."""
    x, y = (*line.operands, Const(0))[:2]
    if isinstance(x, Var) and not isinstance(x.type, NumberType):
        return [bounds, bounds]
    return [_given(bounds, each, x, y) for each in (line.test, line.test.opposite)]


def _given(bounds: Bounds, test: Test, x: Operand, y: Operand) -> Bounds | None:
    if test in (Test.LESS, Test.AT_MOST):
        return _given(bounds, test.mirrored, y, x)
    learnt = [(x, low(bounds, y) + (test is Test.GREATER))]
    if test is Test.EQUAL:
        learnt.append((y, low(bounds, x)))
    elif test in (Test.UNEQUAL, Test.TRUE):
        at_bound = isinstance(y, Const) and y.value == low(bounds, x)
        learnt = [(x, low(bounds, x) + 1)] if at_bound else []
    for operand, bound in learnt:
        if isinstance(operand, Const):
            if operand.value < bound:
                return None
        elif bound > low(bounds, operand):
            bounds = bounds | {operand.name: bound}
    return bounds


class LowerBounds:
    """Each function is looked at once for all its callers."""

    def __init__(self, module: Module) -> None:
        self.module = module
        self.before: dict[str, list[Bounds | None]] = {}
        """For each function with ints in it, what holds before each instruction."""
        self._given: dict[str, list[float]] = {}
        self._left: dict[str, list[float]] = {}
        """A function's results, and then its parameters as it leaves them."""
        self._callers: dict[str, dict[str, None]] = {each.name: {} for each in module}
        self._waiting: dict[str, None] = {}
        self._with_ints = {each.name for each in module if each.has_ints}
        for function in module:
            called = (line.function for line in function.code if isinstance(line, Call))
            if function.name not in self._with_ints:
                self._left[function.name] = [0] * len(function.results + function.parameters)
                for name in called:
                    self._call(name, [0] * len(module.functions[name].parameters))
        for name in module.roots:
            self._call(name, [UNBOUNDED] * len(module.functions[name].parameters))
        while self._waiting:
            self._look_at(module.functions[self._waiting.popitem()[0]])

    def _call(self, name: str, lows: list[float]) -> None:
        if name in self._with_ints and _lowered(self._given, name, lows):
            self._waiting[name] = None

    def _look_at(self, function: Function) -> None:
        def step(index: int, bounds: Bounds) -> Iterable[Bounds | None]:
            return self.after(function, function.code[index], bounds)

        names = (each.name for each in function.parameters)
        start = dict(zip(names, self._given[function.name], strict=True))
        self.before[function.name] = flow_forward(function.code, start, step, _merged)

    def after(self, function: Function, line: Instruction, bounds: Bounds) -> list[Bounds | None]:
        names = [each.name for each in line.targets]
        match line:
            case Branch():
                return _sides(line, bounds)
            case Return():
                lows = [low(bounds, each) for each in (*line.operands, *function.parameters)]
                if _lowered(self._left, function.name, lows):
                    self._waiting |= self._callers[function.name]
            case Call(_, name):
                self._callers[name][function.name] = None
                self._call(name, [low(bounds, each) for each in line.operands])
                if name not in self._left:
                    return [None]
                callee, left = self.module.functions[name], self._left[name]
                arguments = zip(line.operands, callee.parameters, left[len(names) :], strict=True)
                changed = {
                    each.name: min(bound, low(bounds, each))
                    for each, parameter, bound in arguments
                    if parameter.name in callee.changes and not isinstance(each, Const)
                }
                return [bounds | changed | dict(zip(names, left, strict=False))]
            case Op():
                added = line.operands_of(Sort.ITEM, Sort.LIST)
                added += [Const(0)] * isinstance(line, RoutineOp)
                changed = {
                    each.name: min(low(bounds, other) for other in (each, *added))
                    for each in changed_by(line)
                }
                results = result_bounds(line, bounds) if names else []
                return [bounds | changed | dict(zip(names, results, strict=False))]
        return [bounds]


def _lowered(table: dict[str, list[float]], name: str, lows: list[float]) -> bool:
    old = table.get(name)
    table[name] = [_lower(old[k] if old else None, each) for k, each in enumerate(lows)]
    return table[name] != old
