"""The sieve of Eratosthenes on a bit table, with one sweep of the table for each prime.

Source: Farach-Colton and Tsai, §2. There are O(√n / log n) primes up to √n, so it takes
O(n^1.5 / log n) steps. A head that bounces over a ruler of p cells counts off the multiples, at
one step a cell, and the sweeps go down and up in turn: n π(√n) steps in all, and O(n) more.

With `--option wheel=2`, 6 or 30, the table holds only the numbers coprime to that. A sweep is then
shorter, and still serves one prime. With `wheel=30+rulers` it is tuned as `gap-sieve` is: a sweep
has three rulers, and small primes share one.
"""

from tapesim import algorithm, problems
from tapesim.lang import (
    BAR,
    BLANK,
    COMMA,
    HASH,
    ONE,
    SEMICOLON,
    ZERO,
    Block,
    Option,
    Symbol,
    Tape,
    Word,
    phase,
    procedure,
    routine,
    step,
)
from tapesim.lib import append_positions, filled, isqrt, push, repeat, rewind
from tapesim_algorithms.sieves.wheels.listing import append_survivors
from tapesim_algorithms.sieves.wheels.sweeping import append_sieved, sweep_with_rulers
from tapesim_algorithms.sieves.wheels.table import append_turns
from tapesim_algorithms.sieves.wheels.wheel import WHEEL, Wheel, own_primes, sieving_primes
from tapesim_algorithms.sources import FCT

WITH_RULERS = "30+rulers"
TUNING = Option("wheel", default="1", choices=(*WHEEL.choices, WITH_RULERS))


@algorithm(
    "eratosthenes",
    problem=problems.PRIMES,
    source=f"{FCT}, §2",
    bound="n^1.5 / lg(n)",
    memory=lambda n, wheel="1": 5 * n // 2 if wheel == "1" else n,
)
@procedure
def eratosthenes(n: Word) -> list[Word]:
    if TUNING.value == "1":
        return plain_eratosthenes(n)
    if TUNING.value == WITH_RULERS:
        return eratosthenes_on_rulers(n)
    return eratosthenes_on_wheel(n, Wheel(TUNING.value))


@procedure
def plain_eratosthenes(n: Word) -> list[Word]:
    """The sieve as printed, whatever the option says. Other sieves get their small primes here."""
    if n < 2:
        return []
    if n < 4:
        return [2, 3] if n & 1 else [2]
    with phase("making the table"):
        table = filled(n - 1, ONE)
        push(table, ZERO, ZERO)
    with phase("small primes"):
        primes = plain_eratosthenes(isqrt(n))
    with phase("sweeping"):
        unused = primes.copy()
        while unused:
            p = unused.pop()
            q = unused.pop() if unused else p
            sweep_there_and_back(table, filled(p - 1, BAR), filled(q - 1, BAR), n % q)
    with phase("listing"):
        append_positions(primes, table)  # the small primes struck themselves out
    return primes


@procedure
def eratosthenes_on_wheel(n: Word, wheel: Wheel) -> list[Word]:
    with phase("small primes"):
        if n >= wheel.first_prime**2:
            primes = eratosthenes_on_wheel(isqrt(n), wheel)
        else:
            primes = own_primes(wheel)
        unused = sieving_primes(primes, wheel)
    with phase("making the table"):
        turns = n // wheel.modulus + 1
        table = Block()
        append_turns(table, turns, wheel)
    with phase("sweeping"):
        while unused:
            sweep_with_rulers(table, unused, turns, 0, wheel, 1)
    with phase("listing"):
        append_survivors(primes, table, n, wheel)  # the small primes struck themselves out
    return primes


@procedure
def eratosthenes_on_rulers(n: Word) -> list[Word]:
    """`gap-sieve` without its merging."""
    with phase("small primes"):
        primes = eratosthenes_on_rulers(isqrt(n)) if n >= 49 else [2, 3, 5]
        unused = sieving_primes(primes, Wheel.OF_30)
    with phase("making the table"):
        turns = n // 30 + 1
        table = Block()
        if turns >> 10:
            append_sieved(table, unused, turns, Wheel.OF_30)
        else:
            append_turns(table, turns, Wheel.OF_30)
    with phase("sweeping"):
        pair_limit = 3 * primes[-1] >> 5
        while unused:
            sweep_with_rulers(table, unused, turns, pair_limit, Wheel.OF_30, 3)
    with phase("listing"):
        append_survivors(primes, table, n, Wheel.OF_30)
    return primes


@routine
def sweep_there_and_back(table: Tape, p_ruler: Tape, q_ruler: Tape, past_multiple: Tape) -> None:
    """Strike out the multiples of p from 0 to n, and those of q on the way back.

    A ruler has a bar for each number between two multiples, and an end on either side.
    `past_multiple` is n mod q.
    """
    push(p_ruler, HASH)
    sweep(table, -1, SEMICOLON, p_ruler)
    rewind(p_ruler)
    push(q_ruler, HASH)
    repeat(past_multiple, go_left, q_ruler)
    push(past_multiple, COMMA)
    step(table.right())
    sweep(table, +1, BLANK, q_ruler)
    rewind(table, q_ruler)


@routine
def go_left(ruler: Tape) -> None:
    step(ruler.left())


@routine
def sweep(table: Tape, direction: int, end: Symbol, ruler: Tape) -> None:
    """Move along the table, and strike out a cell whenever the ruler's head is at an end."""
    heading = +1
    while table.symbol != end:
        if ruler.symbol == BAR:
            step(table.move(direction), ruler.move(heading))
        else:
            heading = -1 if ruler.symbol == HASH else +1
            step(table.write(ZERO).move(direction), ruler.move(heading))
