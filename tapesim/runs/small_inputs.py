"""Tries a machine on a few small inputs, where nothing can check its answer to a large one.

It takes some hundredths of a second. Small inputs may lie outside a program's domain, so a fault,
an exception or a run with no end proves nothing here. Only two answers that differ do.
"""

import itertools
import random
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from tapesim.engines import Engine
from tapesim.machine.errors import WrongAnswerError, warn
from tapesim.notation.messages import counted
from tapesim.notation.values import COLLECTIONS, items_of, with_items
from tapesim.registry.building import Built
from tapesim.runs.answers import Answer, difference, fault_of, oracle_answer, read_answer
from tapesim.runs.arguments import Arguments
from tapesim.runs.as_python import python_answer
from tapesim.runs.inputs import draw_input, why_outside
from tapesim.runs.job import Job
from tapesim.runs.settings import Settings

_SIZES = 0, 1, 2, 3, 4, 5, 8, 13
_MOST_STEPS = {"native": 1_000_000, "reference": 20_000}
_MOST_LINES = 100_000
_MOST_GIVEN_UP = 4
_NO_ANSWER = object()


def check_small_inputs(built: Built, engine: Engine, like: Arguments | None = None) -> int:
    """How many answers were confirmed. Raises WrongAnswerError if one is not Python's.

    The inputs are drawn as for `--size`, and also cut down from `like`.
    """
    name, problem = built.algorithm.name, built.algorithm.problem
    settings = Settings(engine, _MOST_STEPS[engine], spare_core=False)
    confirmed = given_up = 0
    asks_oracle = problem.oracle is not None
    for arguments in _inputs(built, like):
        job = Job.of(built, arguments, 0, None, settings)
        execution = job.execute()
        if execution.stop != "halted":
            if (given_up := given_up + 1) == _MOST_GIVEN_UP:
                break
            continue
        if fault_of(built, execution):
            continue
        try:
            answer = read_answer(built, execution)
        except WrongAnswerError:
            continue
        python = _tried(partial(python_answer, built, arguments, _MOST_LINES))
        if python is not _NO_ANSWER and (wrong := difference(answer, python, by_numbers=False)):
            raise WrongAnswerError(
                f"{name} gave a wrong answer for the small input {arguments}: {wrong}, "
                "which it gives as Python"
            )
        oracle = _bounded(oracle_answer, problem, arguments) if asks_oracle else _NO_ANSWER
        if oracle is not _NO_ANSWER and (wrong := difference(answer, oracle, by_numbers=True)):
            # No error, since the machine does what its source says, and may suit larger inputs.
            warn(f"{name} and its oracle differ on the small input {arguments}: {wrong}")
            asks_oracle = False
            continue
        confirmed += python is not _NO_ANSWER or oracle is not _NO_ANSWER
    return confirmed


def warn_if_unverified(job: Job, answer: Answer) -> None:
    """Raises WrongAnswerError instead, if the machine is wrong on a small input."""
    if not answer.doubt:
        return
    assert job.built
    confirmed = check_small_inputs(job.built, job.settings.engine, job.arguments)
    small = f"The machine is right on {counted(confirmed, 'small input')}"
    has_oracle = job.built.algorithm.problem.oracle is not None
    warn(
        f"the answer of {job.name} for {job.arguments} is not verified: {answer.doubt}. "
        + (small if confirmed else "No small input could be checked either")
        + ("" if has_oracle else "; @algorithm(name, problem=...) gives it an oracle")
    )


def _inputs(built: Built, like: Arguments | None) -> Iterator[Arguments]:
    ways: list[Callable[[int], Arguments | None]] = [partial(_drawn, built)]
    if like:
        ways.append(partial(_cut_down, built, like))
    seen, failures = set(), dict.fromkeys(ways, 0)
    for size, way in itertools.product(_SIZES, ways):
        # A sample that has failed so often may be one that never ends, and each try takes time.
        if failures[way] == _MOST_GIVEN_UP and size < _SIZES[-1]:
            continue
        arguments = _bounded(way, size)
        if arguments is _NO_ANSWER:
            failures[way] += 1
        elif arguments and arguments.describe() not in seen:
            seen.add(arguments.describe())
            yield arguments


def _drawn(built: Built, size: int) -> Arguments:
    return draw_input(built.algorithm, built.interface, size, random.Random(size))


def _cut_down(built: Built, like: Arguments, size: int) -> Arguments | None:
    """It keeps the signs, flags and optional arguments, which no draw would have."""

    def cut(value: Any, most: int) -> Any:
        if isinstance(value, str):
            return value[:size]
        if isinstance(value, COLLECTIONS):
            return with_items(value, [cut(item, 4 * size) for item in items_of(value)[:size]])
        if isinstance(value, tuple):  # Up to three items are a record, and more are a sequence.
            return tuple(cut(item, most) for item in value[: max(size, 3)])
        if type(value) is not int or abs(value) <= most:
            return value
        return (most + value % 3) * (1 if value > 0 else -1)

    named = {name: cut(value, size) for name, value in like.by_name.items()}
    first = len(named) - like.keyword_only
    values, keywords = list(named.values())[:first], dict(list(named.items())[first:])
    arguments = Arguments.of(built.algorithm, built.interface, values, keywords)
    return None if why_outside(built.algorithm, arguments) else arguments


def _bounded(function: Callable[..., Any], *arguments: object) -> Any:
    """A problem's own functions, too, need not end on an input that they were never meant for."""
    from tapesim.lang.python import run_bounded

    return _tried(lambda: run_bounded(function, *arguments, work=_MOST_LINES))


def _tried(function: Callable[[], Any]) -> Any:
    try:
        return function()
    except Exception:
        return _NO_ANSWER
