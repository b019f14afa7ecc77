"""Merge sort on four tapes: every number starts as a run of its own.

Source: Farach-Colton and Tsai, footnote 3. Sorting k numbers of up to w digits takes
O(k w log k) steps. The numbers are first padded to one length, so that they compare from the left.
"""

from tapesim import algorithm, problems
from tapesim.lang import (
    BLANK,
    COMMA,
    DIGITS,
    HASH,
    ONE,
    SEMICOLON,
    SPARE,
    Big,
    Block,
    Tape,
    phase,
    procedure,
    routine,
    step,
)
from tapesim.lib import Ties, drop, merge_runs, push, rewind
from tapesim_algorithms.sources import FCT


@algorithm(
    "merge-sort",
    problem=problems.SORT,
    source=f"{FCT}, footnote 3",
    bound="n * lg(n)^2",
    memory=lambda n: 2 * n * n.bit_length(),
)
@procedure
def merge_sort(numbers: list[Big]) -> list[Big]:
    with phase("distributing"):
        left, right = Block(), Block()
        deal(numbers, left, right, SPARE)
    with phase("merging"):
        return merge_runs(left, right, Ties.KEEP_BOTH)


@routine
def deal(numbers: Tape, left: Tape, right: Tape, ruler: Tape) -> None:
    """Empty the list onto `left` and `right` in turn, as runs of one padded number each."""
    measure_longest(numbers, ruler)
    while numbers.symbol != SEMICOLON:
        step(left.right())
        step(left.write(COMMA).right(), ruler.right())
        while ruler.symbol != BLANK:
            step(left.right(), ruler.right())
        # With the room measured out, the digits go in from the last to the first.
        step(left.write(HASH).left(), ruler.left())
        while ruler.symbol != COMMA:
            digit = numbers.erase().left() if numbers.symbol in DIGITS else None
            step(left.write(numbers.bit).left(), ruler.left(), digit)
        step(numbers.erase().left(), left.right())
        while left.symbol != HASH:
            step(left.right())
        left, right = right, left
    rewind(ruler)
    drop(ruler)


@routine
def measure_longest(numbers: Tape, ruler: Tape) -> None:
    """Push a ruler with a cell for each digit of the longest item. Its head ends on its comma."""
    push(ruler, COMMA)
    while numbers.symbol != SEMICOLON:
        step(ruler.right())
        while numbers.symbol in DIGITS:
            step(numbers.left(), ruler.write(ONE).right())
        step(numbers.left(), ruler.left())
        while ruler.symbol != COMMA:
            step(ruler.left())
    rewind(numbers)
