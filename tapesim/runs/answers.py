"""Checks an algorithm's answer, and makes the record of its run."""

import hashlib
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import attrs

from tapesim.engines.execution import Execution, Stop, TapeView
from tapesim.machine import symbols
from tapesim.machine.errors import LimitError, TapesimError, WrongAnswerError
from tapesim.machine.table import FAULT
from tapesim.notation.digits import abbreviate
from tapesim.notation.long_lists import LongList
from tapesim.notation.values import (
    abbreviate_value,
    are_numbers,
    are_same,
    as_lists,
    checked_value,
    is_only_numbers,
    numbers_in,
    spelled,
)
from tapesim.problems.failures import one_line, reported_as
from tapesim.problems.problem import Problem
from tapesim.registry.building import Built
from tapesim.runs.arguments import Arguments
from tapesim.runs.as_python import python_answer
from tapesim.runs.job import Job
from tapesim.runs.record import Record
from tapesim.runs.settings import Settings
from tapesim.runs.sizes import size_unit

# Python may take a fraction of a second for its check, or a few times as long as the machine.
# Programs on lists, and recursions, take 35 to 100 steps for a line.
_LEAST_WORK = 2_000_000
_STEPS_A_LINE = 40

Witness = Literal["oracle", "python"]


class Answer(NamedTuple):
    value: Any = None
    output: Sequence[int] = ()
    """The numbers in the value, as a tuple. From `conclude`, both may be a `LongList`."""
    checked_by: Witness | None = None
    doubt: str = ""
    """Why the answer could not be checked."""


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
        size_unit=size_unit(algorithm, built.interface),
    )


def conclude(job: Job, execution: Execution, before: Record | None = None) -> tuple[Record, Answer]:
    """The record and the answer, from what `Job.finish` kept.

    A wrong answer is an error, and never a record. If there is no memory to read the answer, the
    run counts as stopped.
    """
    assert job.built and job.arguments
    outcome, answer = execution.stop, Answer()
    if outcome == "halted":
        try:
            answer = _verify(job.built, job.arguments, execution)
        except MemoryError:
            outcome = "out-of-memory"
    before = before or attrs.evolve(
        unfinished_record(job.built, job.size, job.seed, job.arguments.describe()),
        bound=job.built.algorithm.bound_for(job.built.options, job.arguments.scalars),
    )
    has_no_oracle = outcome == "halted" and job.built.algorithm.problem.oracle is None
    record = attrs.evolve(
        with_counts(before, execution, outcome, job.settings),
        verified=answer.checked_by is not None,
        returned=summary_of(answer.value) if has_no_oracle else "",
    )
    return record, answer


def with_counts(before: Record, execution: Execution, outcome: Stop, settings: Settings) -> Record:
    limits = {"step-limit": settings.max_steps, "memory-limit": settings.memory_limit}
    return attrs.evolve(
        before,
        outcome=outcome,
        limit=limits.get(outcome),
        engine=settings.engine,
        seconds=execution.seconds,
        **attrs.asdict(execution.cost, recurse=False),
    )


def summary_of(value: Any) -> str:
    """For `Record.returned`. In the digest a tuple is a list, and True is 1."""
    value_as_lists = as_lists(value)
    if isinstance(value_as_lists, list) and are_numbers(value_as_lists):
        text = f"[{', '.join(map(hex, value_as_lists))}]"  # the same text, in a fifth of the time
    else:
        text = spelled(value_as_lists, hex)
    return f"{abbreviate_value(value)} sha256:{hashlib.sha256(text.encode()).hexdigest()[:16]}"


def python_work(steps: int) -> int:
    return _LEAST_WORK + steps // _STEPS_A_LINE


def fault_of(built: Built, execution: Execution) -> str | None:
    state = built.machine.states[execution.state].name
    return state.removeprefix(FAULT) if state.startswith(FAULT) else None


def explained(fault: str, built: Built, arguments: Arguments) -> str:
    """With the chain of calls and their variables."""
    from tapesim.lang.driver.faults import explain

    return explain(fault, built.algorithm.program, built.choose, built.interface, arguments.values)


def read_answer(built: Built, execution: Execution) -> Answer:
    from tapesim.lang.boundary.interface import decode

    tape = execution.tapes[0]
    value = decode(built.result, tape.read(tape.span.start, tape.span.stop))
    return Answer(value, numbers_in(value))


