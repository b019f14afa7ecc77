"""Finds every state of a routine, by running it from step to step on all possible symbols.

A state is the stack of calls, with the variables that are still to be read.
"""

from collections.abc import Hashable
from functools import partial
from operator import mul
from typing import Any, NamedTuple

from tapesim.lang.host import generations
from tapesim.lang.host.keys import exact_key
from tapesim.lang.host.settings import exclusively
from tapesim.lang.routines import finite, flow, fragments
from tapesim.lang.routines.binding import Variables
from tapesim.lang.routines.binding import bind as bind
from tapesim.lang.routines.code import Line, RoutineCode
from tapesim.lang.routines.encoding import Fragment as Fragment
from tapesim.lang.routines.evaluation import (
    NONE,
    Calling,
    Case,
    Evaluator,
    Finished,
    Log,
    Stepping,
    Values,
)
from tapesim.lang.routines.trial import ANY_SYMBOL, LazyItems, PossibleSymbols
from tapesim.lang.source import Source, error_at
from tapesim.lang.table import graph
from tapesim.machine.table import Event, Location, Origin

_evaluator = generations.once_a_generation(Evaluator)
_compiled = generations.once_a_generation(dict[Hashable, Fragment])


def compile_routine(source: Source, variables: Variables) -> Fragment:
    """The routine's graph, for these values of its parameters."""
    try:
        key = source.function, *[exact_key(value) for _, value in variables]
    except TypeError:
        return _explore(source, variables)  # which says what is wrong with the value
    known = _compiled()
    if key not in known:
        known[key] = fragments.find(source.function, variables, partial(_explore, source))
    return known[key]


def _explore(source: Source, variables: Variables) -> Fragment:
    with exclusively():
        evaluator = _evaluator()
        code = evaluator.code_of(source)
        values = evaluator.arguments(code, variables, source.place(source.tree))
        return _Explorer(evaluator).explore(code, values)


class _Caller(NamedTuple):
    """A routine that waits for another."""

    context: "_Context"
    waits_at: int
    values: Values
    log: Log
    answers: tuple[bool, ...] | None


class _Context:
    """A routine together with all that wait for it. Equal ones are the same object."""

    def __init__(self, code: RoutineCode, caller: _Caller | None) -> None:
        self.code, self.caller = code, caller
        self.origins: dict[int, Origin] = {}
        """Of its instructions, by index."""
        self.origin: Origin = ()
        if caller:
            self.origin = (*caller.context.origin, caller.context.code.lines[caller.waits_at].place)


_State = tuple[_Context, int, Values, Log]
"""The index is that of the next instruction."""
_Known = tuple[tuple[int, int], ...]
"""Items of PossibleSymbols that still hold after a step."""


