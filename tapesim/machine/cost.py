"""What a run cost."""

from collections.abc import Mapping

import attrs

UNNAMED_PHASE = "other"


@attrs.frozen
class Cost:
    """Exact counts. `moves` and `cells` go by tape, and `phases` adds up to `steps`."""

    steps: int
    moves: tuple[int, ...]
    cells: tuple[int, ...]
    """How many cells each head has stood on, its first included."""
    phases: Mapping[str, int]
    """Phases that took no step are left out; steps outside any phase are `UNNAMED_PHASE`."""
    tallies: Mapping[str, int]
    operand_bits: Mapping[str, int] = attrs.field(factory=dict)
    """For each tally with operands, their total length. A square counts its operand twice."""
    longest_operand: Mapping[str, int] = attrs.field(factory=dict)
    """For the same tallies, the bits of the longest operand. Both leave out totals of 0."""
    tally_steps: Mapping[str, int] = attrs.field(factory=dict)
    """The steps taken while each tally was open, unless there were none."""
