"""One run of a machine on an input, and the check of its answer."""

from collections.abc import Sequence
from functools import cached_property

import attrs

from tapesim.machine.errors import WrongAnswerError
from tapesim.machine.symbols import decode_numbers, encode_numbers
from tapesim.machine.table import FAULT
from tapesim.notation.digits import abbreviate
from tapesim.notation.numbers import Number
from tapesim.registry.building import Built
from tapesim.runs.inputs import choose_input
from tapesim.runs.job import Finish, Job, Settings
from tapesim.runs.record import Record, describe_input


@attrs.frozen(slots=False)
class Trial:
    """A machine and an input that it may be given."""

    built: Built
    inputs: tuple[int, ...]
    size: int
    seed: int | None = None

    def job(self, settings: Settings) -> Job:
        return Job(self.built.machine, encode_numbers(self.inputs), settings)

    @cached_property
    def blank(self) -> Record:
        """The record before the run. It stands if the time budget ends first."""
        algorithm = self.built.algorithm
        return Record(
            algorithm=algorithm.name,
            problem=algorithm.problem.name,
            options=self.built.options,
            machine=self.built.machine.fingerprint,
            size=self.size,
            seed=self.seed,
            input=describe_input(self.inputs),
            outcome="time-budget",
            verified=False,
            steps=0,
            bound=algorithm.bound,
        )

    def conclude(self, finish: Finish, settings: Settings) -> tuple[Record, tuple[int, ...]]:
        """The record and the answer. A wrong answer is an error, and never a record."""
        output, verified = self._verify(finish) if finish.stop == "halted" else ([], False)
        limits = {"step-limit": settings.max_steps, "memory-limit": finish.max_memory}
        record = attrs.evolve(
            self.blank,
            outcome=finish.stop,
            verified=verified,
            limit=limits.get(finish.stop),
            engine=settings.engine,
            seconds=finish.seconds,
            **attrs.asdict(finish.cost, recurse=False),
        )
        return record, tuple(output)

    def _verify(self, finish: Finish) -> tuple[list[int], bool]:
        algorithm = self.built.algorithm
        if finish.state.startswith(FAULT):
            reason = finish.state.removeprefix(FAULT)
            raise WrongAnswerError(
                f"{algorithm.name} failed on {abbreviate(self.inputs)}: {reason}"
            )
        try:
            output = decode_numbers(finish.output)
            expected = algorithm.problem.answer(self.inputs)
            if expected is not None and output != expected:
                raise WrongAnswerError(_difference(output, expected))
        except WrongAnswerError as error:
            raise WrongAnswerError(
                f"{algorithm.name} gave a wrong answer for {abbreviate(self.inputs)}: {error}"
            ) from None
        return output, expected is not None


def _difference(output: list[int], expected: list[int]) -> str:
    if max(len(output), len(expected)) > 8:
        for place, (got, right) in enumerate(zip(output, expected, strict=False), 1):
            if got != right:
                return f"number {place:,} is {abbreviate([got])}, not {abbreviate([right])}"
    return f"{abbreviate(output)} instead of {abbreviate(expected)}"


def make_trial(
    built: Built,
    arguments: Sequence[Number] = (),
    size: Number | None = None,
    seed: Number | None = None,
    max_memory: int | None = None,
) -> Trial:
    return Trial(built, *choose_input(built.algorithm, arguments, size, seed, max_memory))
