"""The words of a routine: tapes, what a head can do, and `step`."""

import functools
from collections.abc import Sequence
from contextvars import ContextVar
from typing import Any, Protocol

import attrs

from tapesim.machine.errors import CompileError
from tapesim.machine.symbols import Symbol

BLANK = Symbol.BLANK
ZERO = Symbol.ZERO
ONE = Symbol.ONE
COMMA = Symbol.COMMA
SEMICOLON = Symbol.SEMICOLON
HASH = Symbol.HASH
BAR = Symbol.BAR
MARKED_ZERO = Symbol.MARKED_ZERO
MARKED_ONE = Symbol.MARKED_ONE
DIGITS = (ZERO, ONE)

SYMBOLS = tuple(Symbol)
INDEX = {symbol: index for index, symbol in enumerate(SYMBOLS)}


class Heads(Protocol):
    """What a running routine talks to: the compiler, or tapes kept by Python."""

    def reads(self, tape: int, symbols: Sequence[Symbol]) -> bool: ...
    def symbol(self, tape: int) -> Symbol: ...
    def step(self, actions: list["Action"]) -> None: ...
    def call(self, routine: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any: ...


current_heads: ContextVar[Heads | None] = ContextVar("current_heads", default=None)


def _no_heads() -> Heads:
    raise CompileError("tapes and step() work only inside a @routine")


@attrs.frozen
class Action:
    """What one head does in one step: it writes first, then moves."""

    tape: int
    written: Symbol | None = None
    moved: int = 0

    def move(self, by: int) -> "Action":
        """Move by -1, 0 or +1."""
        if by not in (-1, 0, 1) or self.moved:
            raise ValueError("a head moves by one cell at most in a step")
        return _action(self.tape, self.written, int(by))

    def left(self) -> "Action":
        return self.move(-1)

    def right(self) -> "Action":
        return self.move(1)


_action = functools.cache(Action)
_tapes: dict[int, "Tape"] = {}


@attrs.frozen(eq=False, init=False)
class Tape:
    """A tape with its head. A routine gets them as arguments. There is one object an index."""

    index: int

    def __new__(cls, index: int) -> "Tape":
        if index not in _tapes:
            if not isinstance(index, int) or index < 0:
                raise ValueError(f"tapes are numbered from 0, so there is no tape {index!r}")
            _tapes[index] = object.__new__(cls)
            object.__setattr__(_tapes[index], "index", int(index))
        return _tapes[index]

    def __reduce__(self) -> tuple[type["Tape"], tuple[int]]:
        return Tape, (self.index,)

    def reads(self, *symbols: Symbol) -> bool:
        """Whether one of `symbols` is under the head."""
        for symbol in symbols:
            if type(symbol) is not Symbol:
                raise TypeError(f"{symbol!r} is not a symbol such as ZERO, ONE or BLANK")
        return (current_heads.get() or _no_heads()).reads(self.index, symbols)

    @property
    def symbol(self) -> Symbol:
        """The symbol under the head."""
        return (current_heads.get() or _no_heads()).symbol(self.index)

    @property
    def bit(self) -> int:
        """1 if `ONE` is under the head, and 0 for any other symbol."""
        return int((current_heads.get() or _no_heads()).reads(self.index, (ONE,)))

    def write(self, symbol: Symbol | int) -> Action:
        """Write a symbol, or the digit 0 or 1."""
        if not isinstance(symbol, Symbol):
            if symbol not in (0, 1):
                raise ValueError(f"a cell holds a symbol or one binary digit, not {symbol!r}")
            symbol = DIGITS[symbol]
        return _action(self.index, symbol, 0)

    def erase(self) -> Action:
        return _action(self.index, BLANK, 0)

    def move(self, by: int) -> Action:
        """Move by -1, 0 or +1."""
        return _action(self.index, None, 0).move(by)

    def left(self) -> Action:
        return _action(self.index, None, -1)

    def right(self) -> Action:
        return _action(self.index, None, 1)


def step(*actions: Action | None) -> Any:
    """Take one step, in which all the given heads act at once. None stands for no action."""
    acting = {}
    for action in actions:
        if action is None:
            continue
        if not isinstance(action, Action):
            raise TypeError("step takes actions such as tape.right() or tape.write(ONE).left()")
        if action.tape in acting:
            raise ValueError("a head acts once in a step: write tape.write(ONE).right()")
        acting[action.tape] = action
    (current_heads.get() or _no_heads()).step([*acting.values()])
