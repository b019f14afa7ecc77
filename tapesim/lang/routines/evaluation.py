"""Finds what an instruction does, for each set of symbols that it could read, and remembers it.

Values are known by numbers, so that a state is a tuple of small integers. Number 0 is no value.
"""

import ast
import linecache
import traceback
from collections.abc import Callable, Hashable, Iterator
from functools import lru_cache, partial
from types import CodeType
from typing import Any, NamedTuple

from tapesim.lang.host.keys import exact_key
from tapesim.lang.host.purity import ADVICE, ImpureError
from tapesim.lang.host.source_text import definitions
from tapesim.lang.programs import Routine
from tapesim.lang.routines import finite, flow
from tapesim.lang.routines.binding import Variables, bind
from tapesim.lang.routines.code import Line, RoutineCode
from tapesim.lang.routines.trial import NestedCall, PossibleSymbols, RoutineRefusal, Stopped, Trial
from tapesim.lang.source import Source, error_at, names_written
from tapesim.lang.tapes import INDEX, Action, current_heads
from tapesim.machine.errors import CompileError
from tapesim.machine.table import Location

Values = tuple[int, ...]
"""The number of each variable's value."""
Log = tuple[tuple[tuple[bool, ...], int], ...]
"""For each step or call that an expression is past: the answers before it, and its result."""

NONE = 1
"""The number of None."""


class Stepping(NamedTuple):
    actions: tuple[tuple[int, int | None, int], ...]
    answers: tuple[bool, ...] | None
    """For the log. None if the instruction ends with this step."""


class Calling(NamedTuple):
    callee: RoutineCode
    values: Values
    answers: tuple[bool, ...] | None
    """For the log. None if the callee's result is the value of the whole expression."""


class Finished(NamedTuple):
    result: Any
    """By the kind of instruction: the values assigned, a truth, a value or a fault's reason."""


class Case:
    """A node of a decision tree: a question, an outcome, or neither if it is not yet explored."""

    __slots__ = ("no", "outcome", "symbol", "tape", "yes")
    symbol: int
    yes: "Case"
    no: "Case"

    def __init__(self) -> None:
        self.tape = -1
        self.outcome: Stepping | Calling | Finished | None = None


class Evaluator:
    """Serves for one build, during which nothing that a routine reads may change."""

    def __init__(self) -> None:
        self.values: list[Any] = [None, None]
        self._numbers: dict[Hashable, int] = {None: NONE}
        self._codes: dict[Callable[..., Any], RoutineCode] = {}

    def code_of(self, source: Source) -> RoutineCode:
        if source.function not in self._codes:
            self._codes[source.function] = RoutineCode(source)
        return self._codes[source.function]

    def number(self, value: object, name: str, place: Location) -> int:
        """`name` is the variable that is to hold the value."""
        try:
            key = exact_key(value)
            known = self._numbers.get(key)
        except TypeError:
            raise _cannot_hold(value, place) from None
        if known is None:
            if isinstance(value, Iterator):
                raise _cannot_hold(value, place)
            if finite.size_of(value) > finite.MAX_VALUES:
                raise finite.unbounded(name, place)
            known = self._numbers[key] = len(self.values)
            self.values.append(value)
        return known

    def arguments(self, code: RoutineCode, variables: Variables, place: Location) -> Values:
        numbers = [0] * len(code.slots)
        for name, value in variables:
            numbers[code.slots[name]] = self.number(value, f"{code.source.name}'s {name}", place)
        return tuple(numbers)

    def grow(
        self,
        root: Case,
        code: RoutineCode,
        line: Line,
        values: Values,
        log: Log,
        possible: PossibleSymbols,
    ) -> None:
        """Runs the expression once, on symbols that are `possible`, and adds that to its tree."""
        numbers = [values[code.slots[name]] for name in line.reads]
        if 0 in numbers:
            unset = line.reads[numbers.index(0)]
            raise error_at(line.place, f"`{unset}` may have no value here", "Assign it first.")
        given = [self.values[number] for number in numbers]
        past = [x for answers, n in log for x in (*answers, self.values[n])]
        line.survey.add(line.function, "this")
        for name, value in zip(line.reads, given, strict=True):
            line.survey.add(value, finite.describe(name).strip("`"))
        for value in past:
            line.survey.add(value, "a routine's result")
        changing = _changed_by_loop(code, line, given) if code.captured else None
        start = partial(Trial, possible, past, (line.function, *given), changing)
        trial, concluded = self._run(
            start, line, lambda: _conclude(line, line.function(*given), True)
        )
        case = root
        for tape, symbol, answer in trial.asked:
            if case.tape < 0:
                case.tape, case.symbol, case.yes, case.no = tape, symbol, Case(), Case()
            if case.outcome or (case.tape, case.symbol) != (tape, symbol):
                break
            case = case.yes if answer else case.no
        if case.outcome or case.tape >= 0:
            raise error_at(line.place, "this does not do the same each time", ADVICE)
        if trial.request is None:
            case.outcome = self._finished(line, concluded)
        else:
            case.outcome = self._stopped(trial, line, len(log))

    def after_call(self, line: Line, result: int) -> Finished:
        """What the instruction does with the result of the routine that it ends in."""
        if result not in line.cases:
            line.survey.add(value := self.values[result], "a routine's result")
            start = partial(Trial, {}, [])
            trial, concluded = self._run(start, line, lambda: _conclude(line, value, False))
            if trial.uses:
                raise error_at(line.place, "a routine's result cannot use the tapes by itself")
            line.cases[result] = self._finished(line, concluded)
        finished: Finished = line.cases[result]
        return finished

    def _run(
        self, start: Callable[[], Trial], line: Line, work: Callable[[], Any]
    ) -> tuple[Trial, Any]:
        def until_stopped() -> tuple[Trial, Any]:
            current_heads.set(trial := start())  # in the survey's own context
            try:
                return trial, work()
            except Stopped as stop:
                if isinstance(trial.request, NestedCall) and _passed_a_handler(stop):
                    raise RoutineRefusal(
                        "a plain function calls a routine and has a `try` or a `with`",
                        "A machine's fault cannot be caught: mark the function with @routine.",
                    ) from None
                return trial, None

        try:
            return line.survey.call(until_stopped)
        except ImpureError as fault:
            raise error_at(line.place, str(fault), ADVICE) from None
        except RoutineRefusal as fault:
            raise error_at(line.place, str(fault), fault.advice) from None
        except (Exception, SystemExit) as fault:
            kind = "" if isinstance(fault, CompileError) else f"{type(fault).__name__}: "
            raise error_at(line.place, f"{kind}{fault}") from None

    def _finished(self, line: Line, concluded: Any) -> Finished:
        if isinstance(line.instruction, flow.Compute):
            pairs = zip(line.writes, concluded, strict=True)
            return Finished([(name, self.number(part, name, line.place)) for name, part in pairs])
        if isinstance(line.instruction, flow.Leave):
            return Finished(self.number(concluded, "the result", line.place))
        return Finished(concluded)

    def _stopped(self, trial: Trial, line: Line, stops_before: int) -> Stepping | Calling:
        request = trial.request
        answers: tuple[bool, ...] | None = None
        if not (trial.is_last and (line.is_statement or isinstance(request, NestedCall))):
            answers = tuple([answer for _, _, answer in trial.asked])
            if stops_before == finite.MAX_STOPS:
                raise finite.too_many_stops(line.place)
        if isinstance(request, NestedCall):
            routine: Routine = request.routine
            callee = self.code_of(routine.source)
            try:
                variables = bind(routine, *request.arguments, **request.keywords)
            except TypeError as fault:
                problem = f"wrong arguments for {routine.name}: {fault}"
                raise error_at(line.place, problem) from None
            return Calling(callee, self.arguments(callee, variables, line.place), answers)
        actions = [
            (action.tape, None if action.written is None else INDEX[action.written], action.moved)
            for action in request or ()
            if action.moved or action.written is not None
        ]
        return Stepping(tuple(sorted(actions)), answers)


