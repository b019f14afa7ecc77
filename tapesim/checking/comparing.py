"""Runs one input every way there is: on both engines, as Python, and through the oracle."""

from typing import Any, NamedTuple

import attrs

from tapesim.engines import Run
from tapesim.engines.execution import Execution
from tapesim.lang.python import Coverage
from tapesim.machine.errors import InputError, LimitError, WrongAnswerError
from tapesim.notation.values import abbreviate_value
from tapesim.problems.failures import one_line
from tapesim.registry.building import Built
from tapesim.runs.answers import Answer, difference, explained, fault_of, oracle_answer, read_answer
from tapesim.runs.arguments import Arguments
from tapesim.runs.as_python import python_answer
from tapesim.runs.job import Job
from tapesim.runs.settings import Settings

USUAL_MAX_STEPS = 10**7
REFERENCE_STEPS = 5_000
"""The reference engine is slow, so the engines are compared on the start of each run."""

_PYTHON_WORK = 2_000_000


class Failure(NamedTuple):
    """A fault, an exception, or no end, in place of an answer."""

    text: str


@attrs.frozen
class AnswersOnInput:
    """Each answer is a value, a Failure, or missing."""

    arguments: Arguments
    answers: dict[str, Any]
    """By where they are from: machine, Python, oracle."""
    complaint: str | None = None

    @property
    def has_answer(self) -> bool:
        return "machine" in self.answers and not isinstance(self.answers["machine"], Failure)

    @property
    def witnesses(self) -> list[str]:
        """Those that gave an answer beside the machine."""
        others = (name for name in ("Python", "oracle") if name in self.answers)
        return [name for name in others if not isinstance(self.answers[name], Failure)]

    def describe(self, built: Built) -> str:
        lines = [f"{built.algorithm.name} fails on {self.arguments}: {self.complaint}"]
        for source, answer in self.answers.items():
            text = answer.text if isinstance(answer, Failure) else abbreviate_value(answer)
            if source == "machine" and text.startswith("fault: "):
                text = explained(text, built, self.arguments)
            lines.append(f"  {source + ':':9}" + text.replace("\n", "\n" + " " * 11))
        return "\n".join(lines)


def compare_on(
    built: Built, arguments: Arguments, settings: Settings, coverage: Coverage
) -> AnswersOnInput:
    """The machine goes first. Python could spend hours in one `a ** b`, where it has a limit."""
    job = Job.of(built, arguments, 0, None, settings)
    run = job.start()
    if engines := _engines_differ(job, run):
        return AnswersOnInput(arguments, engines, "the engines differ, which is a fault in tapesim")
    execution = job.finish(run)
    endless = execution.stop != "halted"
    if endless and not _should_have_halted(arguments, execution):
        return AnswersOnInput(arguments, {})
    got = _machine_answer(built, execution)
    answers = {"machine": got if isinstance(got, Failure) else got.value}
    answers |= _python_answer(built, arguments, coverage) | _oracle_answer(built, arguments)
    if endless and all(isinstance(answer, Failure) for answer in answers.values()):
        return AnswersOnInput(arguments, {})
    return AnswersOnInput(arguments, answers, _complaint(got, answers))


def _should_have_halted(arguments: Arguments, execution: Execution) -> bool:
    """On so small an input, so many steps mean an endless loop and not a slow program."""
    numbers = arguments.numbers
    is_tiny = len(numbers) <= 4 and all(abs(number) <= 3 for number in numbers)
    return is_tiny and execution.cost.steps >= USUAL_MAX_STEPS


def _engines_differ(job: Job, native: Run) -> dict[str, Failure]:
    reference = attrs.evolve(job, settings=attrs.evolve(job.settings, engine="reference")).start()
    found = {}
    for name, run in (("native", native), ("reference", reference)):
        run.advance(job.within_limit(REFERENCE_STEPS))
        tapes = [(t.head, t.read(t.span.start, t.span.stop).strip(b"\0")) for t in run.tapes]
        found[name] = run.state, run.cost, tapes
    if found["native"] == found["reference"]:
        return {}
    return {name: Failure(f"state {state}, {cost}") for name, (state, cost, _) in found.items()}


def _machine_answer(built: Built, execution: Execution) -> Answer | Failure:
    if execution.stop != "halted":
        return Failure(f"has not halted after {execution.cost.steps:,} steps")
    if fault := fault_of(built, execution):
        return Failure(f"fault: {fault}")
    try:
        return read_answer(built, execution)
    except WrongAnswerError as error:
        return Failure(str(error))


def _python_answer(built: Built, arguments: Arguments, coverage: Coverage) -> dict[str, Any]:
    try:
        return {"Python": python_answer(built, arguments, _PYTHON_WORK, coverage)}
    except LimitError:
        return {}
    except Exception as error:
        return {"Python": Failure(f"{type(error).__name__}: {one_line(error)}")}


def _oracle_answer(built: Built, arguments: Arguments) -> dict[str, Any]:
    if built.algorithm.problem.oracle is None:
        return {}
    try:
        return {"oracle": oracle_answer(built.algorithm.problem, arguments)}
    except (InputError, LimitError) as error:
        return {"oracle": Failure(str(error))}


def _complaint(got: Answer | Failure, answers: dict[str, Any]) -> str | None:
    """An oracle that raises has only put the input outside its problem."""

    def differs(source: str) -> bool:
        expected = answers[source]
        if isinstance(got, Failure) or isinstance(expected, Failure):
            return isinstance(got, Failure) != isinstance(expected, Failure)
        return difference(got, expected, by_numbers=source == "oracle") is not None

    if "Python" in answers and differs("Python"):
        return "the machine and the program as Python differ"
    if "oracle" in answers and not isinstance(answers["oracle"], Failure) and differs("oracle"):
        return "the program and its oracle differ"
    return None
