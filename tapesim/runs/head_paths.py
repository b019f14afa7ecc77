"""Where the heads go over a run of any length, in a fixed amount of memory."""

from collections import Counter
from collections.abc import Mapping

import attrs

from tapesim.engines import Run
from tapesim.runs.job import Ending, Job

MAX_SLICES = 2048


@attrs.frozen
class Slice:
    """The steps from `start` to `stop`. Nothing is sampled: each head's range is exact."""

    start: int
    stop: int
    lowest: tuple[int, ...]
    highest: tuple[int, ...]
    heads: tuple[int, ...]
    """The positions at `stop`."""
    phases: Mapping[str, int]

    def joined(self, later: "Slice") -> "Slice":
        return Slice(
            self.start,
            later.stop,
            tuple(map(min, self.lowest, later.lowest)),
            tuple(map(max, self.highest, later.highest)),
            later.heads,
            dict(Counter(self.phases) + Counter(later.phases)),
        )


@attrs.frozen(kw_only=True)
class HeadPathsRecord:
    name: str
    outcome: Ending
    slices: tuple[Slice, ...]
    """The first takes no step, and holds the positions at the start."""


def follow_heads(job: Job, run: Run, until: int | None) -> HeadPathsRecord:
    """Takes `run` to step `until`. When the slices run out, neighbours are joined."""
    heads = tuple(tape.head for tape in run.tapes)
    first = Slice(run.steps, run.steps, heads, heads, heads, {})
    slices: list[Slice] = []
    length, phases = 1, Counter(run.cost.phases)
    while run.steps != until and run.next_rule():
        if len(slices) == MAX_SLICES:
            slices = list(map(Slice.joined, slices[::2], slices[1::2]))
            length *= 2
        start, before = run.steps, phases
        job.advance(run, start + length if until is None else min(start + length, until))
        reach, phases = run.reach, Counter(run.cost.phases)
        lowest, highest = (tuple(positions[end] for positions in reach) for end in (0, -1))
        heads = tuple(tape.head for tape in run.tapes)
        slices.append(Slice(start, run.steps, lowest, highest, heads, dict(phases - before)))
    name = job.name + (f" at n = {job.size:,}" if job.built else "")
    return HeadPathsRecord(name=name, outcome=job.ending(run), slices=(first, *slices))
