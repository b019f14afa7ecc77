"""Runs a user's code while a machine is built, where that comes to the same as in Python.

Python would run an expression each time that the program reaches it. The compiler runs it once,
or several times in an order of its own. That is the same if its value depends neither on chance
nor on what was run before. So each call starts from the user's objects as they were, and what it
changes is taken back. It must give the same value with its own changes in place, as a memo does,
and with those of all the other calls. What goes on changing, such as a counter, must not be read.
"""

import copy
import os
from collections.abc import Callable, Iterator, Sized
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar, copy_context
from io import IOBase
from queue import Queue
from types import BuiltinFunctionType, FrameType, FunctionType, ModuleType
from typing import Any, NamedTuple, TypeVar

from tapesim.lang.host import chance
from tapesim.lang.host.anatomy import CACHE_WRAPPER, is_library, module_of
from tapesim.lang.host.digests import digest_by
from tapesim.lang.host.relevance import is_relevant_line, relevant_names
from tapesim.lang.host.source_text import Summary, summary_of
from tapesim.lang.host.streams import silenced
from tapesim.lang.host.walk import Parts, Walk
from tapesim.lang.host.watches import CONTENTS, State, Watch, watch_on_names, watches_on
from tapesim.lang.programs import Program, building, compiled
from tapesim.machine.errors import CompileError

_Result = TypeVar("_Result")

ADVICE = "Pass what varies as an input, and keep what changes in a variable of the program."

_SEEDING = {"seed", "default_rng", "RandomState", "Generator"}
_TRIES = 24
"""Of a call in which a library draws, since only its answers show whether that matters."""


class ImpureError(CompileError):
    """Code that is run while the machine is built would not do the same as in Python."""


class _Outcome(NamedTuple):
    result: Any
    error: BaseException | None


class _Journal:
    """What the calls of one build did."""

    def __init__(self) -> None:
        self.calls: list[tuple[Survey, Callable[[], _Outcome], _Outcome]] = []
        self.changes: list[tuple[Survey, Watch, State]] = []
        self.restless: set[str] = set()
        """The names of what a call changes each time."""
        self.caches: set[object] = set()
        self.spared: list[Callable[[], object]] = []


_journal: ContextVar[_Journal] = ContextVar("journal")


def impurity(function: object) -> str | None:
    """For example, "`randrange` depends on chance". Runs nothing."""
    effect = chance.effect_of(function)
    return effect and f"`{getattr(function, '__name__', '')}` {effect}"


def evaluate(function: Callable[..., _Result], *arguments: object) -> _Result:
    """Calls the function with `print` silenced, or raises ImpureError."""
    survey = Survey()
    survey.add(function, "an object")
    survey.add(arguments, "an argument")
    return survey.call(lambda: function(*arguments))


def held_by(value: object) -> list[Any]:
    """All that is within it, and within the closures and defaults of the functions there."""
    return [part for _, part, _ in _ValueWalk(Survey()).over([("", value)])]


def has_changed_something() -> bool:
    """Whether a call of this build has, so that another build must make that call too."""
    return bool(_journal.get(_Journal()).changes)


def redo_if_something_changes(work: Callable[[], object]) -> None:
    """For work that a cache may spare this build: its calls could depend on the change."""
    _journal.get(_Journal()).spared.append(work)


@contextmanager
def independent_calls(program: Program) -> Iterator[None]:
    """Round a build. Refuses it if one part of the program depends on what another changes."""
    token = _journal.set(journal := _Journal())
    try:
        yield
        for work in journal.spared if journal.changes else ():
            work()
        if journal.changes and (name := _shared_name(journal)):
            problem = f"one part of this program changes `{name}`, and another depends on that"
            raise program.source.error(program.source.tree, problem, ADVICE)
    finally:
        _journal.reset(token)


