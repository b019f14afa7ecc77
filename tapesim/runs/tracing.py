"""A window of a run, step by step."""

from collections.abc import Iterator

import attrs

from tapesim.engines import Run
from tapesim.formats.dot import describe
from tapesim.runs.job import Ending, Job
from tapesim.runs.source_lines import CallChain, is_own_work, stack_of


@attrs.frozen
class TapeWindow:
    head: int
    """A position. Each head begins at 0."""
    start: int
    """The position of the first of `symbols`."""
    symbols: tuple[str, ...]


@attrs.frozen(kw_only=True)
class FrameRecord:
    """A machine after `step` steps, and the rule that it follows next."""

    step: int
    state: str
    phase: str
    tapes: tuple[TapeWindow, ...]
    rule: str | None
    """What it reads, writes and moves. None once the machine has halted."""
    stack: CallChain
    """Where that rule comes from."""
    outcome: Ending | None
    """Set on the last frame of a run."""
    own_work: bool = False
    """Whether only the compiler needs the next step, and not the program."""


def frames(job: Job, run: Run, steps: int, width: int) -> Iterator[FrameRecord]:
    """The frame of `run` as it stands, and that after each of its next `steps` steps."""
    machine, last = job.machine, run.steps + steps
    starts = [tape.head - width // 2 for tape in run.tapes]
    while True:
        windows = []
        for number, tape in enumerate(run.tapes):
            # The view holds still while the head is in it, so that the head is seen to move.
            if not 0 <= tape.head - starts[number] < width:
                starts[number] = tape.head - width // 2
            cells = tape.read(starts[number], starts[number] + width)
            symbols = tuple(machine.alphabet[cell] for cell in cells)
            windows.append(TapeWindow(tape.head, starts[number], symbols))
        rule = run.next_rule()
        ended = rule is None or run.steps == job.settings.max_steps
        yield FrameRecord(
            step=run.steps,
            state=machine.states[run.state].name,
            phase=run.phase,
            tapes=tuple(windows),
            rule=describe(machine, rule) if rule else None,
            stack=stack_of(machine, rule.origin or run.state) if rule else (),
            outcome=job.ending(run) if ended else None,
            own_work=bool(rule and is_own_work(rule.origin)),
        )
        if ended:
            return
        if run.steps == last:
            job.warn_of_choice(run)
            return
        job.advance(run, run.steps + 1)
