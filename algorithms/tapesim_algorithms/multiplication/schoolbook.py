"""Schoolbook multiplication: add a shifted copy of a for each digit of b that is not zero.

The control recodes b with the digits −1, 0 and 1, no two neighbours of which are both nonzero
(Booth's recoding, in the non-adjacent form). On average a third are nonzero, and a pass over a and
back adds two rows: N²/3 steps, and fewer for a sparse b. A square needs half of each row: N²/6.
The four tapes hold a, b, a twin of a and the total.
"""

from tapesim import algorithm, problems
from tapesim.lang import BLANK, COMMA, DIGITS, SPARE, ZERO, Big, Tape, procedure, routine, step
from tapesim_algorithms.multiplication.rows import (
    Row,
    add_digit,
    add_rows,
    deliver,
    open_tapes,
    pop_digit,
    total_bit,
    turn_back,
)


@procedure(tally="multiplications")
def schoolbook_square(a: Big) -> Big:
    if a:
        square_in_place(a, SPARE, SPARE)
    return a


@algorithm(
    "schoolbook",
    problem=problems.MULTIPLY,
    source="long multiplication",
    bound="n^2",
    sizes="2^6..2^16",
    memory=lambda n: 6 * n,
)
@procedure(tally="multiplications", square=schoolbook_square)
def schoolbook(a: Big, b: Big) -> Big:
    if not a or not b:
        return 0
    multiply_in_place(a, b, SPARE, SPARE)
    return a


@routine
def multiply_in_place(a: Tape, b: Tape, twin: Tape, total: Tape) -> None:
    """Replace a by a × b, and b by 0. Neither may be 0.

    The head of b keeps one place ahead of the total's. So at a nonzero digit it reads 1 if that
    digit is −1, and the comma if it is the last. The total has the sign of the latest digit.
    """
    open_tapes(twin, total)
    while b.symbol == ZERO:
        step(b.erase().left(), total.write(ZERO).right())
    step(b.erase().left())
    top = write_first_row(a, twin, total, b.bit)
    while b.symbol != COMMA:
        turn_back(a, twin, total, top)
        sign = b.bit
        skip_zeros(b, total, sign)
        # A last 1 that has no partner is taken as 2 − 1.
        first = Row(a, -1, int(b.symbol != ZERO))
        carry = add_up_to_next_digit(b, total, sign, first)
        top = add_rows(total, sign, first, Row(twin, +1, b.bit), carry, b.bit)
    deliver(a, twin, total, top)


@routine
def write_first_row(a: Tape, twin: Tape, total: Tape, negative: int) -> int:
    """Start the total as ±a, and make the twin on the way. Ends as `add_rows` does."""
    carry = negative
    while a.symbol in DIGITS:
        carry, digit = divmod((a.bit ^ negative) + carry, 2)
        step(a.left(), twin.write(a.bit).right(), total.write(digit).right())
    return negative


@routine
def skip_zeros(b: Tape, total: Tape, sign: int) -> None:
    """Go on to the next nonzero digit. After a −1, it is the ones of b that count as zeros."""
    step(b.erase().left(), total.write(total_bit(total, sign)).right())
    while b.bit == sign:
        step(b.erase().left(), total.write(total_bit(total, sign)).right())
    step(pop_digit(b), total.write(total_bit(total, sign)).right())


@routine
def add_up_to_next_digit(b: Tape, total: Tape, sign: int, row: Row) -> int:
    """Like `skip_zeros`, while adding the start of a row. Gives the carry."""
    carry = row.negative
    if b.symbol != COMMA:
        carry = add_digit(total, sign, row, carry, b.erase().left())
    while b.bit == row.negative:
        carry = add_digit(total, sign, row, carry, b.erase().left())
    return add_digit(total, sign, row, carry, pop_digit(b))


@routine
def square_in_place(a: Tape, twin: Tape, total: Tape) -> None:
    """Replace a, which is not 0, by its square.

    Taking the digit ±1 at place i out of a takes 4^i (1 + 8h) out of the square, where h is
    a >> (i + 2), complemented for −1. So a is its own multiplier, and is used up from its low end.
    """
    open_tapes(twin, total)
    while a.symbol in DIGITS:
        step(a.left(), twin.write(a.bit).right())
    while a.symbol != BLANK:
        step(a.right(), twin.left())
    step(a.left(), twin.right())
    sign = 0
    while a.symbol in DIGITS or sign:
        while a.bit == sign:
            step(a.erase().left(), twin.right(), total.write(total_bit(total, sign)).right())
            step(total.write(total_bit(total, sign)).right())
        negative, carry = start_first_term(a, twin, total, sign)
        first = Row(twin, +1, negative)
        carry = add_digit(total, sign, first, carry)
        if a.symbol == COMMA and not negative:
            break
        while a.bit == negative:
            carry = add_digit(total, sign, first, carry, a.erase().left())
            carry = add_digit(total, sign, first, carry)
        negative, carry, second_carry = start_second_term(a, total, sign, first, carry)
        top = add_rows(total, sign, first, Row(a, -1, negative), carry, second_carry)
        turn_back(a, twin, total, top)
        sign = negative
        step(total.right())
    deliver(a, twin, total, 0)


@routine
def start_first_term(a: Tape, twin: Tape, total: Tape, sign: int) -> tuple[int, int]:
    """Add the 001 that ends a term, and pass two digits. Gives the term's sign and the carry."""
    carry, negative = 1, 0
    for place in range(3):
        carry, digit = divmod(total_bit(total, sign) + carry, 2)
        if place == 1:
            negative = a.bit
        if place < 2 and a.symbol in DIGITS:
            step(total.write(digit).right(), a.erase().left(), twin.right())
        else:
            step(total.write(digit).right())
    return negative, carry


@routine
def start_second_term(
    a: Tape, total: Tape, sign: int, row: Row, row_carry: int
) -> tuple[int, int, int]:
    """Likewise, while the first term's row goes on. Gives the sign and both carries."""
    carry, negative = 1, 0
    for place in range(3):
        row_carry, digit = divmod(total_bit(total, sign) + row.bit + row_carry, 2)
        carry, digit = divmod(digit + carry, 2)
        if place == 1:
            negative = a.bit
        step(total.write(digit).right(), row.advance(), pop_digit(a) if place < 2 else None)
    return negative, row_carry, carry
