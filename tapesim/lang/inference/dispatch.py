"""Finds the rule for an operation by the types of its operands.

Rules never import each other. One that needs another calls `apply` or `decide`.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from types import BuiltinFunctionType
from typing import Any, NamedTuple, TypeVar

from tapesim.lang.front.nodes import Action, Node, Payload, Question
from tapesim.lang.inference.builder import Builder
from tapesim.lang.inference.values import TypedValue
from tapesim.lang.ir.instructions import Instruction
from tapesim.lang.ir.types import NONE, Maybe, Type

_Function = TypeVar("_Function", bound=Callable[..., Any])
Guard = Callable[..., bool]
"""Takes the type of each operand, without the None that it may also hold."""


class Rule(NamedTuple):
    function: Callable[..., Any]
    when: Guard | None
    rank: int
    folds: bool


class Rules:
    def __init__(self) -> None:
        self._rules: dict[Hashable, list[Rule]] = defaultdict(list)

    def __call__(
        self, *actions: object, when: Guard | None = None, first: bool = False, folds: bool = True
    ) -> Callable[[_Function], _Function]:
        """Registers a rule. One with a guard goes before one without, and `first` before both.

        With `folds`, Python works out a call of the function on constants.
        """

        def register(function: _Function) -> _Function:
            for action in actions:
                rules = self._rules[_identity(action)]
                rules.append(Rule(function, when, 0 if first else 1 if when else 2, folds))
                rules.sort(key=lambda each: each.rank)
            return function

        return register

    def find(self, action: object, values: Sequence[TypedValue] = ()) -> Rule | None:
        for each in self._rules.get(_identity(action), ()):
            if each.when is None or (values and each.when(*[_bare(v.type) for v in values])):
                return each
        return None


def _identity(action: object) -> Hashable:
    """A program may call an object that has no hash. `dict.fromkeys` is new at each mention."""
    if isinstance(action, BuiltinFunctionType):
        return action
    return id(type(action) if isinstance(action, Payload) else action)


def _bare(type_: Type) -> Type:
    return _bare(type_.inner) if isinstance(type_, Maybe) else type_


rule = Rules()
"""For operations with a value: (builder, the payload if any, *operands) -> TypedValue."""
test_rule = Rules()
"""For tests: (builder, *operands, the label for yes, the label for no)."""
statement = Rules()
"""For instructions that read and assign variables themselves: (builder, instruction)."""


def apply(b: Builder, action: Action, /, *values: TypedValue) -> TypedValue:
    found = rule.find(action, values)
    assert found, action
    result: TypedValue = found.function(b, *[action] * isinstance(action, Payload), *values)
    return result


def decide(b: Builder, action: Action, values: Sequence[TypedValue], yes: str, no: str) -> None:
    found = test_rule.find(action, values)
    assert found, action
    found.function(b, *values, yes, no)


def infer(b: Builder, line: Instruction) -> None:
    if found := statement.find(line.action if isinstance(line, Node | Question) else type(line)):
        found.function(b, line)
    elif isinstance(line, Question):
        decide(b, line.action, b.operands(line), line.yes, line.no)
    else:
        assert isinstance(line, Node)
        result = apply(b, line.action, *b.operands(line))
        for target in line.targets:
            # A call whose result is never read may have been spared the making of it.
            if target.name in b.live_after or result.type != NONE:
                b.define(target, result)
