"""One run of one expression of a routine, with the compiler in place of the tapes.

A run cannot go on past a step or a call of a routine, since that leads to another state. So it
stops there. In the next state the expression is run again from its start, and a log supplies
what it learned before: the answers to its questions, and the results of its calls.
"""

import itertools
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Literal, NamedTuple, NoReturn, cast

from tapesim.lang.programs import Routine
from tapesim.lang.routines import expressions, flow
from tapesim.lang.routines.finite import MAX_LAZY_ITEMS, MAX_VALUES
from tapesim.lang.tapes import INDEX, SYMBOLS, Action, Tape, current_heads, step
from tapesim.machine.errors import CompileError
from tapesim.machine.symbols import Symbol

PossibleSymbols = dict[int, int]
"""For each tape asked about so far, a bit for each symbol that may be under its head."""
ANY_SYMBOL = (1 << len(SYMBOLS)) - 1


class RoutineRefusal(CompileError):
    """A problem and its advice. Whoever catches it knows the line."""

    def __init__(self, problem: str, advice: str) -> None:
        super().__init__(problem)
        self.advice = advice


class NestedCall(NamedTuple):
    routine: Routine
    arguments: tuple[Any, ...]
    keywords: dict[str, Any]


class Stopped(BaseException):
    """Ends a run. It is no Exception, so that a user's `except Exception` lets it pass."""


class _ReadsTape(BaseException):
    """A loop's items cannot be taken all at once."""


