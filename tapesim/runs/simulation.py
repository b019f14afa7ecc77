"""Runs a machine from elsewhere to its end."""

from collections.abc import Mapping

import attrs

from tapesim.engines.execution import TapeView
from tapesim.runs.job import Ending, Job, StepProgress


@attrs.frozen(kw_only=True)
class SimulationRecord:
    """Where a machine stopped, and what that cost."""

    name: str
    format: str
    machine: str
    """The table's fingerprint."""
    outcome: Ending
    state: str
    steps: int
    moves: tuple[int, ...]
    cells: tuple[int, ...]
    phases: Mapping[str, int]
    tallies: Mapping[str, int]
    operand_bits: Mapping[str, int] = attrs.field(factory=dict)
    longest_operand: Mapping[str, int] = attrs.field(factory=dict)
    tally_steps: Mapping[str, int] = attrs.field(factory=dict)
    seconds: float
    tapes: tuple[str, ...]
    """Each tape from its first symbol that is not blank to its last."""
    heads: tuple[int, ...]
    """Where each head stands, counted from the first of those symbols."""


def simulate(job: Job, progress: StepProgress) -> SimulationRecord:
    run = job.start(progress)
    job.advance(run, job.max_steps)
    written = [_written(tape, job.machine.alphabet) for tape in run.tapes]
    return SimulationRecord(
        name=job.name,
        format=job.format,
        machine=job.machine.fingerprint,
        outcome=job.ending(run),
        state=job.machine.states[run.state].name,
        seconds=run.seconds,
        tapes=tuple(text for text, _ in written),
        heads=tuple(head for _, head in written),
        **attrs.asdict(run.cost, recurse=False),
    )


def _written(tape: TapeView, alphabet: tuple[str, ...]) -> tuple[str, int]:
    cells = tape.read(tape.span.start, tape.span.stop).lstrip(b"\0")
    head = tape.head - (tape.span.stop - len(cells)) if cells else 0
    cells = cells.rstrip(b"\0")
    if any(len(symbol) > 1 for symbol in alphabet):
        return " ".join(alphabet[cell] for cell in cells), head
    return cells.decode("latin-1").translate(alphabet), head
