"""Euclid's algorithm. Try: tapesim run examples/gcd.py:gcd 1071 462"""

import math

from tapesim import Problem, algorithm
from tapesim.lang import Big, procedure, tally


@algorithm("gcd", problem=Problem("gcd", oracle=math.gcd), source="Euclid", bound="n^2")
@procedure
def gcd(a: Big, b: Big) -> Big:
    while b:
        with tally("divisions"):
            a, b = b, a % b
    return a
