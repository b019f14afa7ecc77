"""Records. Each operation on one calls a method of its class, which is written in the prelude."""

import collections.abc
import dataclasses
import math
import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from tapesim.lang.front import nodes
from tapesim.lang.front.nodes import Form
from tapesim.lang.inference.branching import MIRRORED, by_case, equal_by_cases
from tapesim.lang.inference.builder import Builder
from tapesim.lang.inference.calling import arguments, call_function
from tapesim.lang.inference.coercion import LONGEST_TABLE, present, stored
from tapesim.lang.inference.dispatch import apply, decide, rule, test_rule
from tapesim.lang.inference.folding import attribute
from tapesim.lang.inference.places import part_of
from tapesim.lang.inference.values import TypedValue, all_leaves, known
from tapesim.lang.ir.instructions import Var
from tapesim.lang.ir.types import Known, Maybe, Record, Type, holds_a_list
from tapesim.lang.prelude import lists
from tapesim.lang.prelude.marks import CLASSES, PLACES, records

_ARITHMETIC = (
    *(operator.add, operator.sub, operator.mul, operator.truediv, operator.floordiv, operator.mod),
    *(operator.and_, operator.or_, operator.xor),
)
_OTHERS = (
    *(operator.getitem, operator.setitem, operator.delitem, operator.neg, len, abs),
    *(int, round, math.floor, math.ceil, math.trunc),
)


_MOST_COMPARED = 32
_SPOKEN = {
    **dict.fromkeys(("__getitem__", "__setitem__", "__delitem__"), "this use of an index"),
    **dict.fromkeys(("_slice", "_set_slice"), "this use of a slice"),
    **{
        f"__{r}{each.__name__.rstrip('_')}__": "this operator"
        for each in _ARITHMETIC
        for r in ("", "r")
    },
}


def _kind_of(type_: Type) -> Any:
    """A short constant range is a table, as a tuple is."""
    if not isinstance(type_, Known):
        return type_.kind if isinstance(type_, Record) else None
    is_table = isinstance(type_.value, range) and not type_.value[LONGEST_TABLE:]
    return type_.spelling.kind if type_.spelling and not is_table else None


def _is_record(*types: Type) -> bool:
    """Of the first operand. Python works out what is constant."""
    return bool(_kind_of(types[0])) and not all(isinstance(each, Known) for each in types)


def _second_is_record(first: Type, second: Type) -> bool:
    return _is_record(second, first) and not _kind_of(first)


def _call(
    name: str, b: Builder, owner: TypedValue, /, *given: TypedValue, **keywords: TypedValue
) -> TypedValue:
    owner = present(b, owner)
    kind = _kind_of(owner.type)
    method = next((vars(each)[name] for each in kind.__mro__[:-1] if name in vars(each)), None)
    if not callable(method):
        shown = CLASSES[kind].__name__
        public = [each for each in dir(kind) if each[0] != "_" and hasattr(CLASSES[kind], each)]
        listed = f"a {shown} does not take {_SPOKEN.get(name, name.strip('_'))} here"
        b.refuse(*getattr(kind, "REFUSAL", (listed, f"A {shown} has {', '.join(public)}.")))
    if method not in PLACES:
        return call_function(b, method, owner, *given, **keywords)
    owner = owner if owner.web and isinstance(owner.type, Record) else b.named(stored(b, owner))
    place = call_function(b, method, owner, *given, **keywords)
    assert owner.web
    entries = b.named(part_of(b, _as_set(b, b.current(owner.web)), 0))
    return part_of(b, b.named(apply(b, operator.getitem, entries, place)), PLACES[method])


def _as_set(b: Builder, owner: TypedValue) -> TypedValue:
    """It has been read already, so it is neither unset nor None."""
    while not isinstance(owner.type, Record):
        owner = owner.parts[1]._replace(web=owner.web)
    return owner


