"""From the parities to the primes."""

from tapesim.lang import Block, Word, phase, procedure
from tapesim.lib import append_positions
from tapesim_algorithms.sieves.nonsquarefree import strike_square_multiples


@procedure
def append_primes(primes: list[Word], parities: Block, n: Word, least: Word) -> None:
    """Empty the table, and append the squarefree numbers whose parity is odd.

    No prime below `least` divides any number with an odd parity, so those need no sweep.
    """
    with phase("squarefree pass"):
        strike_square_multiples(parities, n, least)
    with phase("listing"):
        append_positions(primes, parities)