class _Explorer:
    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator
        self.labels: dict[tuple[_State, _Known], graph.LabelNode] = {}
        self.waiting: list[tuple[_State, _Known]] = []
        self.contexts: dict[tuple[RoutineCode, _Caller], _Context] = {}
        self.nodes: dict[tuple[Any, ...], graph.Node] = {}
        """Equal nodes are made once, so that states which behave alike become one."""
        self.origins: dict[Origin, Origin] = {}
        self.trees: dict[tuple[_State, _Known], graph.Node] = {}
        self.results: dict[Hashable, None] = {}
        self.census = finite.Census()
        self.cases = 0
        self.reread: set[int] = set()
        """The tapes that a loop's generator reads. While such a head rests, the state keeps what
        was seen under it, or else the generator's possible pasts would multiply in each round."""

    def explore(self, code: RoutineCode, values: Values) -> Fragment:
        entry = self.label(_Context(code, None), 0, values, (), ())
        while self.waiting:
            # Depth first, so that a counter that runs away meets its limit soon.
            state, known = self.waiting.pop()
            self.labels[state, known].target = self.tree(*state, known)
        return Fragment(entry, tuple(self.results))

    def tree(
        self, context: _Context, index: int, values: Values, log: Log, known: _Known
    ) -> graph.Node:
        """The steps of a loop mostly lead to a jump to its head, whose tree is found just once."""
        lines = context.code.lines
        if type(jump := lines[index].instruction) is flow.GoTo:
            index = jump.to.index
            if type(jump := lines[index].instruction) is flow.GoTo:
                index = jump.to.index
        state = context, index, values, log
        if (state, known) not in self.trees:
            self.cases = 0
            self.trees[state, known] = self.until_step(*state, dict(known), set(), None)
        return self.trees[state, known]

    def origin(self, context: _Context, index: int) -> Origin:
        """Equal ones are the same object."""
        origin = context.origins.get(index)
        if origin is None:
            origin = (*context.origin, context.code.lines[index].place)
            origin = context.origins[index] = self.origins.setdefault(origin, origin)
        return origin

    def label(
        self, context: _Context, index: int, values: Values, log: Log, known: _Known
    ) -> graph.LabelNode:
        line = context.code.lines[index]
        state = (context, index, tuple(map(mul, values, line.live)), log), known
        label = self.labels.get(state)
        if label is None:
            if len(self.labels) == finite.MAX_STATES:
                raise self.census.too_many_states(line.place)
            label = self.labels[state] = graph.LabelNode(line.place)
            self.waiting.append(state)
        return label

    def node(self, *recipe: Any) -> graph.Node:
        """`recipe` is a kind of node, and its fields."""
        node = self.nodes.get(recipe)
        if node is None:
            node = self.nodes[recipe] = recipe[0](*recipe[1:])
        return node

    def until_step(
        self,
        context: _Context,
        index: int,
        values: Values,
        log: Log,
        possible: PossibleSymbols,
        seen: set[object],
        case: Case | None,
    ) -> graph.Node:
        """Runs on from a state, or from a `case` of its instruction.

        `seen` has the loop heads passed since the last step.
        """
        events: list[Event] = []
        node: graph.Node | None = None
        while node is None:
            line = context.code.lines[index]
            instruction = line.instruction
            if type(instruction) is flow.GoTo:
                if instruction.to.index <= index:
                    head = context, index, tuple(map(mul, values, line.live))
                    if head in seen:
                        problem = "this loop can go round without taking a step"
                        raise error_at(line.place, problem, "Call step() in each round.")
                    seen.add(head)
                index = instruction.to.index
                continue
            if type(instruction) is flow.ScopeEvent:
                events.append(instruction.event)
                index += 1
                continue
            if case is None:
                key = tuple(map(mul, values, line.needs)), log
                case = line.cases.get(key) or line.cases.setdefault(key, Case())
            if case.outcome is None:
                case = self.decided(case, context.code, line, values, log, possible)
            outcome = case.outcome
            if outcome is None:
                node = self.both_ways(case, (context, index, values, log), possible, seen)
            elif type(outcome) is Stepping:
                known = self.still_known(possible, outcome) if self.reread else ()
                if outcome.answers is None:
                    after = self.label(context, index + 1, values, (), known)
                else:
                    log = (*log, (outcome.answers, NONE))
                    after = self.label(context, index, values, log, known)
                origin = self.origin(context, index)
                recipe = outcome.actions, after, id(origin)
                node = self.nodes.get(recipe)
                if node is None:
                    node = self.nodes[recipe] = graph.Step(outcome.actions, after, origin)
            elif type(outcome) is Calling:
                context = self.enter(outcome, context, index, values, log)
                index, values, log = 0, outcome.values, ()
            else:
                assert type(outcome) is Finished
                onward = self.finish(outcome, context, index, values, events)
                if isinstance(onward, tuple):
                    context, index, values, log = onward
                else:
                    node = onward
            case = None
        for event in reversed(events):
            node = self.node(graph.Note, event, node)
        return node

    def still_known(self, possible: PossibleSymbols, step: Stepping) -> _Known:
        resting = self.reread.difference(tape for tape, _, _ in step.actions)
        return tuple([(tape, possible[tape]) for tape in sorted(resting & possible.keys())])

    def decided(
        self,
        case: Case,
        code: RoutineCode,
        line: Line,
        values: Values,
        log: Log,
        possible: PossibleSymbols,
    ) -> Case:
        """The instruction's outcome, or its first question that could go either way."""
        while case.outcome is None:
            if case.tape < 0:
                root = line.cases[tuple(map(mul, values, line.needs)), log]
                self.evaluator.grow(root, code, line, values, log, possible)
                continue
            symbols, bit = possible.get(case.tape, ANY_SYMBOL), 1 << case.symbol
            if symbols == bit:
                case = case.yes
            elif symbols & bit:
                break
            else:
                case = case.no
        return case

    def both_ways(
        self, case: Case, state: _State, possible: PossibleSymbols, seen: set[object]
    ) -> graph.Node:
        self.cases += 1
        if self.cases > finite.MAX_CASES:
            raise finite.too_many_cases(state[0].code.lines[state[1]].place)
        tape, bit = case.tape, 1 << case.symbol
        yes = self.until_step(*state, {**possible, tape: bit}, seen.copy(), case.yes)
        others = possible.get(tape, ANY_SYMBOL) & ~bit
        no = self.until_step(*state, {**possible, tape: others}, seen, case.no)
        return yes if yes is no else self.node(graph.Test, tape, case.symbol, yes, no)

    def enter(
        self, call: Calling, context: _Context, index: int, values: Values, log: Log
    ) -> _Context:
        """A caller keeps only what it reads after the call, or the callee's states multiply."""
        line, callee = context.code.lines[index], call.callee
        kept, log = (line.live_in_call, ()) if call.answers is None else (line.live, log)
        caller = _Caller(context, index, tuple(map(mul, values, kept)), log, call.answers)
        entered = self.contexts.get((callee, caller))
        if entered is None:
            _refuse_recursion(callee, context, line.place)
            entered = self.contexts[callee, caller] = _Context(callee, caller)
        return entered

    def finish(
        self, outcome: Finished, context: _Context, index: int, values: Values, events: list[Event]
    ) -> _State | graph.Node:
        """Ends an instruction whose value is known, and any that it returns to."""
        while True:
            line, result = context.code.lines[index], outcome.result
            instruction = line.instruction
            if type(instruction) is flow.IfElse:
                return context, (instruction.yes if result else instruction.no).index, values, ()
            if type(instruction) is flow.Compute:
                if result:
                    values = self.assigned(context.code, index, values, result)
                return context, index + 1, values, ()
            if type(instruction) is flow.Abort:
                return self.node(graph.Fault, result, self.origin(context, index))
            assert type(instruction) is flow.Leave
            self.census.admit("the result", result, line.place)
            events += instruction.leaving
            if context.caller is None:
                self.results[self.evaluator.values[result]] = None
                return self.node(graph.Exit, self.evaluator.values[result])
            context, index, values, log, answers = context.caller
            if answers is not None:
                return context, index, values, (*log, (answers, result))
            outcome = self.evaluator.after_call(context.code.lines[index], result)

    def assigned(
        self, code: RoutineCode, index: int, values: Values, changes: list[tuple[str, int]]
    ) -> Values:
        line, new = code.lines[index], list(values)
        for name, number in changes:
            if new[code.slots[name]] != number:
                self.census.admit(name, number, line.place)
            new[code.slots[name]] = number
            if type(value := self.evaluator.values[number]) is LazyItems:
                self.reread |= value.tapes
        if code.captured and not code.captured.isdisjoint(line.writes):
            live = map(mul, new, code.lines[index + 1].live)
            held = code.captured_by([self.evaluator.values[number] for number in live])
            for name in sorted(held.intersection(line.writes)):
                raise error_at(
                    line.place,
                    f"`{name}` changes while a lambda that reads it is still in use",
                    f"Give the lambda a parameter, and pass it {name}.",
                )
        return tuple(new)


def _refuse_recursion(callee: RoutineCode, context: _Context | None, place: Location) -> None:
    while context:
        if context.code is callee:
            raise error_at(
                place,
                f"the routine {callee.source.name} calls itself, which a finite control cannot do",
                "Use a loop, or make it a @procedure.",
            )
        context = context.caller.context if context.caller else None
