"""Hypothesis strategies for a program's parameters."""

import math
from functools import partial
from typing import Any, cast

from hypothesis import strategies as st

from tapesim.checking.domain import USUAL_SIZE, Domain
from tapesim.lang.boundary.containers import container_of
from tapesim.lang.ir.types import (
    BIG,
    BOOL,
    EXTENDED,
    STRING,
    WORD,
    Known,
    ListOf,
    Maybe,
    Record,
    TupleOf,
    Type,
    within,
)
from tapesim.notation.values import with_items
from tapesim.runs.arguments import Arguments

_SMALL = 20
_LONGEST_LIST = 12
_LONGEST_ROW = 4
_ALPHABETS = "ab", "01", "0123456789", "()[]", "abcxyzAZ 09-.,\né"


def arguments_in(domain: Domain) -> st.SearchStrategy[Arguments]:
    """By the parameters' types, and by the problem's own samples."""
    most, parameters = domain.max_size, domain.interface.parameters
    numbers = up_to(most) | up_to((1 << min(most, USUAL_SIZE)) - 1)
    parts = [_Shapes(numbers, domain.has_signs).of(each.type) for each in parameters]
    required = max((at for at, each in enumerate(parameters, 1) if not each.optional), default=0)
    counts = st.integers(required, len(parts))
    typed = counts.flatmap(lambda count: st.tuples(*parts[:count])).map(domain.admit)
    sampled = st.builds(domain.sample, up_to(most), st.integers(0, 2**16))
    return cast("st.SearchStrategy[Arguments]", (typed | sampled).filter(bool))


def up_to(most: int) -> st.SearchStrategy[int]:
    near_a_power = st.builds(
        lambda bits, offset: min((1 << bits) + offset, most),
        st.integers(0, most.bit_length()),
        st.integers(-1, 1),
    )
    return st.integers(0, min(most, _SMALL)) | st.integers(0, most) | near_a_power


def signed(sizes: st.SearchStrategy[int]) -> st.SearchStrategy[int]:
    return st.builds(lambda size, sign: sign * size, sizes, st.sampled_from([1, 1, -1]))


class _Shapes:
    def __init__(self, numbers: st.SearchStrategy[int], signs: bool) -> None:
        self._naturals = numbers
        self._integers = signed(numbers) if signs else numbers

    def of(self, type_: Type, longest: int = _LONGEST_LIST) -> st.SearchStrategy[Any]:
        if type_ == STRING:
            return st.one_of([st.text(each, max_size=longest) for each in _ALPHABETS])
        if container := container_of(type_):
            items = st.lists(self.of(container.item, _LONGEST_ROW), max_size=longest)
            return items.map(partial(with_items, container.empty))
        if type_ == EXTENDED:
            return self._integers | st.sampled_from([math.inf, -math.inf])
        match type_:
            case Known(value):
                return st.just(value)
            case Maybe(inner):
                return st.none() | self.of(inner, longest)
            case TupleOf(parts):
                return st.tuples(*(self.of(part, longest) for part in parts))
            case ListOf(item, frozen):
                return self._lists(item, longest).map(tuple if frozen else list)
        if type_ is BOOL:
            return st.booleans()
        return self._naturals if type_ in (WORD, BIG) else self._integers

    def _lists(self, item: Type, longest: int) -> st.SearchStrategy[list[Any]]:
        if not isinstance(item, ListOf) or item == STRING:
            lists = st.lists(self.of(item, _LONGEST_ROW), max_size=longest)
            return (
                lists
                if any(isinstance(each, Maybe | Record) for each in within(item))
                else lists | lists.map(sorted)
            )

        def table(rows: int, columns: int) -> st.SearchStrategy[list[Any]]:
            row = st.lists(self.of(item.item, _LONGEST_ROW), min_size=columns, max_size=columns)
            return st.lists(row.map(tuple if item.frozen else list), min_size=rows, max_size=rows)

        side = st.integers(0, _LONGEST_ROW)
        squares = side.flatmap(lambda n: table(n, n))
        tables = st.tuples(side, side).flatmap(lambda sides: table(*sides))
        return squares | tables | st.lists(self.of(item, _LONGEST_ROW), max_size=_LONGEST_ROW)
