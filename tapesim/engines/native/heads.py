"""A function that keeps the heads and the fuel in registers."""

from collections.abc import Sequence

from tapesim.engines.native import context
from tapesim.engines.native.ir import Function, Value


class HeadsFunction(Function):
    def __init__(self, tapes: int) -> None:
        super().__init__()
        self.heads = [self.variable("ptr") for _ in range(tapes)]
        self.fuel = self.variable()

    def take_steps(self, move: Sequence[int], steps: Value) -> None:
        for head, direction in zip(self.heads, move, strict=True):
            if direction:
                distance = steps if direction > 0 else self.op("sub", 0, steps)
                self.set(head, self.offset(self.get(head), distance))
        self.set(self.fuel, self.op("sub", self.get(self.fuel), steps))

    def out_of_fuel(self) -> str:
        return self.test("slt", self.get(self.fuel), 0)

    def turn(self, before: int, after: int) -> None:
        """Record the turns between two facings. Moves to the left add up to peaks less valleys."""
        for tape, head in enumerate(self.heads):
            if (before ^ after) >> tape & 1:
                here = self.address(self.get(head))
                peak = after >> tape & 1
                self.note_extreme(tape, here, context.HIGHEST if peak else context.LOWEST)
                lefts = context.tape_word(tape, context.LEFTS)
                self.set_word(lefts, self.op("add" if peak else "sub", self.word(lefts), here))

    def note_extreme(self, tape: int, here: str, which: int) -> None:
        word = context.tape_word(tape, which)
        further = "umax" if which == context.HIGHEST else "umin"
        self.set_word(word, self.extreme(further, self.word(word), here))

    def count_rule(self, number: Value, times: Value) -> None:
        self.add_to_word(number, times, self.pointer(self.word(context.FIRED)))
