"""The interpreter's main loop: `i64 f(ptr context)`, which returns why it stopped.

It calls a state's compiled code where there is any, and else a rule's kernel. It takes the other
steps itself, and always those of rules with events and the last before a limit.

Now and then it takes a short stretch of steps with no help, as a sample of what the others do.
"""

from tapesim.engines.native import context, step_records, tables
from tapesim.engines.native.interpreter import heads
from tapesim.engines.native.interpreter.calls import run_compiled_code, run_kernel
from tapesim.engines.native.interpreter.events import charge_phase, observe
from tapesim.engines.native.interpreter.search import find_rule, list_at, rule_record, step_record
from tapesim.engines.native.ir import WIDTH, LlvmFunction, LlvmValue

MAX_HEAT = 1 << 17
"""After so many steps of its own it pauses, which gives Python the chance to compile them."""
_MAX_UNSPENT = 512
"""Compiled code stops short of its fuel, but by less than this."""
_KERNEL_CALL = 2
"""Calling a kernel takes as long as so many steps."""
_OTHER_MOVES, _NO_STEP = -1, -2
"""In place of the last step's moves, when other code took it, or it is not known."""


class InterpreterFunction(LlvmFunction):
    def __init__(self) -> None:
        super().__init__("ptr noalias %context")
        self.state, self.case = self.variable(self.word(context.STATE)), self.variable(kind="ptr")
        self.fuel = self.variable(self.word(context.FUEL))
        self.phase_began = self.variable(self.get(self.fuel))  # The fuel when last charged.
        self.last_moves = self.variable(_NO_STEP)
        self.in_sample = self.variable(0)
        until_sample = self.word(context.UNTIL_SAMPLE)
        # The fuel at which a sample begins or ends.
        self.change = self.variable(self.op("sub", self.get(self.fuel), until_sample))
        # The heat of this call is counted as the steps that it took, less those that add none.
        self.set_word(context.INTERPRETED, self.get(self.fuel))
        self.stop = {reason: self.label() for reason in context.REASONS}
        self.arrive, self.top = self.label(), self.label()

        self.enter(self.arrive)
        self.call_compiled_code()
        self.find_case(heads.read_case(self, step_record(self, self.of_state(context.READERS))))
        self.enter(self.top)
        self.leave_if(self.test("eq", self.get(self.fuel), 0), self.stop[context.PAUSED])
        with self.when(self.test("sle", self.get(self.fuel), self.get(self.change)), (0, 1)):
            self.begin_or_end_sample()
        self.step()
        self.end()

    def step(self) -> None:
        state, case = self.get(self.state), self.get(self.case)
        number, step = find_rule(self, state, case, self.stop[context.HALTED])
        rule, moves = (
            rule_record(self, number),
            self.word(0, self.offset(step, step_records.ALL_MOVES)),
        )
        loop = self.word(number, self.array(context.LOOPS))
        events, counts = self.word(tables.EVENTS, rule), self.word(context.RULE_COUNTS)
        unusual = self.op("or", self.op("or", loop, events), self.op("or", counts, self.sampling()))
        with self.when(self.test("ne", unusual, 0), (1, 8)):
            self.call_kernel(loop, step)
            with self.when(self.test("ne", events, 0), (0, 1)):
                observe(self, list_at(self, events), self.stop, self.fuel, self.phase_began)
            with self.when(self.test("ne", counts, 0), (0, 1)):
                self.add_to_word(number, 1, self.pointer(counts))
            with self.when(self.test("ne", self.sampling(), 0)):
                self.count(number, moves, self.word(number, self.array(context.UNSEEN)))
            with self.when(self.test("ne", self.op("or", events, self.sampling()), 0)):
                self.add_heat(-1)
                self.add_to_word(context.INTERPRETED, -1)
        self.add_heat(1)
        self.count(number, moves, 1)
        self.set(self.last_moves, moves)
        self.set(self.state, self.word(tables.NEXT, rule))
        self.find_case(heads.take_step(self, step))
        self.add(self.fuel, -1)
        self.branch(
            self.test("ne", self.of_state(context.ENTRIES), 0), self.arrive, self.top, (1, 20)
        )

    def sampling(self) -> str:
        return self.get(self.in_sample)

    def of_state(self, words: int) -> str:
        return self.word(self.get(self.state), self.array(words))

    def find_case(self, number: str) -> None:
        first = self.offset(self.array(context.CASES), self.of_state(context.FIRST_CASES), "i64")
        self.set(self.case, self.offset(first, number, "i64"))

    def allowance(self, beyond_change: int, kept: int) -> str:
        """The fuel that other code is given: to a little past the next sample, or the end."""
        floor = self.extreme("smax", self.op("sub", self.get(self.change), beyond_change), kept)
        return self.op("sub", self.get(self.fuel), floor)

    def can_call(self, address: str) -> str:
        return self.op(
            "and", self.test("ne", address, 0), self.test("eq", self.sampling(), 0), "i1"
        )

    def call_compiled_code(self) -> None:
        entry = self.of_state(context.ENTRIES)
        with self.when(self.can_call(entry)):
            allowed = self.allowance(_MAX_UNSPENT, 0)
            self.set_word(context.FUEL, allowed)
            run_compiled_code(self, entry, self.state)
            self.account_for(self.op("sub", allowed, self.word(context.FUEL)), 0)

    def call_kernel(self, loop: str, step: str) -> None:
        allowed, declined = self.allowance(0, WIDTH), self.label()
        ready = self.op("and", self.can_call(loop), self.test("sge", allowed, 0), "i1")
        self.leave_if(self.op("xor", ready, "true", "i1"), declined, ())
        self.add_heat(_KERNEL_CALL)
        steps = run_kernel(self, self.pointer(loop), allowed, self.state)
        heads.repeat_moves(self, step, steps)
        self.account_for(steps, _KERNEL_CALL)
        self.jump(self.arrive)
        self.begin(declined)

    def account_for(self, steps: str, heat: int) -> None:
        """Other code has taken these."""
        self.set(self.fuel, self.op("sub", self.get(self.fuel), steps))
        self.add_to_word(context.INTERPRETED, self.op("sub", heat, steps))
        self.set(self.last_moves, _OTHER_MOVES)

    def begin_or_end_sample(self) -> None:
        ends = self.test("ne", self.sampling(), 0)
        self.set(self.in_sample, self.op("xor", self.sampling(), 1))
        steps = self.select(ends, context.SAMPLE_EVERY, context.SAMPLE_STEPS)
        self.set(self.change, self.op("sub", self.get(self.fuel), steps))
        with self.when(ends):
            tired = self.test("sge", self.heat(), MAX_HEAT)
            self.branch(tired, self.stop[context.PAUSED], self.arrive)
            self.begin(self.label())
        self.set(self.last_moves, _NO_STEP)

    def heat(self) -> str:
        return self.op("sub", self.word(context.INTERPRETED), self.get(self.fuel))

    def add_heat(self, steps: int) -> None:
        self.add_to_word(self.get(self.state), steps, self.array(context.HEAT))

    def count(self, number: str, moves: str, times: LlvmValue) -> None:
        self.add_to_word(number, times, self.array(context.FIRED))
        last = self.get(self.last_moves)
        changed = self.test("ne", last, moves)
        if times != 1:  # A sample begins anywhere, so its first step tells nothing.
            changed = self.op("and", changed, self.test("ne", last, _NO_STEP), "i1")
        self.add_to_word(number, self.select(changed, times, 0), self.array(context.MOVE_CHANGES))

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
        left = self.op("sub", self.get(self.fuel), self.get(self.change))
        self.set_word(context.INTERPRETED, self.heat())
        sampling = self.test("ne", self.sampling(), 0)
        self.set_word(context.UNTIL_SAMPLE, self.select(sampling, context.SAMPLE_EVERY, left))
        self.do(f"ret i64 {self.get(outcome)}")
