"""The methods between which the cutoffs choose, as two machines that run any of them."""

from enum import IntEnum, auto

import tapesim
from tapesim import problems
from tapesim.engines import execute
from tapesim.lang import Big, Word, procedure
from tapesim.machine.symbols import decode_numbers, encode_numbers
from tapesim_algorithms.multiplication.divide import by_long_division, by_newton, newton_step
from tapesim_algorithms.multiplication.f2 import karatsuba as f2_karatsuba
from tapesim_algorithms.multiplication.f2 import schonhage as f2_schonhage
from tapesim_algorithms.multiplication.f2.multiply import f2_multiply
from tapesim_algorithms.multiplication.f2.residues import over_f2
from tapesim_algorithms.multiplication.f2.schoolbook import f2_schoolbook
from tapesim_algorithms.multiplication.karatsuba import (
    by_halves,
    karatsuba,
    product_of_length,
    square_by_halves,
)
from tapesim_algorithms.multiplication.multiply import square
from tapesim_algorithms.multiplication.schonhage_strassen import (
    by_fourier,
    by_transform,
    schonhage_strassen,
    square_by_fourier,
)
from tapesim_algorithms.multiplication.schoolbook import schoolbook, schoolbook_square
from tapesim_algorithms.multiplication.unbalanced import by_pieces


class Method(IntEnum):
    SCHOOLBOOK = auto()
    MEASURED_SCHOOLBOOK = auto()
    HALVES = auto()
    PIECES = auto()
    FOURIER = auto()
    TRANSFORM = auto()
    PLAIN_RING = auto()
    WRAPPED = auto()
    LONG_DIVISION = auto()
    NEWTON = auto()
    DIVIDED_RECIPROCAL = auto()
    NEWTON_RECIPROCAL = auto()


class F2Method(IntEnum):
    SCHOOLBOOK = auto()
    MEASURED_SCHOOLBOOK = auto()
    HALVES = auto()
    PIECES = auto()
    FOURIER = auto()
    TRANSFORM = auto()
    LONG_PIECES = auto()
    PLAIN_RING = auto()
    WRAPPED = auto()


@procedure
def by_method(method: Word, a: Big, b: Big) -> Big:
    """A b of 0 means one operand.

    Only the simplest methods can do without the lengths, so all others pay for measuring them.
    """
    if method == Method.SCHOOLBOOK:
        if b:
            return schoolbook(a, b)
        return schoolbook_square(a)
    if method == Method.LONG_DIVISION:
        quotient, _ = by_long_division(a, b)
        return quotient
    longer, shorter = a.bit_length(), b.bit_length()
    if not b:
        return of_one_operand(method, a, longer)
    if method == Method.MEASURED_SCHOOLBOOK:
        return schoolbook(a, b)
    if method == Method.HALVES:
        return by_halves(a, b, longer)
    if method == Method.PIECES:
        return by_pieces(a, b, shorter, longer - shorter, karatsuba)
    if method == Method.FOURIER:
        return by_fourier(a, b, longer, shorter, schonhage_strassen)
    if method == Method.TRANSFORM:
        return by_transform(a, b, longer + shorter, False)
    if method == Method.PLAIN_RING:
        return product_of_length(a, b, longer)
    if method == Method.WRAPPED:
        return by_transform(a, b, longer, True)
    quotient, _ = by_newton(a, b, shorter, longer - shorter + 1)
    return quotient


@procedure
def of_one_operand(method: Word, a: Big, length: Word) -> Big:
    if method == Method.MEASURED_SCHOOLBOOK:
        return schoolbook_square(a)
    if method == Method.HALVES:
        return square_by_halves(a, length)
    if method == Method.FOURIER:
        return square_by_fourier(a, length, square)
    if method == Method.DIVIDED_RECIPROCAL:
        quotient, _ = by_long_division(Big(1) << 2 * length, a)
        return quotient
    return newton_step(a, length)


@procedure
def by_f2_method(method: Word, a: Big, b: Big) -> Big:
    if method == F2Method.SCHOOLBOOK:
        return f2_schoolbook(a, b)
    longer, shorter = a.bit_length(), b.bit_length()
    if method == F2Method.MEASURED_SCHOOLBOOK:
        return f2_schoolbook(a, b)
    if method == F2Method.HALVES:
        return by_halves(a, b, longer, carries=False)
    if method == F2Method.PIECES:
        return by_pieces(a, b, shorter, longer - shorter, f2_karatsuba.f2_karatsuba, False)
    if method == F2Method.FOURIER:
        return f2_schonhage.by_fourier(a, b, longer, shorter, f2_multiply)
    if method == F2Method.TRANSFORM:
        return f2_schonhage.by_transform(a, b, longer + shorter)
    if method == F2Method.LONG_PIECES:
        width = f2_schonhage.PIECE_RATIO * shorter
        return by_pieces(a, b, width, longer - width, f2_multiply, False)
    m = longer >> 1
    if method == F2Method.PLAIN_RING:
        return over_f2(f2_schonhage.by_three_products(a, b, m), m)
    size, smaller, piece = f2_schonhage.choose_shape(m)
    return over_f2(f2_schonhage.by_convolution(a, b, size, smaller, piece), m)


def is_right(method: Method, a: int, b: int, answer: int) -> bool:
    if method in (Method.LONG_DIVISION, Method.NEWTON):
        return answer == a // b
    if method in (Method.DIVIDED_RECIPROCAL, Method.NEWTON_RECIPROCAL):
        return 0 <= (1 << 2 * a.bit_length()) // a - answer < 3
    if method is Method.WRAPPED:
        return (answer - a * b) % ((1 << a.bit_length()) + 1) == 0
    return answer == a * (b or a)


def is_right_over_f2(method: F2Method, a: int, b: int, answer: int) -> bool:
    if method is F2Method.WRAPPED:
        return answer == answer_and_steps(F2Method.PLAIN_RING, a, b)[0]
    # The other ring product is checked as the standard for that one.
    return method is F2Method.PLAIN_RING or [answer] == problems.F2_MULTIPLY.answer([a, b])


def answer_and_steps(method: Method | F2Method, a: int, b: int) -> tuple[int, int]:
    """On the bare engine, since `tapesim.run` would also run every head movement in Python."""
    machine = tapesim.build(by_method if isinstance(method, Method) else by_f2_method)
    done = execute(machine, [encode_numbers([int(method), a, b])])
    tape, cost = done.tapes[0], done.cost
    (answer,) = decode_numbers(tape.read(tape.head, tape.span.stop).split(b"\0")[0])
    return answer, cost.steps - cost.phases["input"] - cost.phases["output"]


def checked_steps(method: Method | F2Method, a: int, b: int) -> int:
    """The method's steps, without input and output."""
    answer, steps = answer_and_steps(method, a, b)
    if isinstance(method, Method):
        right = is_right(method, a, b, answer)
    else:
        right = is_right_over_f2(method, a, b, answer)
    if not right:
        raise SystemExit(f"{method!r} is wrong at {a.bit_length()} and {b.bit_length()} digits")
    return steps
