"""A run that can be paused and looked at. Each engine supplies the stepping."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Literal

import attrs

from tapesim.engines.events import OpenPhases, operand_length
from tapesim.engines.execution import Execution, Stop, TapeView
from tapesim.engines.memory import default_memory_limit
from tapesim.machine.cost import Cost
from tapesim.machine.errors import InputError
from tapesim.machine.table import Event, Machine, Rule

Pause = Stop | Literal["phase-change"]
RuleIndex = tuple[int, int]
"""A state, and a rule's place among that state's rules."""

PROGRESS_SECONDS = 0.1


@attrs.frozen(kw_only=True)
class RunOptions:
    """What `start` was asked for."""

    heads: Sequence[int] = ()
    max_memory: int | None = None
    progress: Callable[[int], None] | None = None
    list_operands: bool = False
    count_rules: bool = False
    spare_core: bool = True


def each_tape(
    machine: Machine, inputs: Sequence[bytes], heads: Sequence[int]
) -> Iterator[tuple[bytes, int]]:
    """Each tape's input, and the place in it at which the head starts."""
    for tape in range(machine.tapes):
        yield inputs[tape] if tape < len(inputs) else b"", heads[tape] if tape < len(heads) else 0


class Run(ABC):
    """A machine part of the way through a run."""

    tapes: Sequence[TapeView]
    state: int

    def __init__(self, machine: Machine, inputs: Sequence[bytes], options: RunOptions) -> None:
        if len(inputs) > machine.tapes:
            raise InputError(f"{len(inputs)} inputs are too many for {machine.tapes} tape(s)")
        alphabet = bytes(range(len(machine.alphabet)))
        for cells in inputs:
            if strangers := cells.translate(None, alphabet):
                raise InputError(f"the machine has no symbol number {strangers[0]}")
        if len(options.heads) > machine.tapes or any(
            head and not 0 < head < len(cells)
            for cells, head in each_tape(machine, inputs, options.heads)
        ):
            raise InputError("each head must start on a cell of its tape's input")
        self.machine = machine
        self.steps = 0
        self.seconds = 0.0
        """The time spent stepping, without compiling."""
        self.operands: list[tuple[str, tuple[int, ...]]] = []
        self._options = options
        self._max_memory = (
            default_memory_limit() if options.max_memory is None else options.max_memory
        )
        self._reported = time.perf_counter()

    def advance(self, until: int | None = None, *, within_phase: bool = False) -> Pause:
        """Run until `until` steps have been taken in all ("step-limit"), or to the end.

        With `within_phase`, pause before the first step that is not in `self.phase`.
        """
        phase = self.phase if within_phase else None
        self._reset_reach()
        pause: Pause = "step-limit"
        while (room := self._max_memory - sum(len(tape.span) for tape in self.tapes)) >= 0:
            if pause != "step-limit":
                return pause
            if until is not None and self.steps >= until:
                return pause if self.next_rule() else "halted"
            self._prepare()
            began = time.perf_counter()
            try:
                pause = self._step(None if until is None else until - self.steps, room, phase)
            except MemoryError:
                return "out-of-memory"
            finally:
                self.seconds += time.perf_counter() - began
            self._report_progress()
        return "memory-limit"

    def finish(self, max_steps: int | None = None) -> Execution:
        """Run to the end, or to step `max_steps`."""
        stop = self.advance(max_steps)
        assert stop != "phase-change"
        return Execution(
            stop, self.state, self.cost, tuple(self.tapes), self.seconds, tuple(self.operands)
        )

    def next_rule(self) -> Rule | None:
        """The rule that the next step follows, or None if the machine has halted."""
        place = self._next_place()
        return None if place is None else self.machine.states[self.state].rules[place]

    @property
    def phase(self) -> str:
        """The outermost phase of the next step, or of the last if the machine has halted."""
        rule = self.next_rule()
        return self._open_phases.after(rule.events if rule else ()).outermost

    @property
    @abstractmethod
    def cost(self) -> Cost: ...

    @property
    @abstractmethod
    def reach(self) -> tuple[range, ...]:
        """The positions that each head stood on during the last `advance`."""

    @property
    @abstractmethod
    def rule_counts(self) -> Mapping[RuleIndex, int]:
        """How often each rule has fired, if at all. Empty unless started with `count_rules`."""

    @property
    @abstractmethod
    def _open_phases(self) -> OpenPhases: ...

    @abstractmethod
    def _symbols(self) -> Sequence[int]:
        """What the heads read."""

    @abstractmethod
    def _reset_reach(self) -> None: ...

    def _prepare(self) -> None:  # noqa: B027
        """Do what the next steps need but is no part of their time."""

    @abstractmethod
    def _step(self, most: int | None, room: int, phase: str | None) -> Pause:
        """Step for a small part of a second, using not many more than `room` new cells."""

    def _next_place(self) -> int | None:
        symbols = self._symbols()
        for place, rule in enumerate(self.machine.states[self.state].rules):
            for wanted, symbol in zip(rule.read, symbols, strict=True):
                if wanted is not None and wanted != symbol:
                    break
            else:
                return place
        return None

    def _measure_operands(self, counted: Iterable[Event]) -> list[tuple[str, tuple[int, ...]]]:
        return [
            (event.name, tuple(operand_length(self.machine, self.tapes[k]) for k in event.operands))
            for event in counted
            if event.operands
        ]

    def _report_progress(self) -> None:
        if self._options.progress and time.perf_counter() - self._reported >= PROGRESS_SECONDS:
            self._reported = time.perf_counter()
            self._options.progress(self.steps)
