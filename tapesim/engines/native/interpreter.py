"""The table interpreter, as LLVM code. One serves every machine with the same number of tapes.

It is also the driver: it calls a state's compiled code where there is any, and takes the steps
that such code leaves to it, which are cold rules, rules with events and the last before a limit.
"""

from functools import cache

from tapesim.engines.native import cache as disk
from tapesim.engines.native import context, llvm
from tapesim.engines.native.ir import Function
from tapesim.engines.native.lanes import BYTES, FLAGS, MASK, shuffle
from tapesim.engines.native.layout import MAX_UNCHECKED
from tapesim.engines.native.loops import WIDTH
from tapesim.engines.native.tables import HALT, UNKNOWN

MAX_INTERPRETED = 1 << 17
"""After so many steps of its own it pauses, which gives Python the chance to compile them."""
SAMPLE_STEPS, SAMPLE_EVERY = 128, 300_007
_NEARLY_DUE = 2 * MAX_UNCHECKED
"""Compiled code stops short of its fuel, but by less than this."""


@cache
def interpreter(tapes: int) -> llvm.Loaded:
    key = f"interpreter for {tapes} tapes"
    code = disk.read(key)
    if code is None:
        code = llvm.compile_function(str(_Interpreter(tapes)), thorough=True)
        disk.write(key, code)
    return llvm.Loaded(code)


