"""The default multiplier: measures its operands, and takes the method that is cheapest for them.

Choosing costs O(1) steps for each digit of the shorter operand, if that one is short, so a long
number times a word makes no more passes than the schoolbook does. cutoffs.py has the lengths.
"""

from tapesim import algorithm, problems
from tapesim.lang import SPARE, Big, procedure
from tapesim_algorithms.multiplication import cutoffs
from tapesim_algorithms.multiplication.karatsuba import by_splitting, square_by_halves
from tapesim_algorithms.multiplication.lengths import any_shorter
from tapesim_algorithms.multiplication.schonhage_strassen import by_fourier, square_by_fourier
from tapesim_algorithms.multiplication.schoolbook import schoolbook, schoolbook_square


@procedure(tally="multiplications")
def square(a: Big) -> Big:
    if any_shorter(cutoffs.KARATSUBA_SQUARE, SPARE, a):
        return schoolbook_square(a)
    length = a.bit_length()
    if length >= cutoffs.FFT_SQUARE:
        return square_by_fourier(a, length, square)
    return square_by_halves(a, length)


@algorithm(
    "multiply",
    problem=problems.MULTIPLY,
    source="the best of three",
    bound="n * lg(n) * lg(lg(n))",
    memory=lambda n: 14 * n,
)
@procedure(tally="multiplications", square=square)
def multiply(a: Big, b: Big) -> Big:
    if any_shorter(cutoffs.KARATSUBA, SPARE, a, b):
        return schoolbook(a, b)
    longer, shorter = a.bit_length(), b.bit_length()
    if longer < shorter:
        a, b, longer, shorter = b, a, shorter, longer
    if shorter >= cutoffs.FFT_SHORTER and longer + shorter >= cutoffs.FFT:
        return by_fourier(a, b, longer, shorter, multiply)
    return by_splitting(a, b, longer, shorter, multiply)
