"""Quotient and remainder."""

from tapesim import algorithm, problems
from tapesim.lang import Big, procedure


@algorithm("divide", problem=problems.DIVIDE)
@procedure
def divide(a: Big, b: Big) -> tuple[Big, Big]:
    return divmod(a, b)