def _shared_name(journal: _Journal) -> str | None:
    surveys = {survey for survey, _, _ in journal.calls}
    helpers = {function for survey in surveys for function in survey.functions}
    programs = {summary_of(each.function): each.source.namespace for each in compiled()}
    if restless := journal.restless & relevant_names(helpers | programs.keys()):
        return min(restless)
    for survey, watch, changes in journal.changes:
        # The compiler reads variables and containers for itself, with no call to repeat.
        readers, names = programs.keys() - survey.helpers, survey.names_of(watch, changes)
        read = relevant_names(readers)
        if CONTENTS not in changes:
            if isinstance(watch.holder, FunctionType | ModuleType) and names & read:
                return min(names & read)
        elif not isinstance(watch.holder, dict):
            named = [programs[each].get(name) for each in readers for name in read]
            if names & (read | survey.given) or any(x is watch.holder for x in held_by(named)):
                return min(names)
    expected = [survey.digest(outcome) for survey, _, outcome in journal.calls]
    with ExitStack() as undoing:
        for watch in [watch for survey in surveys for watch in survey.watches]:
            undoing.callback(watch.undo)
        names = set()
        for survey, watch, changes in journal.changes:
            watch.apply(changes)
            names |= survey.names_of(watch, changes)
        for (survey, run, _), digest in zip(journal.calls, expected, strict=True):
            if survey.digest(run()) != digest:
                return min(names & survey.names or names)
    return None