@rule(nodes.Method, when=lambda owner, *_: isinstance(owner, Record))
def _method(b: Builder, node: nodes.Method, owner: TypedValue, *values: TypedValue) -> TypedValue:
    given, keywords = arguments(b, values, node.tags)
    if node.name[0] == "_" and not b.generic.prelude and node is getattr(b.node, "action", None):
        b.refuse(f".{node.name}() is not in the language", "Use the operator or the built-in.")
    if (
        node.name == "sort"
        and holds_a_list(owner.type)
        and isinstance(v := b.node.operands[0], Var)
    ):
        b.define(v, _call("_sorted", b, owner, *given, **keywords))
        return known(None)
    return _call(node.name, b, owner, *given, **keywords)


@rule(nodes.Attribute, when=lambda owner: isinstance(owner, Record))
def _field(b: Builder, node: nodes.Attribute, owner: TypedValue) -> TypedValue:
    owner = present(b, owner)
    if not b.generic.prelude:
        return attribute(b, owner, node.name)
    names = [field.name for field in dataclasses.fields(_kind_of(owner.type))]
    return part_of(b, owner, names.index(node.name))


def _construct(kind: type, b: Builder, /, *fields: TypedValue) -> TypedValue:
    parts = [stored(b, each) for each in fields]
    return TypedValue(Record(tuple(each.type for each in parts), kind), all_leaves(parts))


def _new(kind: Any, b: Builder, /, *given: TypedValue, **keywords: TypedValue) -> TypedValue:
    return call_function(b, kind.new, *given, **keywords)


def _reflected(name: str, b: Builder, x: TypedValue, owner: TypedValue, /) -> TypedValue:
    return _call(name, b, owner, x)


def _compare(
    test: Callable[..., Any], b: Builder, x: TypedValue, y: TypedValue, yes: str, no: str
) -> None:
    if not equal_by_cases(b, test, x, y, yes, no):
        x, y, test = (x, y, test) if _kind_of(present(b, x).type) else (y, x, MIRRORED[test])
        decide(b, bool, [_call(_special(test), b, x, y)], yes, no)


@test_rule(bool, when=_is_record)
def _truth(b: Builder, value: TypedValue, yes: str, no: str) -> None:
    if isinstance(value.type, Maybe):
        by_case(b, value, lambda side: decide(b, bool, [side], yes, no))
    else:
        name = "__bool__" if hasattr(_kind_of(value.type), "__bool__") else "__len__"
        decide(b, bool, [_call(name, b, value)], yes, no)


def _is_searched(x: Type, container: Type) -> bool:
    """A few constants are compared one by one."""
    is_few = isinstance(container, Known) and isinstance(container.value, set | frozenset)
    return _is_record(container, x) and not (is_few and len(container.value) <= _MOST_COMPARED)  # type: ignore[union-attr]


@test_rule(Form.IS_IN, when=_is_searched)
def _member(b: Builder, x: TypedValue, container: TypedValue, yes: str, no: str) -> None:
    decide(b, bool, [_call("__contains__", b, container, x)], yes, no)


def _special(action: Callable[..., Any], prefix: str = "") -> str:
    return f"__{prefix}{action.__name__.rstrip('_')}__"


for _action in (*_ARITHMETIC, *_OTHERS):
    rule(_action, when=_is_record, first=True)(partial(_call, _special(_action)))
for _action in _ARITHMETIC:
    rule(_action, when=_second_is_record, first=True)(partial(_reflected, _special(_action, "r")))
for _action in MIRRORED:
    test_rule(_action, when=lambda x, y: _is_record(x, y) or _is_record(y, x), first=True)(
        partial(_compare, _action)
    )
rule(Form.ITEMS, when=_kind_of)(partial(_call, "__iter__"))
rule(Form.SLICE, when=_is_record)(partial(_call, "_slice"))
rule(lists.assign_slice, when=_is_record, folds=False)(partial(_call, "_set_slice"))
for _class, _record in records().items():
    rule(_record, folds=False)(partial(_construct, _record))
    if hasattr(_record, "new"):
        _is_fixed = issubclass(_class, collections.abc.Hashable)
        rule(_class, folds=_is_fixed)(partial(_new, _record))