class Trial:
    def __init__(
        self,
        possible: PossibleSymbols,
        log: list[Any],
        call: tuple[Any, ...] = (),
        changing: str | None = None,
    ) -> None:
        self.past, self.call_made = log, call
        """The whole log, and the expression's function with its arguments."""
        self.possible = possible.copy()
        self.log = log[::-1]
        """What is still to be replayed, with the next entry last."""
        self.asked: list[tuple[int, int, bool]] = []
        """The questions since the log ran out: a tape, a symbol's index and the answer."""
        self.request: list[Action] | NestedCall | None = None
        """The step or the call at which the run stopped."""
        self.is_last = False
        """Whether the result of the request is the value of the whole expression."""
        self.uses = 0
        self.unread: list[_Earlier] = []
        self.changing = changing
        """For a loop's items: a variable that they may read, and that the loop assigns to."""
        self.taking: Literal["all", "one"] | None = None
        """How many of a loop's items are being taken."""

    def reads(self, tape: int, symbols: Sequence[Symbol]) -> bool:
        if self.request is not None:
            raise Stopped
        if self.taking == "all":
            raise _ReadsTape
        self.uses += 1
        for symbol in symbols:
            if self.log:
                answer = self.log.pop()
            else:
                # Where both answers are possible this run takes yes, and a later one takes no.
                index = INDEX[symbol]
                answer = self.possible.get(tape, ANY_SYMBOL) >> index & 1 == 1
                if answer:
                    self.possible[tape] = 1 << index
                self.asked.append((tape, index, answer))
            if answer:
                return True
        return False

    def symbol(self, tape: int) -> Symbol:
        for symbol in SYMBOLS:
            if self.reads(tape, (symbol,)):
                return symbol
        raise AssertionError("some symbol is under every head")

    def step(self, actions: list[Action]) -> None:
        self._wait_for(actions)

    def call(self, routine: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        return self._wait_for(NestedCall(routine, arguments, keywords))

    def _wait_for(self, request: list[Action] | NestedCall) -> Any:
        if self.taking == "all" or (self.taking and not self.log):
            _refuse_lazy("takes steps or calls a routine between the rounds")
        if self.request is None:
            self.uses += 1
            while self.unread:
                self.unread.pop().read()
            if self.log:
                self.is_last = False
                return self.log.pop()
            self.request = request
        raise Stopped


def _trial() -> Trial:
    return cast(Trial, current_heads.get())


class _Earlier:
    """The left side of `t.symbol == f(t)`. It is read in full only if f moves a head."""

    symbol: Symbol | None = None

    def __init__(self, tape: Tape) -> None:
        self.tape = tape
        _trial().unread.append(self)

    def read(self) -> None:
        self.symbol = self.tape.symbol

    def owner(self) -> Any:
        if self.symbol is not None:
            return self
        _trial().unread.remove(self)
        return self.tape


def _earlier(owner: object) -> object:
    return _Earlier(owner) if isinstance(owner, Tape) else owner


def _symbol_is(owner: Any, other: Any) -> Any:
    owner = owner.owner() if type(owner) is _Earlier else owner
    if type(owner) is Tape and (other is None or isinstance(other, Symbol | str | int)):
        return other is not None and owner.reads(cast(Symbol, other))
    return owner.symbol == other


def _symbol_in(owner: Any, others: Any) -> bool:
    owner = owner.owner() if type(owner) is _Earlier else owner
    if type(owner) is not Tape or not isinstance(others, tuple | list | set | frozenset | dict):
        return owner.symbol in others
    symbols = [other for other in others if other is not None]
    if isinstance(others, set | frozenset):
        symbols.sort(key=lambda symbol: INDEX.get(symbol, 0))  # A set's order differs by process.
    return owner.reads(*symbols)


def _same(a: object, b: object) -> bool:
    """The compiler keeps one of any two equal values, so `is` cannot tell them apart."""
    if a is not b and type(a) is type(b) and isinstance(a, _BY_VALUE) and a == b:
        raise RoutineRefusal(f"`is` cannot compare two equal {type(a).__name__}s here", "Use `==`.")
    return a is b


_BY_VALUE = (int, float, str, bytes, tuple, frozenset, range, Action)


def _last_call(function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
    _trial().is_last = function is step or isinstance(function, Routine)
    return function(*arguments, **keywords)


class LazyItems(NamedTuple):
    """The items still to come from a generator that reads tapes, each when its round begins.

    A state cannot hold a generator. So it is made anew, and given the answers that it had before.
    It serves the loop as a tuple of the items would.
    """

    call: tuple[Any, ...]
    log: tuple[Any, ...]
    taken: int = 0
    tapes: frozenset[int] = frozenset()
    """Those that it has read."""

    def __bool__(self) -> bool:
        return bool(self._next())

    def __getitem__(self, index: Any) -> Any:
        trial, [item] = _trial(), self._next()
        if index == 0:
            return item
        if self.taken == MAX_LAZY_ITEMS:
            _refuse_counter()
        log = (*self.log, *[answer for _, _, answer in trial.asked])
        tapes = self.tapes.union(tape for tape, _, _ in trial.asked)
        return LazyItems(self.call, log, self.taken + 1, tapes)

    def _next(self) -> list[object]:
        trial, (function, *arguments) = _trial(), self.call
        trial.log, trial.taking = list(self.log)[::-1], "one"
        return list(itertools.islice(function(*arguments), self.taken, self.taken + 1))


def _items_of(items: Iterable[object]) -> Iterable[object]:
    """Python takes each item when its round begins. Taking all at once must come to the same."""
    trial = _trial()
    if trial.taking:
        return items
    if isinstance(items, Iterator) and trial.changing:
        _refuse_lazy(f"reads `{trial.changing}`, which the loop changes")
    trial.taking = "all"
    try:
        found = tuple(itertools.islice(items, MAX_VALUES + 1))
    except _ReadsTape:
        return LazyItems(trial.call_made, (*trial.past, *[answer for _, _, answer in trial.asked]))
    if len(found) > MAX_VALUES:
        _refuse_counter()
    return found


def _refuse_counter() -> NoReturn:
    raise RoutineRefusal(
        "this loop's counter takes more values than a finite control can hold",
        "Use `while`, or count on a tape with tapesim.lib.repeat.",
    )


def _refuse_lazy(why: str) -> NoReturn:
    raise RoutineRefusal(
        f"this loop goes through a generator that {why}",
        "Put tuple(...) round it to take all its items first, or use `while`.",
    )


_OPERATORS: dict[str, Callable[[Any, Any], object]] = {
    "Add": operator.iadd,
    "Sub": operator.isub,
    "Mult": operator.imul,
    "MatMult": operator.imatmul,
    "Div": operator.itruediv,
    "FloorDiv": operator.ifloordiv,
    "Mod": operator.imod,
    "Pow": operator.ipow,
    "LShift": operator.ilshift,
    "RShift": operator.irshift,
    "BitAnd": operator.iand,
    "BitOr": operator.ior,
    "BitXor": operator.ixor,
}


def _in_place(operation: str, old: object, operand: object) -> object:
    return _OPERATORS[operation](old, operand)


HELPERS = {
    flow.ITEMS_OF: _items_of,
    flow.IN_PLACE: _in_place,
    expressions.LAST_CALL: _last_call,
    expressions.SYMBOL_IS: _symbol_is,
    expressions.SYMBOL_IN: _symbol_in,
    expressions.EARLIER: _earlier,
    expressions.SAME: _same,
}