class _Interpreter(Function):
    def __init__(self, tapes: int) -> None:
        super().__init__()
        self.tapes = tapes
        self.state, self.fuel, self.interpreted = self.variable(), self.variable(), self.variable()
        self.phase_began = self.variable()  # The fuel when the open phase was last charged.
        self.moves = self.variable()  # Those of the last step interpreted.
        reasons = range(context.OPERANDS + 1)
        self.stop = {reason: self.label() for reason in reasons}
        self.sampling = self.variable()  # Steps left of the present sample.
        self.roots, self.entries, self.heat, self.sample = (
            self.pointer(self.word(word))
            for word in (context.ROOTS, context.ENTRIES, context.HEAT, context.SAMPLE)
        )
        self.set(self.state, self.word(context.STATE))
        self.set(self.fuel, self.word(context.FUEL))
        self.set(self.interpreted, 0)
        self.set(self.sampling, 0)
        self.set(self.moves, -1)
        self.set(self.phase_began, self.get(self.fuel))

        top = self.label()
        self.enter(top)
        self.call_compiled_code(top)
        rule = self.find_rule()
        events = self.word(2, rule)
        with self.when(self.test("ne", events, 0), (0, 1)):
            self.observe(self.pointer(events))
        self.count(rule)
        self.fire(rule)
        self.jump(top)

        for reason, label in self.stop.items():
            self.begin(label)
            self.charge_phase()
            self.set_word(context.STATE, self.get(self.state))
            self.set_word(context.FUEL, self.get(self.fuel))
            self.set_word(context.INTERPRETED, self.get(self.interpreted))
            self.do(f"ret i64 {reason}")

    def call_compiled_code(self, top: str) -> None:
        entry = self.offset(self.entries, self.op("mul", self.get(self.state), 2), "i64")
        function = self.select(self.test("eq", self.get(self.sampling), 0), self.word(0, entry), 0)
        with self.when(self.test("ne", function, 0)):
            allowed = self.extreme("smin", self.get(self.fuel), self.word(context.UNTIL_SAMPLE))
            self.set_word(context.FUEL, allowed)
            self.set_word(context.STATE, self.get(self.state))
            self.set_word(context.ENTRY, self.word(1, entry))
            stuck = self.let(f"call i64 {self.pointer(function)}(ptr %context)")
            self.set(self.state, self.word(context.STATE))
            change = self.op("sub", self.word(context.FUEL), allowed)
            self.set(self.fuel, self.op("add", self.get(self.fuel), change))
            self.add_to_word(context.UNTIL_SAMPLE, change)
            self.leave_if(self.test("eq", stuck, 0), top, ())
            with self.when(self.test("slt", self.word(context.UNTIL_SAMPLE), _NEARLY_DUE)):
                self.set_word(context.UNTIL_SAMPLE, SAMPLE_EVERY)
                self.set(self.sampling, SAMPLE_STEPS)

    def find_rule(self) -> str:
        for variable, end in ((self.fuel, 0), (self.interpreted, MAX_INTERPRETED)):
            self.leave_if(self.test("eq", self.get(variable), end), self.stop[context.PAUSED])
        slot, descend, leaf = self.variable(), self.label(), self.label()
        self.set(slot, self.word(self.get(self.state), self.roots))
        self.enter(descend)
        found = self.get(slot)
        self.leave_if(self.let(f"trunc i64 {found} to i1"), leaf, ())
        self.leave_if(self.test("eq", found, UNKNOWN), self.stop[context.UNKNOWN_CASE])
        node = self.pointer(found)
        symbol = self.byte(self.pointer(self.word(self.word(0, node))))
        self.set(slot, self.word(self.op("add", symbol, 1), node))
        self.jump(descend)
        self.begin(leaf)
        self.leave_if(self.test("eq", found, HALT), self.stop[context.HALTED])
        return self.offset(self.pointer(found), -1)

    def count(self, rule: str) -> None:
        number, moves, fired = self.word(0, rule), self.word(3, rule), self.word(context.FIRED)
        sampling = self.test("ne", self.get(self.sampling), 0)
        self.set(
            self.sampling, self.op("sub", self.get(self.sampling), self.select(sampling, 1, 0))
        )
        own = self.op("add", self.get(self.interpreted), self.select(sampling, 0, 1))
        self.set(self.interpreted, own)
        counts = self.select(sampling, self.sample, self.heat, "ptr")
        counts = self.offset(counts, self.op("mul", number, 2), "i64")
        self.add_to_word(0, 1, counts)
        self.add_to_word(1, self.select(self.test("ne", moves, self.get(self.moves)), 1, 0), counts)
        self.set(self.moves, moves)
        with self.when(self.test("ne", fired, 0)):
            self.add_to_word(number, 1, self.pointer(fired))

    def fire(self, rule: str) -> None:
        self.set(self.state, self.word(1, rule))
        self.set(self.fuel, self.op("sub", self.get(self.fuel), 1))
        with self.each(self.tapes) as tape:
            action = self.offset(rule, self.op("mul", tape, 2), "i64")
            write, move = self.word(4, action), self.word(5, action)
            words = self.offset("%context", self.op("mul", tape, context.TAPE_WORDS), "i64")
            head, lowest, highest, lefts = (
                context.tape_word(0, word) for word in range(context.LEFTS + 1)
            )
            here = self.word(head, words)
            cell = self.pointer(here)
            symbol = self.select(self.test("slt", write, 0), self.byte(cell), write)
            self.store(cell, self.let(f"trunc i64 {symbol} to i8"), "i8")
            there = self.op("add", here, move)
            self.set_word(head, there, words)
            self.set_word(lowest, self.extreme("umin", self.word(lowest, words), there), words)
            self.set_word(highest, self.extreme("umax", self.word(highest, words), there), words)
            self.add_to_word(lefts, self.op("lshr", move, 63), words)

    def observe(self, events: str) -> None:
        """Apply a rule's events, unless Python has asked to see the run just before them."""
        left, entered, outermost, tallies = (self.word(k, events) for k in range(4))
        depth = self.extreme("smax", self.op("sub", self.word(context.PHASE_DEPTH), left), 0)
        phase = self.select(self.test("eq", depth, 0), outermost, self.word(context.PHASE))
        watched = self.word(context.WATCHED_PHASE)
        with self.when(self.test("ne", watched, 0)):
            self.leave_if(self.test("ne", watched, phase), self.stop[context.PHASE_CHANGE])
        with self.when(self.test("ne", self.word(context.WATCH_OPERANDS), 0)):  # noqa: SIM117
            with self.each(tallies) as index:
                word, _, greatest, _ = self.tally_event(events, index)
                may_count = self.test("sle", self.word(word), greatest)
                self.leave_if(may_count, self.stop[context.OPERANDS])

        self.charge_phase()
        self.set_word(context.PHASE, phase)
        self.set_word(context.PHASE_DEPTH, self.op("add", depth, entered))
        with self.each(tallies) as index:
            word, change, _, operands = self.tally_event(events, index)
            before = self.word(word)
            after = self.extreme("smax", self.op("add", before, change), 0)
            self.set_word(word, after)
            counted = self.select(self.test("eq", before, 0), after, 0)
            self.add_to_word(self.op("add", word, context.COUNT), counted)
            with self.when(self.test("ne", self.op("mul", counted, operands), 0)):
                self.measure(self.pointer(operands), self.offset("%context", word, "i64"))

    def measure(self, operands: str, tally: str) -> None:
        """Add the operands' lengths to a tally. Each is the digits from a head leftwards."""
        digits = []
        for place in (0, 1):
            symbol = self.let(f"trunc i64 {self.word(place, operands)} to i8")
            lane = self.let(f"insertelement {BYTES} poison, i8 {symbol}, i32 0")
            digits.append(shuffle(self, lane, [0] * WIDTH))
        with self.each(self.word(2, operands)) as index:
            tape = self.offset("%context", self.word(self.op("add", index, 3), operands), "i64")
            ends = (self.word(word, tape) for word in (context.LOWEST, context.LEFTMOST))
            past_head = self.op("add", self.word(context.HEAD, tape), 1)
            # Where the blank is a digit, only the visited cells count.
            most = self.op("sub", past_head, self.extreme("umin", *ends))
            length, scan = self.variable(), self.label()
            self.set(length, 0)
            self.enter(scan)
            window = self.op("sub", self.op("sub", past_head, WIDTH), self.get(length))
            cells = self.load(self.pointer(window), BYTES)
            others = self.op("and", *(self.test("ne", cells, d, BYTES) for d in digits), FLAGS)
            mask = self.let(f"bitcast {FLAGS} {others} to {MASK}")
            run = self.intrinsic(f"ctlz.{MASK}", MASK, f"{MASK} {mask}", "i1 0")
            so_far = self.op("add", self.get(length), self.let(f"zext {MASK} {run} to i64"))
            self.set(length, so_far)
            whole = self.test("eq", mask, 0, MASK)
            self.leave_if(self.op("and", whole, self.test("ult", so_far, most), "i1"), scan, ())
            bits = self.extreme("umin", so_far, most)
            self.add_to_word(context.OPERAND_BITS, bits, tally)
            longest = self.extreme("umax", self.word(context.LONGEST_OPERAND, tally), bits)
            self.set_word(context.LONGEST_OPERAND, longest, tally)

    def tally_event(self, events: str, index: str) -> list[str]:
        event = self.offset(events, self.op("mul", index, 4), "i64")
        return [self.word(k, event) for k in (4, 5, 6, 7)]

    def charge_phase(self) -> None:
        fuel = self.get(self.fuel)
        self.add_to_word(self.word(context.PHASE), self.op("sub", self.get(self.phase_began), fuel))
        self.set(self.phase_began, fuel)
