"""A machine with its input on the tapes. Every command that runs anything runs a `Job`."""

from collections.abc import Callable, Sequence
from typing import Literal

import attrs

from tapesim.engines import Run, start
from tapesim.engines.execution import Execution, TapeCopy, TapePart, TapeView
from tapesim.formats import choices
from tapesim.formats.loaded import Loaded
from tapesim.machine.errors import LimitError, warn
from tapesim.machine.table import Machine
from tapesim.notation.numbers import bytes_label
from tapesim.registry.building import Built
from tapesim.runs.arguments import Arguments
from tapesim.runs.settings import Settings

DEFAULT_MAX_STEPS = 10**8
"""For a machine from elsewhere, which nobody has promised will halt."""

_PIECE = 1 << 16

Ending = Literal["accepted", "rejected", "halted", "step-limit"]
StepProgress = Callable[[int], None] | None


@attrs.frozen
class Job:
    name: str
    machine: Machine
    cells: Sequence[bytes] = attrs.field(repr=False)
    """What each of the first tapes holds at the start."""
    settings: Settings
    format: str = "algorithm"
    """Or the format of the file that the machine came from."""
    loaded: Loaded | None = attrs.field(default=None, repr=False)
    """What else that file says."""
    heads: Sequence[int] = ()
    """Where each head starts among its `cells`, if not on the first."""

    # Only an algorithm has the rest. With them, `answers.conclude` can check and record the run.
    built: Built | None = None
    arguments: Arguments | None = attrs.field(default=None, repr=False)
    size: int = 0
    seed: int | None = None

    @classmethod
    def of(
        cls, built: Built, arguments: Arguments, size: int, seed: int | None, settings: Settings
    ) -> "Job":
        """An algorithm's job."""
        name, cells = built.algorithm.name, [arguments.cells_for(built.interface)]
        job = cls(name, built.machine, cells, settings)
        return attrs.evolve(job, built=built, arguments=arguments, size=size, seed=seed)

    @classmethod
    def of_file(cls, loaded: Loaded, texts: Sequence[str], settings: Settings) -> "Job":
        """The job of a machine from elsewhere, with one text for each of its first tapes."""
        cells, heads = loaded.cells(texts), loaded.heads(texts)
        return cls(loaded.name, loaded.machine, cells, settings, loaded.format, loaded, heads)

    @property
    def max_steps(self) -> int | None:
        """The limit for a run to the end."""
        if self.settings.max_steps is None and self.format != "algorithm":
            return DEFAULT_MAX_STEPS
        return self.settings.max_steps

    def within_limit(self, step: int) -> int:
        """A window has its own end, so only a limit that the user gave cuts it short."""
        return step if self.settings.max_steps is None else min(step, self.settings.max_steps)

    def start(self, progress: StepProgress = None, *, count_rules: bool = False) -> Run:
        return start(
            self.machine,
            self.cells,
            heads=self.heads,
            engine=self.settings.engine,
            spare_core=self.settings.spare_core,
            max_memory=self.settings.max_memory,
            list_operands=self.settings.list_operands,
            progress=progress,
            count_rules=count_rules,
        )

    def execute(self, progress: StepProgress = None) -> Execution:
        """Run to the end or to a limit."""
        return self.finish(self.start(progress))

    def finish(self, run: Run) -> Execution:
        """Take `run` to its end, and let go of its tapes, so that the result can be sent on.

        Only the answer is kept, as the span of tape 0.
        """
        execution = run.finish(self.max_steps)
        if execution.stop != "halted":
            return attrs.evolve(execution, tapes=())
        try:
            return attrs.evolve(execution, tapes=(_up_to_blank(execution.tapes[0]),))
        except MemoryError:
            return attrs.evolve(execution, stop="out-of-memory", tapes=())

    def advance(self, run: Run, until: int | None) -> bool:
        """Take `run` to step `until`, and tell whether it has halted."""
        pause = run.advance(until)
        if pause == "memory-limit":
            raise LimitError(
                f"{self.name} met --max-memory ({bytes_label(self.settings.memory_limit)}) "
                f"after {run.steps:,} steps, before it halted"
            )
        if pause == "out-of-memory":
            raise LimitError(f"the system refused {self.name} memory after {run.steps:,} steps")
        return pause == "halted"

    def ending(self, run: Run) -> Ending:
        """How a run stands where it has stopped."""
        self.warn_of_choice(run)
        if run.next_rule():
            return "step-limit"
        return (self.loaded or Loaded(self.name, self.format, self.machine)).verdict(run.state)

    def warn_of_choice(self, run: Run) -> None:
        """Repeat `run` up to the first step at which its file allowed another, if there is one."""
        if not (self.loaded and self.loaded.choices):
            return
        watcher = attrs.evolve(self, machine=choices.halting_at(self.machine, self.loaded.choices))
        repeat = watcher.start()
        watcher.advance(repeat, run.steps)
        if (met := repeat.state - len(self.machine.states)) >= 0:
            choice = choices.describe(self.machine, self.loaded.choices[met])
            warn(
                f"{self.name} is not deterministic: at step {repeat.steps:,}, {choice}. Only one "
                "path was followed, that of the first rule, and another may end differently"
            )


def _up_to_blank(tape: TapeView) -> TapeView:
    """Read in pieces, since the answer may be a small part of a long tape."""
    stop = tape.head
    while (blank := tape.read(stop, min(stop + _PIECE, tape.span.stop + 1)).find(0)) < 0:
        stop += _PIECE
    answer = TapePart(tape, range(tape.head, stop + blank))
    # A copy lets the rest of the tape go. A long answer is most of it, and is not held twice.
    return TapeCopy.of(answer) if 2 * len(answer.span) < len(tape.span) else answer
