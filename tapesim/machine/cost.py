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
