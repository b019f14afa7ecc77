"""Tapes that Python keeps, as arrays of characters."""

import math
from collections.abc import Sequence
from typing import Any

from tapesim.lang.python.work import Exhausted, current_budget
from tapesim.lang.tapes import BLANK, Action, current_heads
from tapesim.machine.symbols import Symbol

_SYMBOL = {ord(symbol.value): symbol for symbol in Symbol}
_CHARACTER = {symbol: character for character, symbol in _SYMBOL.items()}
BLANKS = BLANK.value.encode()


class Cells:
    """One tape. `head` is an index into `cells`, which grows at either end as it must."""

    __slots__ = ("cells", "head")

    def __init__(self, content: bytes = b"", head: int = 0) -> None:
        self.cells, self.head = bytearray(content or BLANKS), head

    def __repr__(self) -> str:
        text, head = self.cells.decode(), self.head
        return f"{text[:head].lstrip('_')}[{text[head]}]{text[head + 1 :].rstrip('_')}"


class _Tapes(dict[int, Cells]):
    def __missing__(self, index: int) -> Cells:
        return self.setdefault(index, Cells())


class PythonHeads:
    def __init__(self, tapes: Sequence[Cells]) -> None:
        self.tapes = _Tapes(enumerate(tapes))
        self.steps = 0
        self._max_steps = math.inf

    def run(self, routine: Any, arguments: Sequence[Any], keywords: dict[str, Any]) -> Any:
        budget = current_budget.get()
        self._max_steps = budget.left / budget.step_work if budget else math.inf
        token = current_heads.set(self)
        try:
            result = routine.function(*arguments, **keywords)
        finally:
            current_heads.reset(token)
        if budget:
            budget.spend(self.steps * budget.step_work)
        return result

    def reads(self, tape: int, symbols: Sequence[Symbol]) -> bool:
        own = self.tapes[tape]
        return _SYMBOL[own.cells[own.head]] in symbols

    def symbol(self, tape: int) -> Symbol:
        own = self.tapes[tape]
        return _SYMBOL[own.cells[own.head]]

    def step(self, actions: list[Action]) -> None:
        self.steps += 1
        if self.steps > self._max_steps:
            raise Exhausted
        for action in actions:
            own = self.tapes[action.tape]
            if action.written is not None:
                own.cells[own.head] = _CHARACTER[action.written]
            own.head += action.moved
            if own.head == len(own.cells):
                own.cells += BLANKS * 16
            elif own.head < 0:
                room = len(own.cells)
                own.cells[:0] = BLANKS * room
                own.head += room

    def call(self, routine: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        return routine.function(*arguments, **keywords)
