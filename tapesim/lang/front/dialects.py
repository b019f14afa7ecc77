"""How a function that speaks of Words, Bigs or Blocks differs from plain Python."""

import attrs

from tapesim.lang.ir.types import INT, WORD, NumberType

LONGEST_CONSTANT = 1024
"""In bits, of a number that the table spells out."""


@attrs.frozen
class Dialect:
    literal: NumberType
    """The type of a constant and of a length."""
    longest_folded: int
    """In bits, of a result of arithmetic that is worked out when the machine is built."""
    folds_calls: bool
    """Python runs any call on constants, even one that a machine could make."""
    fixes_arguments: bool
    """Each constant argument gets its own copy of the function."""
    checks_annotations: bool
    """An annotation that no tape can hold marks a value that is known at build time."""


PLAIN = Dialect(
    INT, LONGEST_CONSTANT, folds_calls=False, fixes_arguments=False, checks_annotations=False
)
WORDS = Dialect(WORD, 1 << 24, folds_calls=True, fixes_arguments=True, checks_annotations=True)
