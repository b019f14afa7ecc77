"""Adding signed rows to a running total: the inner loops of the schoolbook product and square.

The number that makes the rows lies on its own tape, and a reversed twin of it on a second, so that
one pass adds two rows at any distance from each other. The total lies on a third, lowest digit
first, in two's complement. Its sign stays in the control and stands for every cell past its end.
"""

from typing import NamedTuple

from tapesim.lang import BLANK, COMMA, DIGITS, ZERO, Action, Tape, routine, step


class Row(NamedTuple):
    """The digits from a head up to the end of its number, complemented if the row is negative."""

    tape: Tape
    upward: int
    negative: int

    @property
    def bit(self) -> int:
        return self.tape.bit ^ self.negative

    def advance(self) -> Action | None:
        return self.tape.move(self.upward) if self.tape.reads(*DIGITS) else None


def total_bit(total: Tape, sign: int) -> int:
    return sign if total.reads(BLANK) else total.bit


def pop_digit(number: Tape) -> Action | None:
    """Nothing once the number is used up, when its comma goes on reading as 0."""
    return number.erase().left() if number.reads(*DIGITS) else None


@routine
def open_tapes(twin: Tape, total: Tape) -> None:
    step(twin.right(), total.right())
    step(twin.write(COMMA).right(), total.write(COMMA).right())


@routine
def add_digit(total: Tape, sign: int, row: Row, carry: int, also: Action | None = None) -> int:
    """Add one digit of a row, in one step, and give the carry."""
    carry, digit = divmod(total_bit(total, sign) + row.bit + carry, 2)
    step(total.write(digit).right(), row.advance(), also)
    return carry


@routine
def add_rows(total: Tape, sign: int, ahead: Row, behind: Row, first: int, second: int) -> int:
    """Add two rows, with their carries, at a step a digit. Gives the total's top digit, unwritten.

    The rows' heads end just past their numbers.
    """
    while True:
        first, digit = divmod(total_bit(total, sign) + ahead.bit + first, 2)
        second, digit = divmod(digit + behind.bit + second, 2)
        if behind.tape.symbol not in DIGITS:
            return digit
        step(total.write(digit).right(), ahead.advance(), behind.advance())


@routine
def turn_back(number: Tape, twin: Tape, total: Tape, top: int) -> None:
    """Write the top digit, and return all three heads to where the last row began."""
    step(number.right(), twin.left(), total.write(top).left())
    while number.symbol != BLANK:
        step(number.right(), twin.left(), total.left())
    step(number.left(), twin.right(), total.right())


@routine
def deliver(number: Tape, twin: Tape, total: Tape, top: int) -> None:
    """In place of the last way back: write the total over the number, and erase the other two."""
    step(number.right(), twin.left(), total.write(top))
    while total.symbol == ZERO:
        step(total.erase().left())
    while twin.symbol in DIGITS:
        step(number.write(total.bit).right(), twin.erase().left(), total.erase().left())
    while total.symbol in DIGITS:
        step(number.write(total.bit).right(), total.erase().left())
    step(number.left(), twin.erase().left(), total.erase().left())