def _passed_a_handler(stop: Stopped) -> bool:
    """Whether a user's function on the way to the call could catch what the routine raises."""
    frames = [frame for frame, _ in traceback.walk_tb(stop.__traceback__)]
    return any(_has_handler(frame.f_code) for frame in frames[1:])


@lru_cache(maxsize=1024)
def _has_handler(code: CodeType) -> bool:
    if not code.co_exceptiontable or code.co_name.startswith("<"):  # such as a lambda
        return False
    tree = definitions("".join(linecache.getlines(code.co_filename))).get(code.co_firstlineno)
    return not tree or any(isinstance(x, ast.Try | ast.TryStar | ast.With) for x in ast.walk(tree))


def _conclude(line: Line, value: Any, is_own: bool) -> Any:
    """The part of finishing an instruction that may run a user's code, such as `__bool__`."""
    instruction = line.instruction
    if isinstance(instruction, flow.IfElse):
        return bool(value)
    if isinstance(instruction, flow.Abort):
        return " ".join((_reason(value) if instruction.raises else str(value)).splitlines())
    if isinstance(instruction, flow.Leave):
        return value
    if not line.is_statement:
        return line.unpack(value) if line.unpack else (value,)
    assert line.expression
    if is_own and (_is_undone(value) or not line.expression.has_call):
        raise RoutineRefusal("this line does nothing", "Heads act only inside step(...).")
    return ()


def _is_undone(value: object) -> bool:
    """Whether a value that is thrown away was surely meant to move a head."""
    if isinstance(value, tuple | list):
        return any(map(_is_undone, value))
    return isinstance(value, Action | Iterator) or callable(value)


def _reason(exception: Any) -> str:
    if isinstance(exception, type) and issubclass(exception, BaseException):
        exception = exception()
    if not isinstance(exception, BaseException):
        raise RoutineRefusal(
            f"`raise` takes an exception, not {exception!r}", "Write ValueError(...)."
        )
    return ": ".join(filter(None, (type(exception).__name__, str(exception))))


def _changed_by_loop(code: RoutineCode, line: Line, given: list[Any]) -> str | None:
    instruction = line.instruction
    if not (isinstance(instruction, flow.Compute) and instruction.loop and line.expression):
        return None
    loop, captured = instruction.loop, line.expression.captures | code.captured_by(given)
    changed = [name for part in (loop.target, *loop.body) for name in names_written(part)]
    return min(captured.intersection(changed), default=None)


def _cannot_hold(value: object, place: Location) -> CompileError:
    while isinstance(value, tuple):
        value = next(part for part in value if not _is_hashable(part))
    return error_at(
        place,
        f"a routine's variable cannot hold a {type(value).__name__}",
        "Use a tuple, or keep the data on a tape.",
    )


def _is_hashable(value: object) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return True
