"""Strings, as far as they differ from tuples."""

import operator
import sys
from functools import reduce

from tapesim.lang import advice
from tapesim.lang.front import nodes
from tapesim.lang.front.nodes import Form
from tapesim.lang.inference.builder import Builder
from tapesim.lang.inference.calling import arguments, call_function
from tapesim.lang.inference.coercion import coerce, is_text, number, present, stored
from tapesim.lang.inference.dispatch import apply, decide, rule, test_rule
from tapesim.lang.inference.values import Refusal, TypedValue, known
from tapesim.lang.ir.instructions import Const
from tapesim.lang.ir.opcodes import Opcode, Test
from tapesim.lang.ir.types import CHAR, STRING, WORD, Known, ListOf, Maybe
from tapesim.lang.prelude import lists, primitives, strings


@rule(primitives.text_of)
def _text_of(b: Builder, characters: TypedValue) -> TypedValue:
    return TypedValue(STRING, coerce(b, characters, ListOf(CHAR)).leaves)


def _character(b: Builder, text: TypedValue) -> TypedValue:
    text = stored(b, present(b, text, "a string"))
    if not is_text(text.type):
        b.refuse(f"expected a string, not {text.type}", "Python would raise a TypeError here.")
    return text if text.type == CHAR else call_function(b, strings.only_character, text)


@rule(ord)
def _code(b: Builder, text: TypedValue, /) -> TypedValue:
    return b.op(Opcode.MOVE, b.literal, _character(b, text).only)


@rule(chr)
def _with_code(b: Builder, code: TypedValue, /) -> TypedValue:
    code = number(b, code)
    b.fault_if(Test.LESS, (code.only, Const(0)), "no character has this code", on=True)
    b.fault_if(
        Test.GREATER, (code.only, Const(sys.maxunicode)), "no character has this code", on=True
    )
    return TypedValue(CHAR, b.op(Opcode.MOVE, WORD, code.only).leaves)


@rule(int, when=lambda first, *_: is_text(first))
def _number(b: Builder, text: TypedValue, /, base: TypedValue | None = None) -> TypedValue:
    text = present(b, text, "a string")
    reader = strings.digit_in if text.type == CHAR and not base else strings.number_in
    return call_function(b, reader, text, base or known(10))


@rule(nodes.Method, when=lambda owner, *_: is_text(owner) and not isinstance(owner, Known))
def _method(b: Builder, node: nodes.Method, owner: TypedValue, *values: TypedValue) -> TypedValue:
    if node.name not in strings.METHODS:
        b.refuse(advice.TEXT[0], f"A string has {', '.join(strings.METHODS)}.")
    given, keywords = arguments(b, values, node.tags)
    return call_function(b, strings.METHODS[node.name], present(b, owner), *given, **keywords)


@test_rule(
    Form.IS_IN,
    when=lambda x, text: is_text(text) and not (isinstance(x, Known) and isinstance(text, Known)),
)
def _member(b: Builder, x: TypedValue, text: TypedValue, yes: str, no: str) -> None:
    x, text = stored(b, present(b, x, "a string")), present(b, text, "a string")
    if not is_text(x.type):
        b.refuse(f"expected a string, not {x.type}", "Python would raise a TypeError here.")
    search = lists.contains if x.type == CHAR else strings.contains
    decide(b, bool, [call_function(b, search, text, x)], yes, no)


@rule(operator.mod, when=lambda first, _: is_text(first), first=True)
def _template(b: Builder, text: TypedValue, values: TypedValue, /) -> TypedValue:
    b.refuse("`%` cannot format a string here", "Use an f-string, or str(...).")


@rule(Form.FORMAT)
def _formatted(b: Builder, message: TypedValue, *fields: TypedValue) -> TypedValue:
    """Each value is followed by its format."""
    pairs = zip(fields[::2], fields[1::2], strict=True)
    if any(isinstance(each.type, Maybe) for each in fields):
        return message
    try:
        parts = [apply(b, nodes.Invoke(), known(format), *pair) for pair in pairs]
    except Refusal:
        return message
    return reduce(lambda x, y: apply(b, operator.add, x, y), parts, known(""))
