"""The interpreter's main loop: `i64 f(ptr context)`, which returns why it stopped.

It calls a state's compiled code where there is any, and takes the steps that such code leaves to
it, which are rare rules, rules with events and the last before a limit.
"""

from tapesim.engines.native import context, tables
from tapesim.engines.native.interpreter.calls import run_compiled_code
from tapesim.engines.native.interpreter.events import charge_phase, observe
from tapesim.engines.native.interpreter.trees import find_rule
from tapesim.engines.native.ir import LlvmFunction

MAX_INTERPRETED = 1 << 17
"""After so many steps of its own it pauses, which gives Python the chance to compile them."""
_MAX_UNSPENT = 512
"""Compiled code stops short of its fuel, but by less than this."""
_OTHER_MOVES, _SAME_MOVES = -1, -2
"""In place of the last step's moves, when compiled code took it."""


class InterpreterFunction(LlvmFunction):
    def __init__(self) -> None:
        super().__init__("ptr noalias %context")
        self.state = self.variable(self.word(context.STATE))
        self.fuel = self.variable(self.word(context.FUEL))
        self.phase_began = self.variable(self.get(self.fuel))  # The fuel when last charged.
        self.interpreted = self.variable(0)
        self.last_moves = self.variable(_SAME_MOVES)
        self.sampling = self.variable(0)  # Steps left of the present sample.
        self.stop = {reason: self.label() for reason in context.REASONS}

        top = self.label()
        self.enter(top)
        self.call_compiled_code()
        for variable, end in ((self.fuel, 0), (self.interpreted, MAX_INTERPRETED)):
            self.leave_if(self.test("eq", self.get(variable), end), self.stop[context.PAUSED])
        rule = find_rule(self, self.get(self.state), self.stop)
        events = self.word(tables.EVENTS, rule)
        with self.when(self.test("ne", events, 0), (0, 1)):
            observe(self, self.pointer(events), self.stop, self.fuel, self.phase_began)
        effects = self.pointer(self.word(tables.EFFECTS, rule))
        self.count(rule, self.word(1, effects), events)
        self.fire(effects)
        self.set(self.state, self.word(tables.NEXT, rule))
        self.add(self.fuel, -1)
        self.jump(top)
        self.end()

    def call_compiled_code(self) -> None:
        entry = self.word(self.get(self.state), self.array(context.ENTRIES))
        free = self.test("eq", self.get(self.sampling), 0)
        with self.when(self.op("and", self.test("ne", entry, 0), free, "i1")):
            allowed = self.extreme("smin", self.get(self.fuel), self.word(context.UNTIL_SAMPLE))
            self.set_word(context.FUEL, allowed)
            run_compiled_code(self, entry, self.state)
            change = self.op("sub", self.word(context.FUEL), allowed)
            self.add(self.fuel, change)
            self.add_to_word(context.UNTIL_SAMPLE, change)
            idle = self.test("eq", change, 0)
            self.set(self.last_moves, self.select(idle, self.get(self.last_moves), _OTHER_MOVES))
            with self.when(self.test("slt", self.word(context.UNTIL_SAMPLE), _MAX_UNSPENT)):
                self.set_word(context.UNTIL_SAMPLE, context.SAMPLE_EVERY)
                self.set(self.sampling, context.SAMPLE_STEPS)
                self.set(self.last_moves, _SAME_MOVES)

    def count(self, rule: str, moves: str, events: str) -> None:
        """Update `Traffic`. A sampled step stands for many that compiled code took."""
        offset = self.op("sub", self.address(rule), self.word(context.RULES))
        number = self.op("udiv", offset, 8 * tables.RULE_WORDS)
        sampled = self.test("ne", self.get(self.sampling), 0)
        self.add(self.sampling, self.select(sampled, -1, 0))
        own = self.select(sampled, 0, 1)
        self.add(self.interpreted, own)
        avoidable = self.select(self.test("eq", events, 0), own, 0)
        self.add_to_word(self.get(self.state), avoidable, self.array(context.HEAT))

        weight = self.select(sampled, context.SAMPLE_EVERY // context.SAMPLE_STEPS, 1)
        self.add_to_word(number, weight, self.array(context.FIRED))
        last = self.get(self.last_moves)
        same = self.op("or", self.test("eq", last, moves), self.test("eq", last, _SAME_MOVES), "i1")
        self.add_to_word(number, self.select(same, 0, weight), self.array(context.MOVE_CHANGES))
        self.set(self.last_moves, moves)

        counts = self.word(context.RULE_COUNTS)
        with self.when(self.test("ne", counts, 0), (0, 1)):
            self.add_to_word(number, 1, self.pointer(counts))

    def fire(self, effects: str) -> None:
        with self.each(self.word(0, effects)) as index:
            head, write, move = self.fields(effects, index, 3, after=2)
            tape = self.offset("%context", head, "i64")
            here = self.word(context.HEAD, tape)
            cell = self.pointer(here)
            symbol = self.select(self.test("slt", write, 0), self.byte(cell), write)
            self.store(cell, self.let(f"trunc i64 {symbol} to i8"), "i8")
            there = self.op("add", here, move)
            self.set_word(context.HEAD, there, tape)
            self.push_word("umin", context.LOWEST, there, tape)
            self.push_word("umax", context.HIGHEST, there, tape)
            self.add_to_word(context.LEFTS, self.op("lshr", move, 63), tape)

    def end(self) -> None:
        outcome, finish = self.variable(), self.label()
        for reason, label in self.stop.items():
            self.begin(label)
            self.set(outcome, reason)
            self.jump(finish)
        self.begin(finish)
        charge_phase(self, self.fuel, self.phase_began)
        self.set_word(context.STATE, self.get(self.state))
        self.set_word(context.FUEL, self.get(self.fuel))
        self.set_word(context.INTERPRETED, self.get(self.interpreted))
        self.do(f"ret i64 {self.get(outcome)}")
