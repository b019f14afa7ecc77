"""Reads an annotation as a type, with ANY for each part that it leaves open."""

import collections.abc
import types
import typing
from typing import Any

from tapesim.lang.ir.types import (
    ANY,
    BIG,
    BLOCK,
    BOOL,
    INT,
    NEVER,
    NONE,
    WORD,
    Either,
    Known,
    ListOf,
    Maybe,
    NumberType,
    TupleOf,
    Type,
    contains,
    on_tape,
)
from tapesim.lang.values import Big, Block, Word

_SIMPLE: dict[object, Type] = {Word: WORD, Big: BIG, Block: BLOCK, int: INT, bool: BOOL}
_SEQUENCES = (
    collections.abc.Sequence,
    collections.abc.MutableSequence,
    collections.abc.Iterable,
    collections.abc.Collection,
)


def read_annotation(annotation: Any) -> Type:
    """A class that no tape can hold, such as `float`, is given as `Known(float)`."""
    origin, arguments = typing.get_origin(annotation) or annotation, typing.get_args(annotation)
    if annotation is None or annotation is types.NoneType:
        return NONE
    if isinstance(annotation, type) and annotation in _SIMPLE:
        return _SIMPLE[annotation]
    if origin is list or origin in _SEQUENCES:
        return ListOf(read_annotation(arguments[0]) if arguments else ANY)
    if origin is tuple:
        if arguments and arguments[-1] is not ...:
            return TupleOf(tuple(map(read_annotation, arguments)))
        return ListOf(read_annotation(arguments[0]) if arguments else ANY, frozen=True)
    if origin is typing.Annotated or origin is typing.Final:
        return read_annotation(arguments[0]) if arguments else ANY
    if origin is typing.Union or origin is types.UnionType:
        choices = list(map(read_annotation, arguments))
        usable = [each for each in choices if not isinstance(each, Known)]
        if not usable:
            return next(each for each in choices if each != NONE)
        inner = usable[0] if len(usable) == 1 else ANY
        return Maybe(inner) if NONE in choices else inner
    if not isinstance(origin, type) or origin in (object, Any):
        return ANY
    abstract = getattr(origin, "_is_protocol", False) or origin.__module__ == "numbers"
    return ANY if abstract else Known(origin)


def is_binding(annotation: Type) -> bool:
    """Python ignores annotations, and so does the compiler, unless they name one of its types."""
    return contains(annotation, WORD, BIG, BLOCK)


def conform(type_: Type, annotation: Type) -> Type:
    """The type that a value takes where it is annotated. It may then prove not to fit."""
    if not is_binding(annotation):
        return _signed_where_said(type_, annotation)
    type_ = on_tape(type_, WORD)
    match annotation, type_:
        case Maybe(inner), Maybe() if type_.absent == NONE:
            return Maybe(conform(type_.inner, inner))
        case Maybe(inner), _:
            return type_ if type_ == NONE else conform(type_, inner)
        case ListOf(item), ListOf():
            return ListOf(conform(type_.item, item), type_.frozen)
        case ListOf(item), TupleOf(parts):
            return TupleOf(tuple(conform(part, item) for part in parts))
        case TupleOf(wanted), TupleOf(parts) if len(wanted) == len(parts):
            return TupleOf(tuple(map(conform, parts, wanted)))
        case TupleOf([only]), _:  # `-> tuple[Word]` may stand for `-> Word`
            return conform(type_, only)
    return _closed(annotation, NEVER if type_ is NEVER else INT)


def _signed_where_said(type_: Type, annotation: Type) -> Type:
    """A Word that is annotated as `int` may go below zero."""
    match annotation, type_:
        case NumberType.INT, NumberType.WORD | NumberType.BIG:
            return INT
        case NumberType.INT, Either():
            return Either(INT)
        case Maybe(inner), _:
            return _signed_where_said(type_, inner)
        case ListOf(item), ListOf():
            return ListOf(_signed_where_said(type_.item, item), type_.frozen)
        case TupleOf(wanted), TupleOf(parts) if len(wanted) == len(parts):
            return TupleOf(tuple(map(_signed_where_said, parts, wanted)))
    return type_


def _closed(annotation: Type, filler: Type) -> Type:
    if isinstance(annotation, ListOf):
        return ListOf(_closed(annotation.item, filler), annotation.frozen)
    if isinstance(annotation, TupleOf):
        return TupleOf(tuple(_closed(part, INT) for part in annotation.parts))
    return annotation if isinstance(annotation, NumberType) or annotation is BLOCK else filler
