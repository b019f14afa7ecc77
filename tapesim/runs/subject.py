"""What simulate, profile, trace and export work on: an algorithm, or a machine from elsewhere."""

import os
from collections.abc import Callable, Sequence
from typing import Any, Literal, Protocol, TypeGuard

import attrs

from tapesim.engines import Run, default_memory_limit, start
from tapesim.formats.loading import is_bbchallenge_text, load
from tapesim.machine.errors import InputError, LimitError
from tapesim.machine.table import Machine
from tapesim.notation.numbers import Number, bytes_label
from tapesim.registry.algorithm import Algorithm, as_algorithm
from tapesim.registry.building import Options, build_one
from tapesim.registry.catalogue import AlgorithmLike, catalogue
from tapesim.registry.user_files import names_a_file
from tapesim.runs.job import Settings
from tapesim.runs.trial import Trial, make_trial

DEFAULT_MAX_STEPS = 10**8
"""For a machine from elsewhere, which nobody has promised will halt."""

Verdict = Literal["accepted", "rejected", "halted", "step-limit"]
Progress = Callable[[int], None] | None


class Automaton(Protocol):
    """A DTM or an MNTM of automata-lib."""

    def read_input_stepwise(self, input_str: str) -> Any: ...


MachineLike = str | os.PathLike[str] | Machine | Automaton
"""A machine file in any format, bbchallenge text, a table, or an automata-lib machine."""


@attrs.frozen
class Subject:
    """A machine with its input on the tapes."""

    name: str
    format: str
    machine: Machine
    cells: Sequence[bytes]
    settings: Settings
    trial: Trial | None = None
    """Set for an algorithm, whose answer can be checked."""

    @property
    def max_steps(self) -> int | None:
        """The limit for a run to the end."""
        if self.settings.max_steps is None and self.trial is None:
            return DEFAULT_MAX_STEPS
        return self.settings.max_steps

    def within_limit(self, step: int) -> int:
        """A window has its own end, so only a limit that the user gave cuts it short."""
        return step if self.settings.max_steps is None else min(step, self.settings.max_steps)

    def start(self, progress: Progress, **options: bool) -> Run:
        engine, memory = self.settings.engine, self.settings.max_memory
        return start(
            self.machine, self.cells, engine=engine, max_memory=memory, progress=progress, **options
        )

    def advance(self, run: Run, until: int | None) -> bool:
        """Take `run` to step `until`, and tell whether it has halted."""
        pause = run.advance(until)
        if pause == "memory-limit":
            limit = bytes_label(self.settings.max_memory or default_memory_limit())
            raise LimitError(
                f"{self.name} met --max-memory ({limit}) "
                f"after {run.steps:,} steps, before it halted"
            )
        if pause == "out-of-memory":
            raise LimitError(f"the system refused {self.name} memory after {run.steps:,} steps")
        return pause == "halted"

    def verdict(self, run: Run) -> Verdict:
        """How a run stands where it has stopped."""
        if run.next_rule():
            return "step-limit"
        if self.machine.accepting is None:
            return "halted"
        return "accepted" if run.state in self.machine.accepting else "rejected"


def is_algorithm(target: object) -> TypeGuard[AlgorithmLike]:
    """A name in the catalogue wins over a file of that name, which can be given as ./NAME."""
    if not isinstance(target, str):
        return isinstance(target, Algorithm) or as_algorithm(target) is not None
    if names_a_file(target):
        return True
    if is_bbchallenge_text(target) or "." in target or os.path.dirname(target):
        return False
    return not os.path.exists(target) or any(entry.name == target for entry in catalogue())


def _names_an_algorithm(source: object) -> bool:
    """For a better message than that no such file exists."""
    if not isinstance(source, str) or os.path.exists(source) or is_bbchallenge_text(source):
        return False
    return names_a_file(source) or any(entry.name == source for entry in catalogue())


def texts_of(inputs: Sequence[object]) -> list[str]:
    texts = [text for text in inputs if isinstance(text, str)]
    if len(texts) < len(inputs):
        raise InputError("a machine's input is text for its tapes, such as '1011'")
    return texts


def machine_subject(source: object, inputs: Sequence[object], settings: Settings) -> Subject:
    """A machine from elsewhere, with one text for each of its first tapes."""
    if _names_an_algorithm(source):
        raise InputError(f"{source} is an algorithm: `run` it, or `export` it to get its file")
    texts = texts_of(inputs)
    loaded = load(source, "".join(set().union(*texts)))
    return Subject(loaded.name, loaded.format, loaded.machine, loaded.cells(texts), settings)


def prepare(
    target: AlgorithmLike | MachineLike,
    inputs: Sequence[Number],
    size: Number | None,
    seed: Number | None,
    options: Options,
    settings: Settings,
) -> Subject:
    """An algorithm takes numbers or a size, and any other machine takes text."""
    if not is_algorithm(target):
        refuse_algorithm_options(size, seed, options)
        return machine_subject(target, inputs, settings)
    built = build_one(target, options)
    trial = make_trial(built, inputs, size, seed, settings.max_memory)
    tape = trial.job(settings).tape
    return Subject(built.algorithm.name, "algorithm", built.machine, [tape], settings, trial)


def refuse_algorithm_options(size: Number | None, seed: Number | None, options: Options) -> None:
    if size is not None or seed is not None or options:
        raise InputError("a size, a seed and options are for algorithms, not for machine files")
