"""Small algorithms, as a user would write them, for tests of the API and the commands."""

import math

from tapesim import Problem, algorithm, problems
from tapesim.lang import BLANK, ONE, Big, Option, Tape, Word, phase, procedure, routine, step

IDENTITY = Problem("identity", oracle=lambda *numbers: numbers, sizes="4..64")
SHAPE = Option("shape", default="plain", choices=("plain", "doubled"))


@routine
def there_and_back(tape: Tape) -> None:
    with phase("out"):
        while not tape.reads(BLANK):
            step(tape.right())
    with phase("back"):
        step(tape.left())
        while not tape.reads(BLANK):
            step(tape.left())
        step(tape.right())


@algorithm("walk", problem=IDENTITY, bound="n * lg(n)", source="folklore")
@routine
def walk(tape: Tape) -> None:
    """Takes 2c + 2 steps on c cells."""
    there_and_back(tape)


@algorithm("dawdle", problem=IDENTITY, bound="1")
@routine
def dawdle(tape: Tape, other: Tape) -> None:
    """Takes 200 steps on any input."""
    for _ in range(200):
        step(other.right())


@algorithm("vandal", problem=IDENTITY)
@routine
def vandal(tape: Tape) -> None:
    step(tape.left())
    step(tape.write(ONE))


@algorithm("runaway", problem=IDENTITY)
@routine
def runaway(tape: Tape, other: Tape) -> None:
    while True:
        step(other.write(ONE).right())


@algorithm("spinner", problem=IDENTITY)
@routine
def spinner(tape: Tape) -> None:
    while True:
        step(tape.right())
        step(tape.left())


@algorithm("countdown", problem=Problem("zero", oracle=lambda n: 0), bound="n * lg(n)")
@procedure
def countdown(n: Word) -> Word:
    while n > 0:
        n -= 1
    return n


@algorithm("euclid", problem=Problem("gcd", oracle=math.gcd))
@procedure
def gcd(a: Word, b: Word) -> Word:
    while b != 0:
        a, b = b, a % b
    return a


@procedure
def times(a: Big, b: Big) -> Big:
    return Word(a) * Word(b)


@algorithm("toy-factorial", problem=problems.FACTORIAL, bound="n^3")
@procedure
def factorial(n: Word) -> Big:
    product = Big(1)
    for k in range(2, n + 1):
        product = product * Big(k)
    return product


@procedure
def shaped(n: Word) -> Word:
    if SHAPE.value == "doubled":
        return n + n
    return n


@procedure
def predecessor(n: Word) -> Word:
    return n - 1


@procedure
def idle(n: Word) -> Word:
    """Has no oracle, and for a large n takes Python too long."""
    return countdown(n)


def ordinary(n):
    return n
