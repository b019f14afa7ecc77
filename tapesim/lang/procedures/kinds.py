"""The kinds of value that a procedure can keep on a tape, as its annotations give them."""

import typing
from enum import Enum

from tapesim.lang.programs import Procedure
from tapesim.lang.runtime.stacks import BLOCK, LIST, NUMBER, Shape
from tapesim.lang.values import Big, Block, Word


class Kind(Enum):
    WORD = "Word"
    BIG = "Big"
    WORDS = "list[Word]"
    BIGS = "list[Big]"
    BLOCK = "Block"

    @property
    def is_number(self) -> bool:
        return self in (Kind.WORD, Kind.BIG)

    @property
    def is_list(self) -> bool:
        return self in (Kind.WORDS, Kind.BIGS)

    @property
    def shape(self) -> Shape:
        return NUMBER if self.is_number else LIST if self.is_list else BLOCK

    @property
    def item(self) -> "Kind":
        return Kind.WORD if self is Kind.WORDS else Kind.BIG

    def holds(self, other: "Kind") -> bool:
        """Whether `other` becomes this kind unasked. Nothing long slips into the frame."""
        return self is other or (self, other) in ((Kind.BIG, Kind.WORD), (Kind.BIGS, Kind.WORDS))


_ANNOTATIONS: list[tuple[object, Kind]] = [
    (Word, Kind.WORD),
    (Big, Kind.BIG),
    (list[Word], Kind.WORDS),
    (list[Big], Kind.BIGS),
    (Block, Kind.BLOCK),
]


def kind_of(annotation: object) -> Kind | None:
    """None for any other type, whose values are fixed when the machine is built."""
    return next((kind for known, kind in _ANNOTATIONS if known == annotation), None)


def _result_kinds(annotation: object) -> tuple[Kind, ...] | None:
    """What a return annotation promises, or None if it is no such promise."""
    if annotation is None:
        return ()
    parts = typing.get_args(annotation) if typing.get_origin(annotation) is tuple else [annotation]
    kinds = [Kind.WORD if part is bool else kind_of(part) for part in parts]
    return None if None in kinds else tuple(kind for kind in kinds if kind)


def parameter_kinds(procedure: Procedure) -> dict[str, Kind | None]:
    """None marks a parameter that is fixed when the machine is built."""
    source = procedure.source
    for name, parameter in source.signature.parameters.items():
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            raise source.error(source.tree, "a procedure has a fixed number of parameters")
        if parameter.annotation is parameter.empty:
            raise source.error(
                source.tree, f"`{name}` has no type", "Annotate it: Word, Big, list[Word] or so."
            )
    return {name: kind_of(each.annotation) for name, each in source.signature.parameters.items()}


def promised_kinds(procedure: Procedure) -> tuple[Kind, ...]:
    source = procedure.source
    kinds = _result_kinds(source.signature.return_annotation)
    if kinds is None:
        raise source.error(
            source.tree,
            f"{procedure.name} does not say what it returns",
            "Annotate it with Word, Big, bool, list[Word], list[Big], Block, a tuple or None.",
        )
    return kinds
