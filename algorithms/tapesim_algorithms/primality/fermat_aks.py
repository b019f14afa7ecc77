"""Whether one number is prime: Fermat's test to base 2, and then AKS if it passes.

Source: Farach-Colton and Tsai, §2. Fermat's test stops nearly every composite, with O(L) products
for a number of L digits. Primes and pseudoprimes go on to the test in aks.py, of O(L^7) steps.
"""

from tapesim import algorithm, problems
from tapesim.lang import Big, phase, procedure
from tapesim_algorithms.primality.aks import aks
from tapesim_algorithms.sources import FCT


@algorithm("fermat-aks-test", problem=problems.PRIMALITY, source=f"{FCT}, §2", bound="n^7")
@procedure
def fermat_aks_test(n: Big) -> bool:
    if n < 2:
        return False
    with phase("Fermat test"):
        if power_of_two(n, n) != Big(2) % n:
            return False
    return aks(n)


@procedure
def power_of_two(exponent: Big, modulus: Big) -> Big:
    if not exponent:
        return 1
    square = power_of_two(exponent >> 1, modulus) ** 2
    if exponent & 1:
        square <<= 1
    return square % modulus
