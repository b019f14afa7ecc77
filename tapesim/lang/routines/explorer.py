"""Finds every state of a routine, by running it from step to step on all possible symbols.

A state is the stack of calls, with the variables that are still to be read.
"""

import ast
from collections.abc import Hashable
from functools import lru_cache
from typing import Any, NamedTuple

import attrs

from tapesim.lang import flow, graph
from tapesim.lang.flatten import LOOP_WITHOUT_STEP
from tapesim.lang.programs import Invocation
from tapesim.lang.routines.code import RoutineCode, code_of
from tapesim.lang.routines.finite import MAX_STATES, Census
from tapesim.lang.source import Source, error_at
from tapesim.lang.tapes import ANY_SYMBOL, Possible, StepRequest, Trial, Undecided, current_trial
from tapesim.machine.errors import CompileError
from tapesim.machine.table import Location, Origin


@attrs.frozen
class Fragment:
    """A routine's graph for given arguments, and the values that it can return."""

    entry: graph.Label
    results: tuple[Hashable, ...]


class _Frame(NamedTuple):
    code: RoutineCode
    line: int
    variables: tuple[tuple[str, Any], ...]

    @property
    def place(self) -> Location:
        return self.code.places[self.line]

    def at(self, line: int, variables: dict[str, Any] | None = None) -> "_Frame":
        """Moves on to `line`, and forgets what is not read from there on."""
        live = self.code.live[line]
        items = self.variables if variables is None else sorted(variables.items())
        return _Frame(self.code, line, tuple(item for item in items if item[0] in live))


_Stack = tuple[_Frame, ...]


@lru_cache(maxsize=8192)
def compile_routine(source: Source, variables: tuple[tuple[str, Any], ...]) -> Fragment:
    """`variables` gives each parameter's value."""
    return _Explorer().explore(_Frame(code_of(source), 0, ()).at(0, dict(variables)))


def bind(routine: Any, *arguments: Any, **keywords: Any) -> tuple[tuple[str, Any], ...]:
    bound = routine.source.signature.bind(*arguments, **keywords)
    bound.apply_defaults()
    return tuple(bound.arguments.items())


class _Explorer:
    def __init__(self) -> None:
        self.labels: dict[_Stack, graph.Label] = {}
        self.waiting: list[_Stack] = []
        self.results: dict[Hashable, None] = {}
        self.census = Census()

    def explore(self, first: _Frame) -> Fragment:
        entry = self.label((first,))
        trees: dict[graph.Node, graph.Node] = {}
        while self.waiting:
            # Depth first, so that a counter that runs away meets its limit soon.
            stack = self.waiting.pop()
            tree = self.until_step(stack, {}, frozenset())
            self.labels[stack].target = trees.setdefault(tree, tree)
        return Fragment(entry, tuple(self.results))

    def label(self, stack: _Stack) -> graph.Label:
        if stack not in self.labels:
            if len(self.labels) == MAX_STATES:
                raise self.census.too_many_states()
            self.labels[stack] = graph.Label(stack[-1].place)
            self.waiting.append(stack)
        return self.labels[stack]

    def until_step(self, stack: _Stack, possible: Possible, seen: frozenset[_Stack]) -> graph.Node:
        """Runs on from `stack`. `seen` has the loop heads passed since the last step."""
        while True:
            callers, frame = stack[:-1], stack[-1]
            instruction = frame.code.code[frame.line]
            if isinstance(instruction, flow.Jump):
                stack = (*callers, frame.at(instruction.to.index))
                if instruction.to.index <= frame.line:
                    if stack in seen:
                        raise error_at(frame.place, LOOP_WITHOUT_STEP, "Call step() in each round.")
                    seen |= {stack}
                continue
            if isinstance(instruction, flow.Loop):
                stack = (*callers, frame.at(frame.line + 1))
                continue
            if isinstance(instruction, flow.Announce):
                onward = self.until_step((*callers, frame.at(frame.line + 1)), possible, seen)
                return graph.Note(instruction.event, onward)
            if isinstance(instruction, flow.Fail):
                return graph.Fault(instruction.reason, _origin(stack))
            try:
                value = _evaluate(frame, possible)
            except Undecided as question:
                return self.both_ways(question, stack, possible, seen)
            if isinstance(value, Invocation):
                stack = (*callers, _suspended(frame), self.enter(value, stack))
            elif isinstance(value, StepRequest):
                if not isinstance(instruction, flow.Assign) or instruction.target:
                    raise error_at(frame.place, "step() has no value", "Give it a line of its own.")
                after = self.label((*callers, frame.at(frame.line + 1)))
                return graph.Step(value.actions, after, _origin(stack))
            else:
                if value is not None and isinstance(instruction, flow.Assign):
                    _require_target(instruction, frame)
                stack, events = self.deliver(value, stack)
                if events or not stack:
                    node = self.until_step(stack, possible, seen) if stack else graph.Exit(value)
                    for event in reversed(events):
                        node = graph.Note(event, node)
                    return node

    def both_ways(
        self, question: Undecided, stack: _Stack, possible: Possible, seen: frozenset[_Stack]
    ) -> graph.Node:
        tape, bit = question.tape, 1 << question.symbol
        yes, no = (
            self.until_step(stack, possible | {tape: left}, seen)
            for left in (bit, possible.get(tape, ANY_SYMBOL) & ~bit)
        )
        return yes if yes == no else graph.Test(tape, question.symbol, yes, no)

    def enter(self, call: Invocation, stack: _Stack) -> _Frame:
        code, place = code_of(call.routine.source), stack[-1].place
        if any(frame.code is code for frame in stack):
            raise error_at(
                place,
                f"the routine {call.routine.name} calls itself, which a finite control cannot do",
                "Use a loop, or make it a @procedure.",
            )
        try:
            variables = bind(call.routine, *call.arguments, **call.keywords)
        except TypeError as fault:
            raise error_at(place, f"wrong arguments for {call.routine.name}: {fault}") from None
        for name, value in variables:
            self.census.admit(f"{call.routine.name}'s {name}", value, place)
        return _Frame(code, 0, ()).at(0, dict(variables))

    def deliver(self, value: Any, stack: _Stack) -> tuple[_Stack, list[Any]]:
        """Finishes the instruction that produced `value`, and any that it returns to."""
        events: list[Any] = []
        while stack:
            stack, frame = stack[:-1], stack[-1]
            instruction = frame.code.code[frame.line]
            if isinstance(instruction, flow.Branch):
                target = instruction.yes if value else instruction.no
                return (*stack, frame.at(target.index)), events
            if isinstance(instruction, flow.Assign):
                variables = dict(frame.variables)
                for name, part in _unpack(instruction.target, value, frame):
                    self.census.admit(name, part, frame.place)
                    variables[name] = part
                return (*stack, frame.at(frame.line + 1, variables)), events
            assert isinstance(instruction, flow.Return)
            self.census.admit("the result", value, frame.place)
            events += instruction.leaving
        self.results[value] = None
        return (), events