class Survey(Walk):
    """All that some values can reach. Routines and procedures are left to their compilers."""

    by_value = ()

    def __init__(self, within: Callable[..., Any] | None = None) -> None:
        """`within` is the routine, if the lambdas to come are its expressions."""
        super().__init__()
        self._within = within
        self.helpers: set[Summary] = set()
        self.functions = {summary_of(within)} if within else set()
        self.watches: list[Watch] = []
        self._names: dict[int, set[str]] = {}
        """By an object's id, the names by which it was reached."""
        self.given: set[str] = set()
        """The names of what was added."""
        self._spent: dict[str, str] = {}
        """The names of what cannot be put back as it was, and why."""
        self._caches: list[Any] = []
        self._draws = False

    def parts(self, value: Any) -> Parts:
        module = module_of(value if isinstance(value, type) else type(value))
        return (
            ({}, ())
            if module.startswith("tapesim.") and is_library(module)
            else super().parts(value)
        )

    def add(self, root: object, root_name: str) -> None:
        self.given.add(root_name)
        was_outside = self.leads_outside
        for name, value, parts in self.over([(root_name, root)]):
            if id(value) in self.seen:
                self._names.setdefault(id(value), set()).add(name := name.lstrip("."))
            if parts is None:
                continue
            if parts != ({}, ()) or not module_of(value).startswith("tapesim."):
                self.watches += watches_on(value, self.names)
            if isinstance(value, FunctionType) and not is_library(module_of(value)):
                if value is not root or not self._within or value.__name__ != "<lambda>":
                    self.helpers.add(summary_of(value))
            elif isinstance(value, IOBase) and "seek" in self.names:
                continue
            elif isinstance(value, Iterator | Queue):
                what = "a queue" if isinstance(value, Queue) else "an iterator"
                self._spent[name] = f"is {what}, which changes as it is read"
            elif module_of(value).startswith("numpy.random"):
                self._spent[name] = chance.CHANCE
            elif isinstance(value, BuiltinFunctionType):  # which a defaultdict, say, calls unseen
                self._draws |= chance.effect_of(value) == chance.CHANCE
            elif type(value) is CACHE_WRAPPER:
                self._caches.append(value)
                if value not in (cleared := _journal.get(_Journal()).caches):
                    cleared.add(value)
                    value.cache_clear()  # It may remember answers from before a constant changed.
        self.functions |= self.helpers
        if self.leads_outside and not was_outside:
            self.watches.append(watch_on_names(os.environ, os.environ, None))

    def names_of(self, watch: Watch, changes: State) -> set[str]:
        return self._names[id(watch.holder)] if CONTENTS in changes else set(changes)

    def call(self, function: Callable[[], _Result]) -> _Result:
        """Calls something that reaches no more than was added, or raises ImpureError."""
        self._refuse_spent()
        context, journal = copy_context(), _journal.get(_Journal())

        def run() -> _Outcome:
            return context.run(self._run, function)

        try:
            outcome = run()
            if self.leads_outside or self._changes():
                outcome = self._confirmed(run, outcome, journal)
        finally:
            self._undo()
        if self.watches:
            journal.calls.append((self, run, outcome))
        if outcome.error:
            raise outcome.error
        result: _Result = outcome.result
        return result

    def digest(self, value: object) -> str:
        return digest_by(_ValueWalk(self), [value])

    def _refuse_spent(self) -> None:
        if "random" in self.names and any(each.__name__ == "numpy" for each, _ in self._modules):
            self._spent["random"] = chance.CHANCE  # NumPy loads it only when it is asked for.
        for name, why in self._spent.items():
            if why == chance.CHANCE and not _SEEDING.isdisjoint(self.names):
                self._draws = True
            elif name in self._read():
                raise ImpureError(f"`{name}` {why}")

    def _read(self) -> set[str]:
        defaults = {f"a default of {each.code.co_name}" for each in self.functions}
        return relevant_names(self.functions) | self.given | defaults

    def _changes(self) -> list[tuple[Watch, State]]:
        return [(watch, changes) for watch in self.watches if (changes := watch.changes())]

    def _undo(self) -> None:
        for watch in self.watches:
            watch.undo()

    def _run(self, function: Callable[[], object]) -> _Outcome:
        faults: list[ImpureError] = []

        def report(caller: FrameType, name: str, effect: str) -> None:
            module = caller.f_globals.get("__name__", "")
            is_indirect = is_library(module) and not module.startswith("tapesim.")
            if is_indirect or (self._draws and name == "getrandbits"):  # as NumPy seeds itself
                self._draws |= effect == chance.CHANCE
            elif name == "input" or is_relevant_line(
                self.functions, caller.f_code.co_filename, caller.f_lineno
            ):
                faults.append(ImpureError(f"`{name}` {effect}"))
                raise faults[0]

        building.set(True)
        try:
            if self.leads_outside or "print" in self.names:
                with silenced(), chance.reported_to(report):
                    outcome = _Outcome(function(), None)
            else:
                outcome = _Outcome(function(), None)
        except (Exception, SystemExit) as error:
            outcome = _Outcome(None, error)
        return _Outcome(None, faults[0]) if faults else outcome  # even if the code caught it

    def _confirmed(
        self, run: Callable[[], _Outcome], first: _Outcome, journal: _Journal
    ) -> _Outcome:
        if isinstance(first.error, ImpureError):
            return first
        changed, walk = self._changes(), _ValueWalk(self)
        expected, states = digest_by(walk, [first]), self._digests(changed)
        if any(id(watch.holder) in walk.seen and CONTENTS in new for watch, new in changed):
            # Such as a table that is filled at its first use, and is about to be emptied.
            first = copy.deepcopy(first, walk.kept)
        is_same = self.digest(run()) == expected
        restless = {name for name, _ in states ^ self._digests(self._changes())}
        if read := restless & self._read():
            raise ImpureError(f"this changes `{min(read)}`")
        if not is_same:
            names = min(states)[0] if states else None
            raise ImpureError(
                f"this changes `{names}`" if names else "this is not the same each time"
            )
        # A memo would hide a draw from the second run.
        for _ in range(_TRIES if self._draws else bool(changed and self.leads_outside)):
            self._undo()
            for cache in self._caches:
                cache.cache_clear()
            if self.digest(run()) != expected:
                raise ImpureError(f"this {chance.CHANCE}")
        journal.restless |= restless
        journal.changes += [(self, watch, changes) for watch, changes in changed]
        return first

    def _digests(self, changed: list[tuple[Watch, State]]) -> set[tuple[str, str]]:
        return {
            (name, self.digest(value))
            for watch, changes in changed
            for key, value in changes.items()
            for name in self.names_of(watch, {key: value})
        }


class _ValueWalk(Walk):
    """Through what a call gave. Code, and objects that were there before, count as themselves."""

    def __init__(self, survey: Survey) -> None:
        super().__init__()
        self._old = survey.seen
        self.kept: dict[int, object] = {}

    def names_in(self, function: FunctionType) -> tuple[str, ...]:
        return ()

    def parts(self, value: Any) -> Parts:
        is_old = id(value) in self._old and not isinstance(value, Sized)
        if is_old or isinstance(value, Program | ModuleType):
            self.kept[id(value)] = value
            return {}, [id(value)]
        if isinstance(value, type):
            return {}, ()
        return super().parts(value)
