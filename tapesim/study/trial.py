"""One run: its input is checked before, and its answer after."""

import random
from collections.abc import Sequence
from functools import cached_property

import attrs

from tapesim.engines import default_memory_limit
from tapesim.machine.errors import InputError, WrongAnswerError
from tapesim.machine.symbols import decode_numbers, encode_numbers
from tapesim.machine.table import FAULT
from tapesim.study.building import Built
from tapesim.study.digits import abbreviate, size_label
from tapesim.study.job import Finish, Job, Settings
from tapesim.study.messages import counted
from tapesim.study.numbers import Number, bytes_label, read_arguments, whole_number
from tapesim.study.problem import sizing
from tapesim.study.record import MAX_SIZE, Record, describe_input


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
    """A trial on the numbers given, or on an input of the size given."""
    meaning = sizing(built.algorithm.problem, built.arity)
    if size is None:
        if seed is not None:
            raise InputError("a seed draws an input, so it needs a size and no numbers")
        inputs = tuple(read_arguments(arguments))
        _check_inputs(built, inputs)
        size = meaning.size(*inputs)
        check_fits(built, size, max_memory)
        return Trial(built, inputs, size)
    if arguments:
        raise InputError("give either numbers or a size, not both")
    size, seed = whole_number(size), whole_number(0 if seed is None else seed)
    if seed > MAX_SIZE:
        raise InputError("a seed goes up to 2^256")
    check_fits(built, size, max_memory)
    try:
        inputs = tuple(map(whole_number, meaning.sample(size, random.Random(seed))))
    except Exception as error:
        problem = built.algorithm.problem.name
        raise InputError(
            f"cannot draw an input of size {size_label(size)} for {problem}: {error}"
        ) from error
    _check_inputs(built, inputs)
    return Trial(built, inputs, size, seed)


def check_fits(built: Built, size: int, max_memory: int | None) -> None:
    """Refuses a size that this computer cannot hold. A lower limit is for the run to meet."""
    needed = sizing(built.algorithm.problem, built.arity).memory(size)
    available = max(default_memory_limit(), max_memory or 0)
    if needed > available:
        shown = size_label(size) if size.bit_length() < 4096 else f"2^{size.bit_length() - 1}"
        raise InputError(
            f"size {shown} cannot fit: {built.algorithm.name} would need at least "
            f"{bytes_label(needed)}, and --max-memory allows {bytes_label(max_memory or available)}"
        )


def _check_inputs(built: Built, inputs: tuple[int, ...]) -> None:
    name, check = built.algorithm.name, built.algorithm.problem.check
    least, most = built.arity
    if len(inputs) < least or (most is not None and len(inputs) > most):
        if most is None:
            wanted = f"at least {counted(least, 'number')}"
        else:
            wanted = ("" if least == most else f"{least} to ") + counted(most, "number")
        hint = "" if inputs else "; give the input, or --size N"
        raise InputError(f"{name} takes {wanted}, not {len(inputs)}{hint}")
    try:
        if check:
            check(*inputs)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
