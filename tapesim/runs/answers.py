"""Checks an algorithm's answer, and makes the record of its run."""

import attrs

from tapesim.engines.execution import Execution
from tapesim.machine.errors import WrongAnswerError
from tapesim.machine.symbols import decode_numbers
from tapesim.machine.table import FAULT
from tapesim.notation.digits import abbreviate
from tapesim.registry.building import Built
from tapesim.runs.job import Job
from tapesim.runs.record import Record, describe_input


def unfinished_record(built: Built, size: int, seed: int | None, input: str) -> Record:
    """The record before the run. It stands if the time budget ends first."""
    algorithm = built.algorithm
    return Record(
        algorithm=algorithm.name,
        problem=algorithm.problem.name,
        options=built.options,
        machine=built.machine.fingerprint,
        size=size,
        seed=seed,
        input=input,
        outcome="time-budget",
        verified=False,
        steps=0,
        tapes=built.machine.tapes,
        bound=algorithm.bound_for(built.options),
    )


def conclude(job: Job, execution: Execution) -> tuple[Record, tuple[int, ...]]:
    """The record and the answer, from what `Job.finish` kept.

    A wrong answer is an error, and never a record. One that there is no memory to check is not
    taken on trust: the run counts as stopped.
    """
    assert job.built
    outcome, verified = execution.stop, False
    output: tuple[int, ...] = ()
    if outcome == "halted":
        try:
            output, verified = _verify(job, job.built, execution)
        except MemoryError:
            outcome = "out-of-memory"
    limits = {"step-limit": job.settings.max_steps, "memory-limit": job.settings.memory_limit}
    record = attrs.evolve(
        unfinished_record(job.built, job.size, job.seed, describe_input(job.inputs)),
        outcome=outcome,
        verified=verified,
        limit=limits.get(outcome),
        engine=job.settings.engine,
        seconds=execution.seconds,
        **attrs.asdict(execution.cost, recurse=False),
    )
    return record, output


def _verify(job: Job, built: Built, execution: Execution) -> tuple[tuple[int, ...], bool]:
    state = job.machine.states[execution.state].name
    if state.startswith(FAULT):
        reason = state.removeprefix(FAULT)
        raise WrongAnswerError(f"{job.name} failed on {abbreviate(job.inputs)}: {reason}")
    (tape,) = execution.tapes
    try:
        output = decode_numbers(tape.read(tape.span.start, tape.span.stop))
        expected = built.algorithm.problem.answer(job.inputs)
        if expected is not None and output != expected:
            raise WrongAnswerError(_difference(output, expected))
    except WrongAnswerError as error:
        raise WrongAnswerError(
            f"{job.name} gave a wrong answer for {abbreviate(job.inputs)}: {error}"
        ) from None
    return tuple(output), expected is not None


def _difference(output: list[int], expected: list[int]) -> str:
    if max(len(output), len(expected)) > 8:
        for place, (got, right) in enumerate(zip(output, expected, strict=False), 1):
            if got != right:
                return f"number {place:,} is {abbreviate([got])}, not {abbreviate([right])}"
    return f"{abbreviate(output)} instead of {abbreviate(expected)}"
