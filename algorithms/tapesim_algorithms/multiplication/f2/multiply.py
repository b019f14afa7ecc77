"""The default multiplier over F₂: measures its operands, and takes the cheapest method for them.

cutoffs.py has the lengths at which one method hands over to the next.
"""

from tapesim import algorithm, problems
from tapesim.lang import SPARE, Big, procedure
from tapesim_algorithms.multiplication import cutoffs
from tapesim_algorithms.multiplication.f2.schonhage import by_fourier
from tapesim_algorithms.multiplication.f2.schoolbook import f2_schoolbook
from tapesim_algorithms.multiplication.karatsuba import by_splitting
from tapesim_algorithms.multiplication.lengths import any_shorter


@algorithm(
    "f2-multiply",
    problem=problems.F2_MULTIPLY,
    source="the best of three",
    bound="n * lg(n) * lg(lg(n))",
    memory=lambda n: 8 * n,
)
@procedure(tally="multiplications")
def f2_multiply(a: Big, b: Big) -> Big:
    if any_shorter(cutoffs.F2_KARATSUBA, SPARE, a, b):
        return f2_schoolbook(a, b)
    longer, shorter = a.bit_length(), b.bit_length()
    if longer < shorter:
        return f2_multiply(b, a)
    if shorter >= cutoffs.F2_FFT_SHORTER and longer + shorter >= cutoffs.F2_FFT:
        return by_fourier(a, b, longer, shorter, f2_multiply)
    return by_splitting(a, b, longer, shorter, f2_multiply, carries=False)