def _origin(stack: _Stack) -> Origin:
    return tuple(frame.place for frame in stack)


def _suspended(frame: _Frame) -> _Frame:
    """A caller keeps only what it reads after the call, or the callee's states would multiply."""
    code = frame.code
    later = frozenset[str]().union(*(code.live[line] for line in code.successors(frame.line)))
    instruction = code.code[frame.line]
    if isinstance(instruction, flow.Assign) and isinstance(instruction.target, ast.Name):
        later -= {instruction.target.id}
    return _Frame(code, frame.line, tuple(item for item in frame.variables if item[0] in later))


def _require_target(instruction: flow.Assign, frame: _Frame) -> None:
    if instruction.target is None:
        raise error_at(frame.place, "this line does nothing", "Heads act only inside step(...).")


def _unpack(target: ast.expr | None, value: Any, frame: _Frame) -> list[tuple[str, Any]]:
    if isinstance(target, ast.Name):
        return [(target.id, value)]
    if not isinstance(target, ast.Tuple):
        return []
    names = [name.id for name in target.elts if isinstance(name, ast.Name)]
    if not isinstance(value, tuple) or len(value) != len(names):
        raise error_at(frame.place, f"expected {len(names)} values, not {value!r}")
    return list(zip(names, value, strict=True))


def _evaluate(frame: _Frame, possible: Possible) -> Any:
    names, function = frame.code.evaluator(frame.line)
    variables = dict(frame.variables)
    if unset := [name for name in names if name not in variables]:
        raise error_at(frame.place, f"`{unset[0]}` may have no value here", "Assign it first.")
    trial = Trial(possible)
    token = current_trial.set(trial)
    try:
        value = function(*[variables[name] for name in names])
    except Exception as fault:
        kind = "" if isinstance(fault, CompileError) else f"{type(fault).__name__}: "
        raise error_at(frame.place, f"{kind}{fault}") from None
    finally:
        current_trial.reset(token)
    if any(wanted is not value for wanted in trial.requests):
        raise error_at(
            frame.place,
            "a step or a call of a routine is buried in an expression or a plain function",
            "Give the call a line of its own, and mark a function that steps with @routine.",
        )
    return value
