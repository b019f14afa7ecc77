"""The work of a product, by the machines' own recursions, cutoffs and shapes.

Lengths are in digits. `ones` is how many ones a sparse operand has, and None for a random one.
"""

import functools
import math

from tapesim_algorithms.multiplication import cutoffs, shapes
from tapesim_algorithms.multiplication.f2 import schonhage as f2
from tapesim_algorithms.papers.costs.bill import Bill

Ones = float | None
_DENSE = 10_000


def _density(length: int, ones: Ones) -> float:
    """The share of ones, when so many fall on the digits at random and add up mod 2."""
    return 0.5 if ones is None else -math.expm1(-2 * min(ones / length, 20)) / 2


def _part(ones: Ones, share: float) -> Ones:
    """Of an operand's ones. So many that they fill the shortest products are as good as random."""
    return None if ones is None or ones > _DENSE else ones * share


def schoolbook(longer: int, shorter: int, ones: Ones = None) -> Bill:
    """A row for each nonzero digit in the non-adjacent form: a third of them, if it is random."""
    density = _density(shorter, ones)
    rows = Bill(shorter, row_cell=density / (1 + density))
    return rows * longer + Bill(operand_cell=longer + shorter)


@functools.cache
def _halves(length: int, ones: Ones) -> Bill:
    if length < cutoffs.HALVING:
        return schoolbook(length, length, ones)
    half = length >> 1
    return _halves(half, _part(ones, 0.5)) * 2 + _halves(half, ones) + Bill(halved_cell=length)


def karatsuba(longer: int, shorter: int, ones: Ones = None) -> Bill:
    if shorter >= cutoffs.KARATSUBA and longer < 2 * shorter:
        for shift in reversed(range(0, longer.bit_length(), 64)):  # keeps the recursion shallow
            bill = _halves(longer >> shift, ones)
        return bill
    if shorter < cutoffs.KARATSUBA_PIECES:
        return schoolbook(longer, shorter, ones)
    return (_halves(shorter, ones) + Bill(halved_cell=shorter)) * (longer / shorter)


@functools.cache
def _transform(length: int, wraps: bool, ones: Ones) -> Bill:
    """Each residue is a sum of rotations of all the pieces, so it has all the operand's ones."""
    levels, m, _ = shapes.choose_shape(length, wraps)
    pointwise = _transform(m, True, ones) if m >= cutoffs.RECURSION else _halves(m, ones)
    butterflies = Bill(levels, butterfly_cell=m, butterfly=m.bit_length())
    return (pointwise + butterflies + Bill(residue_cell=m)) * (1 << levels)


def fourier(longer: int, shorter: int, ones: Ones = None, least: int = 0) -> Bill:
    """What one transform does not hold is a further product. Those below `least` do not count."""
    length = shapes.transform_length(longer, shorter)
    whole, excess = _transform(length, False, ones), longer + shorter - length
    if excess <= (least := least or length >> 12):
        return whole
    if excess <= shorter:
        return whole + multiply(excess, excess, _part(ones, excess / shorter), least)
    pieces, rest = divmod(longer - 1, length - shorter)
    return whole * pieces + multiply(rest + 1, shorter, ones, least)


def multiply(first: int, second: int, ones: Ones = None, least: int = 0) -> Bill:
    shorter, longer = sorted((max(first, 1), max(second, 1)))
    if shorter >= cutoffs.FFT_SHORTER and longer + shorter >= cutoffs.FFT:
        return fourier(longer, shorter, _part(ones, 1), least)
    return karatsuba(longer, shorter, ones)


def _f2_schoolbook(longer: int, shorter: int, ones: Ones) -> Bill:
    """A pass for each window of four digits that starts with a one."""
    density = _density(shorter, ones)
    passes = Bill(shorter, f2_row_cell=density / (1 + 3 * density))
    return passes * longer + Bill(f2_operand_cell=longer + shorter)


@functools.cache
def _f2_halves(length: int, ones: Ones) -> Bill:
    if length < cutoffs.F2_HALVING:
        return _f2_schoolbook(length, length, ones)
    half = length >> 1
    outer = _f2_halves(half, _part(ones, 0.5))
    return outer * 2 + _f2_halves(half, ones) + Bill(f2_halved_cell=length)


@functools.cache
def _f2_transform(length: int, ones: Ones) -> Bill:
    """A coefficient in F₄ is two digits, and two of the three nonzero ones have each."""
    size, m, _ = f2.choose_shape(length)
    if m < cutoffs.F2_RECURSION:
        pointwise = _f2_halves(m, _part(ones, 2 / 3)) * 3
    else:
        pointwise = _f2_transform(m, ones)
    butterflies = Bill(round(math.log(size, 3)), f2_butterfly_cell=m)
    return (pointwise + butterflies + Bill(f2_residue_cell=m)) * size


def f2_multiply(first: int, second: int, ones: Ones = None) -> Bill:
    shorter, longer = sorted((max(first, 1), max(second, 1)))
    if shorter >= cutoffs.F2_FFT_SHORTER and longer + shorter >= cutoffs.F2_FFT:
        return _f2_transform(longer + shorter + 1 >> 1, _part(ones, 1))
    if shorter >= cutoffs.F2_KARATSUBA and longer < 2 * shorter:
        return _f2_halves(longer, ones)
    if shorter < cutoffs.F2_KARATSUBA_PIECES:
        return _f2_schoolbook(longer, shorter, ones)
    return _f2_halves(shorter, ones) * (longer / shorter)
