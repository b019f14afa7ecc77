"""The part that linear difference and partitioning share: Ugur and Thompson's Figure 4.

The product of the i-th block of p consecutive numbers is a polynomial of degree p in i, so a table
of its differences gives each block's product from the last by p additions. The table is a list
with the p-th difference at the bottom and the block's product on top.
"""

from tapesim.lang import Big, Word, phase, procedure


@procedure
def multiply_blocks(result: Big, table: list[Big], blocks: Word) -> Big:
    """Section 2: multiply in the products of the next `blocks` blocks after the table's."""
    for _ in range(blocks):
        with phase("differences"):
            table = advanced(table)
        with phase("products"):
            result *= table[-1]
    return result


@procedure
def advanced(table: list[Big]) -> list[Big]:
    """X[i] := X[i] + X[i + 1], for all i at once."""
    sums: list[Big] = []
    higher = Big(0)
    for difference in table:
        sums.append(difference + higher)
        higher = difference
    return sums


@procedure
def multiply_last(result: Big, n: Word, count: Word) -> Big:
    """Section 3: multiply in the last `count` numbers up to n, which fill no block."""
    with phase("products"):
        for _ in range(count):
            result *= n
            n -= 1
    return result
