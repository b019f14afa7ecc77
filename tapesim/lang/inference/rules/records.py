"""Records. Each operation on one calls a method of its class, which is written in the prelude."""

import dataclasses
import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from tapesim.lang.front import nodes
from tapesim.lang.inference.builder import Builder
from tapesim.lang.inference.calling import arguments, call_function
from tapesim.lang.inference.coercion import coerce, present
from tapesim.lang.inference.dispatch import decide, rule, test_rule
from tapesim.lang.inference.places import part_of
from tapesim.lang.inference.values import TypedValue, all_leaves
from tapesim.lang.ir.types import Record, Type
from tapesim.lang.prelude.marks import records

_OPERATORS = (
    *(operator.getitem, operator.setitem, operator.delitem, operator.add, operator.sub),
    *(operator.mul, operator.and_, operator.or_, operator.xor, len),
)
_COMPARISONS = operator.eq, operator.lt, operator.le, operator.gt, operator.ge


def _is_record(first: Type, *_: Type) -> bool:
    return isinstance(first, Record)


def _kind(owner: TypedValue) -> type:
    assert isinstance(owner.type, Record)
    return owner.type.kind


def _call(
    name: str, b: Builder, owner: TypedValue, /, *given: TypedValue, **keywords: TypedValue
) -> TypedValue:
    owner = present(b, owner)
    if not (method := vars(_kind(owner)).get(name)):
        kind = _kind(owner).__name__.lower()
        public = ", ".join(each for each in vars(_kind(owner)) if not each.startswith(("_", "new")))
        b.refuse(f"a {kind}'s {name} is not in the language", f"A {kind} has {public}.")
    return call_function(b, method, owner, *given, **keywords)


@rule(nodes.Method, when=_is_record)
def _method(b: Builder, node: nodes.Method, owner: TypedValue, *values: TypedValue) -> TypedValue:
    given, keywords = arguments(b, values, node.tags)
    return _call(node.name, b, owner, *given, **keywords)


@rule(nodes.Attribute, when=_is_record)
def _field(b: Builder, node: nodes.Attribute, owner: TypedValue) -> TypedValue:
    owner = present(b, owner)
    names = [field.name for field in dataclasses.fields(_kind(owner))]
    if not b.generic.prelude:
        b.refuse(f"`.{node.name}` can only be called here", "Write a lambda that calls it.")
    return part_of(b, owner, names.index(node.name))


def _construct(kind: type, b: Builder, /, *fields: TypedValue) -> TypedValue:
    stored = [coerce(b, each, b.on_tape(each.type)) for each in fields]
    return TypedValue(Record(tuple(each.type for each in stored), kind), all_leaves(stored))


def _new(kind: Any, b: Builder, /, *given: TypedValue, **keywords: TypedValue) -> TypedValue:
    return call_function(b, kind.new, *given, **keywords)


def _test(name: str, b: Builder, /, *given: Any) -> None:
    *values, yes, no = given
    decide(b, bool, [_call(name, b, *values)], yes, no)


@test_rule(nodes.Form.IS_IN, when=lambda _, container: isinstance(container, Record))
def _member(b: Builder, x: TypedValue, container: TypedValue, yes: str, no: str) -> None:
    _test("__contains__", b, container, x, yes, no)


def _special(action: Callable[..., Any]) -> str:
    return f"__{action.__name__.rstrip('_')}__"


for _action in _OPERATORS:
    rule(_action, when=_is_record)(partial(_call, _special(_action)))
for _action in _COMPARISONS:
    test_rule(_action, when=_is_record)(partial(_test, _special(_action)))
rule(nodes.Form.ITEMS, when=_is_record)(partial(_call, "__iter__"))
test_rule(bool, when=_is_record)(partial(_test, "__len__"))
for _class, _record in records().items():
    rule(_record, folds=False)(partial(_construct, _record))
    rule(_class, folds=False)(partial(_new, _record))
