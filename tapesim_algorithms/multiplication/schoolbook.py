"""Multiplication by shifting and adding."""

from tapesim import algorithm, problems
from tapesim.lang import Big, Word, procedure


@algorithm("schoolbook", problem=problems.MULTIPLY, bound="n^2", sizes="2^6..2^14")
@procedure(tally="multiplications")
def schoolbook(a: Big, b: Big) -> Big:
    return Word(a) * Word(b)
