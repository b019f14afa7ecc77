"""Scripts may read a CSV file by the places of its columns, so a new one goes last."""

import tapesim

RELEASED = """
algorithm problem machine size seed input outcome verified steps tapes bound limit engine seconds
ratio cells.0 cells.1 cells.2 cells.3 longest_operand.multiplications moves.0 moves.1 moves.2
moves.3 operand_bits.multiplications options.multiplier phases.other phases.input phases.output
tallies.multiplications tally_steps.multiplications
"""


def square(n):
    return n * n


def test_the_released_columns_come_first_and_in_their_order():
    columns = tapesim.run(square, 2**99, multiplier="karatsuba").render("csv").split()[0].split(",")
    assert columns[: len(RELEASED.split())] == RELEASED.split()