def oracle_answer(problem: Problem, arguments: Arguments) -> Any:
    """Raises TooMuchWork at a limit of Python's, and InputError at any other exception."""
    from tapesim.lang.python import TooMuchWork, run_freely

    oracle = problem.oracle
    assert oracle
    with reported_as(f"the oracle of {problem.name} failed on this input", TooMuchWork):
        return checked_value(run_freely(lambda: as_lists(arguments.pass_to(oracle))))


def difference(answer: Answer, expected: Any, by_numbers: bool) -> str | None:
    """How the two differ. `by_numbers` is for an oracle: the classes of containers do not matter,
    and nested lists may stand for a flat one."""
    right = [expected] if isinstance(expected, int) else expected
    is_row = isinstance(right, list) and are_numbers(right)
    if not (by_numbers and is_row and is_only_numbers(answer.value)):
        if as_lists(answer.value) == expected if by_numbers else are_same(answer.value, expected):
            return None
        return f"{abbreviate_value(answer.value)} instead of {abbreviate_value(expected)}"
    output = answer.output
    if output == tuple(right):
        return None
    if max(len(output), len(right)) > 8:
        for place, (got, wanted) in enumerate(zip(output, right, strict=False), 1):
            if got != wanted:
                return f"number {place:,} is {abbreviate([got])}, not {abbreviate([wanted])}"
    return f"{abbreviate(output)} instead of {abbreviate(right)}"


def _verify(built: Built, arguments: Arguments, execution: Execution) -> Answer:
    name, problem = built.algorithm.name, built.algorithm.problem
    if fault := fault_of(built, execution):
        reason = explained(fault, built, arguments)
        raise WrongAnswerError(f"{name} failed on {arguments}: {reason}")
    if long_answer := _right_and_long(built, arguments, execution.tapes[0]):
        return long_answer
    try:
        answer = read_answer(built, execution)
        if problem.oracle is None:
            return _checked_by_python(built, arguments, answer, execution.cost.steps)
        return _checked_by_oracle(problem, arguments, answer)
    except WrongAnswerError as error:
        raise WrongAnswerError(f"{name} gave a wrong answer for {arguments}: {error}") from None


def _right_and_long(built: Built, arguments: Arguments, tape: TapeView) -> Answer | None:
    """A long list, checked in arrays. Any other answer, or a wrong one, takes the usual way."""
    arguments = arguments.posed or arguments
    if len(tape.span) < symbols.MANY_CELLS or arguments.is_plain or not arguments.is_flat:
        return None
    from tapesim.lang.ir.types import BIG, INT, WORD, ListOf
    from tapesim.machine.number_arrays import decode_array
    from tapesim.problems.array_oracles import ARRAY_ORACLES, are_equal

    result, plain_oracle = built.result, built.algorithm.problem.oracle
    oracle = next((quick for plain, quick in ARRAY_ORACLES if plain is plain_oracle), None)
    if not (oracle and isinstance(result, ListOf) and result.item in (WORD, BIG, INT)):
        return None
    numbers = decode_array(tape.read, tape.span)
    if numbers is None or not are_equal(numbers, oracle(arguments.row)):
        return None
    value = LongList(numbers, tuple if result.frozen else list)
    return Answer(value, LongList(numbers, tuple), "oracle")


def _checked_by_oracle(problem: Problem, arguments: Arguments, answer: Answer) -> Answer:
    try:
        expected = oracle_answer(problem, arguments)
    except LimitError as error:
        return answer._replace(doubt=f"in its oracle, {error}")
    if wrong := difference(answer, expected, by_numbers=True):
        raise WrongAnswerError(wrong)
    return answer._replace(checked_by="oracle")


def _checked_by_python(built: Built, arguments: Arguments, answer: Answer, steps: int) -> Answer:
    try:
        expected = python_answer(built, arguments, python_work(steps))
    except TapesimError as error:  # Too much work, or a routine that only a machine can run.
        return answer._replace(doubt=one_line(error))
    except Exception as error:
        shown, kind = abbreviate_value(answer.value), type(error).__name__
        raise WrongAnswerError(f"{shown}, but Python raises {kind}: {one_line(error)}") from None
    if wrong := difference(answer, expected, by_numbers=False):
        raise WrongAnswerError(f"{wrong}, which it gives as Python")
    return answer._replace(checked_by="python")
