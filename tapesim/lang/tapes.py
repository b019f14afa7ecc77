"""The words of a routine: tapes, what a head can do, and `step`."""

from contextvars import ContextVar
from typing import Any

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
Possible = dict[int, int]
"""For each tape asked about so far, a bit for each symbol that may be under its head."""
ANY_SYMBOL = (1 << len(SYMBOLS)) - 1


class Undecided(BaseException):
    """An expression asked about a symbol. The compiler then tries it with both answers."""

    def __init__(self, tape: int, symbol: int) -> None:
        self.tape, self.symbol = tape, symbol


@attrs.define
class Trial:
    """One evaluation of one expression of a routine."""

    possible: Possible
    requests: list[object] = attrs.Factory(list)
    """The steps and routine calls that it asked for."""


current_trial: ContextVar[Trial] = ContextVar("current_trial")


def _trial() -> Trial:
    try:
        return current_trial.get()
    except LookupError:
        raise CompileError(
            "tapes, steps and routines work only inside a @routine that is being compiled; "
            "run a machine with tapesim.run"
        ) from None


def request(wanted: object) -> Any:
    _trial().requests.append(wanted)
    return wanted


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
        return Action(self.tape, self.written, int(by))

    def left(self) -> "Action":
        return self.move(-1)

    def right(self) -> "Action":
        return self.move(1)


_tapes: dict[int, "Tape"] = {}


@attrs.frozen(eq=False, init=False)
class Tape:
    """A tape with its head. A routine gets them as arguments. There is one object an index."""

    index: int

    def __new__(cls, index: int) -> "Tape":
        if index not in _tapes:
            _tapes[index] = object.__new__(cls)
            object.__setattr__(_tapes[index], "index", index)
        return _tapes[index]

    def __reduce__(self) -> tuple[type["Tape"], tuple[int]]:
        return Tape, (self.index,)

    def reads(self, *symbols: Symbol) -> bool:
        """Whether one of `symbols` is under the head."""
        possible = _trial().possible.get(self.index, ANY_SYMBOL)
        for symbol in symbols:
            if not isinstance(symbol, Symbol):
                raise TypeError(f"{symbol!r} is not a symbol such as ZERO, ONE or BLANK")
            if possible == 1 << INDEX[symbol]:
                return True
            if possible >> INDEX[symbol] & 1:
                raise Undecided(self.index, INDEX[symbol])
        return False

    @property
    def symbol(self) -> Symbol:
        """The symbol under the head."""
        return next(symbol for symbol in SYMBOLS if self.reads(symbol))

    @property
    def bit(self) -> int:
        """1 if `ONE` is under the head, and 0 for any other symbol."""
        return int(self.reads(ONE))

    def write(self, symbol: Symbol | int) -> Action:
        """Write a symbol, or the digit 0 or 1."""
        if not isinstance(symbol, Symbol):
            if symbol not in (0, 1):
                raise ValueError(f"a cell holds a symbol or one binary digit, not {symbol!r}")
            symbol = DIGITS[symbol]
        return Action(self.index, symbol)

    def erase(self) -> Action:
        return Action(self.index, BLANK)

    def move(self, by: int) -> Action:
        """Move by -1, 0 or +1."""
        return Action(self.index).move(by)

    def left(self) -> Action:
        return Action(self.index, None, -1)

    def right(self) -> Action:
        return Action(self.index, None, 1)


@attrs.frozen
class StepRequest:
    actions: tuple[tuple[int, int | None, int], ...]


def step(*actions: Action | None) -> Any:
    """Take one step, in which all the given heads act at once. None stands for no action."""
    changes = []
    acted = set()
    for action in actions:
        if action is None:
            continue
        if not isinstance(action, Action):
            raise TypeError("step takes actions such as tape.right() or tape.write(ONE).left()")
        if action.tape in acted:
            raise ValueError("a head acts once in a step: write tape.write(ONE).right()")
        acted.add(action.tape)
        written = None if action.written is None else INDEX[action.written]
        if written is not None or action.moved:
            changes.append((action.tape, written, action.moved))
    return request(StepRequest(tuple(sorted(changes))))
