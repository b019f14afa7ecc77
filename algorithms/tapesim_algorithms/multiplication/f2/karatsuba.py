"""Karatsuba's multiplication over F₂: three products of half the length, in place of four.

It is the method for integers, in ../karatsuba.py, without carries and with cutoffs of its own.
"""

from tapesim import algorithm, problems
from tapesim.lang import SPARE, Big, procedure
from tapesim_algorithms.multiplication import cutoffs, karatsuba
from tapesim_algorithms.multiplication.f2.schoolbook import f2_schoolbook
from tapesim_algorithms.multiplication.lengths import any_shorter


@algorithm(
    "f2-karatsuba",
    problem=problems.F2_MULTIPLY,
    source="Karatsuba",
    bound="n^lg(3)",
    sizes="2^6..2^15",
)
@procedure(tally="multiplications")
def f2_karatsuba(a: Big, b: Big) -> Big:
    if any_shorter(cutoffs.F2_KARATSUBA, SPARE, a, b):
        return f2_schoolbook(a, b)
    longer, shorter = a.bit_length(), b.bit_length()
    if longer < shorter:
        return f2_karatsuba(b, a)
    return karatsuba.by_splitting(a, b, longer, shorter, f2_karatsuba, carries=False)
