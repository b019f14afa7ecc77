"""Looks for an input on which an algorithm goes wrong."""

from typing import Any

import attrs

from tapesim.checking.comparing import USUAL_MAX_STEPS, AnswersOnInput, compare_on
from tapesim.checking.domain import Domain
from tapesim.lang.python import Coverage
from tapesim.machine.errors import InputError, LimitError, WrongAnswerError, warn
from tapesim.notation.messages import counted
from tapesim.notation.numbers import Number, whole_number
from tapesim.registry.building import Options, build_one, gather_options
from tapesim.registry.catalogue import AlgorithmLike, ProblemLike, find, posed
from tapesim.report.checking import Checked
from tapesim.runs.arguments import Arguments
from tapesim.runs.inputs import checked_seed
from tapesim.runs.settings import Settings


class CheckFailedError(WrongAnswerError):
    """`arguments` has the smallest failing input that was found, by the parameters' names."""

    def __init__(self, message: str, arguments: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.arguments = arguments or {}


def check(
    algorithm: AlgorithmLike,
    /,
    *,
    examples: Number = 100,
    max_size: Number | None = None,
    seed: Number | None = None,
    problem: ProblemLike | None = None,
    multiplier: AlgorithmLike | None = None,
    sieve: AlgorithmLike | None = None,
    options: Options | None = None,
    tapes: Number | None = None,
    max_steps: Number | None = None,
    max_memory: Number | None = None,
) -> Checked:
    """Hold an algorithm's machine to the program as Python, to its oracle, and to the other engine.

    Raises CheckFailedError with the smallest failing input. An input that needs more than
    `max_steps`, by default 10^7, is given up.
    """
    from tapesim.checking.search import smallest_failing

    steps = USUAL_MAX_STEPS if max_steps is None else max_steps
    settings = Settings.checked("native", steps, max_memory, tapes)
    if (examples := whole_number(examples)) == 0:
        raise InputError("a check needs at least one example")
    seed = checked_seed(seed)
    algorithm = posed(find(algorithm), problem)
    built = build_one(algorithm, gather_options(multiplier, sieve, options), settings.tapes)
    domain = Domain.of(built.algorithm, built.interface, max_size)
    # The step limit guards the machine and Python against a huge n, but it cannot guard an oracle.
    if max_size is None and built.algorithm.problem.oracle is None:
        domain = attrs.evolve(domain, long_numbers=True)
    tried: dict[str, AnswersOnInput] = {}
    coverage = Coverage(built.algorithm.program.function)

    def fails(arguments: Arguments) -> bool:
        if (key := arguments.describe()) not in tried:
            tried[key] = compare_on(built, arguments, settings, coverage)
        return tried[key].complaint is not None

    if smallest := smallest_failing(domain, fails, examples, seed):
        raise CheckFailedError(tried[smallest.describe()].describe(built), smallest.by_name)
    return _summary(domain, list(tried.values()), coverage)


def _summary(domain: Domain, tried: list[AnswersOnInput], coverage: Coverage) -> Checked:
    name = domain.algorithm.name
    answered = [each for each in tried if each.has_answer]
    given_up = [each.arguments for each in tried if not each.answers]
    checked = Checked(
        algorithm=name,
        inputs=len(tried),
        python=sum("Python" in each.witnesses for each in answered),
        oracle=sum("oracle" in each.witnesses for each in answered),
        faults=len(tried) - len(answered) - len(given_up),
        given_up=len(given_up),
        answered=len(answered),
        unverified=sum(not each.witnesses for each in answered),
        guessed=domain.guessed,
        unreached=tuple(coverage.unreached()),
    )
    if not tried:
        raise InputError(f"no input of {name} could be drawn; see its problem's sample and check")
    if not answered and given_up:
        raise LimitError(f"{name} gave no answer within the limits; raise --max-steps")
    if not answered:
        fault = tried[0].answers["machine"].text
        raise CheckFailedError(
            f"{name} gave no answer on any of {counted(len(tried), 'input')}; on "
            f"{tried[0].arguments}, {fault}\nA Problem's `sample` can draw inputs that suit it.",
            tried[0].arguments.by_name,
        )
    if domain.algorithm.problem.oracle and not checked.oracle:
        raise InputError(answered[0].answers["oracle"].text)
    if not checked.oracle and not checked.python:
        raise LimitError(f"{name} has no oracle, and takes too long as Python")
    if given_up:
        least = min(given_up, key=lambda arguments: sum(abs(n) + 1 for n in arguments.numbers))
        warn(f"{name} met a limit on {counted(len(given_up), 'input')}; the smallest is {least}")
    _warn_of_gaps(checked)
    return checked


def _warn_of_gaps(checked: Checked) -> None:
    name = checked.algorithm
    if checked.unverified:
        warn(f"{name} is not verified on {counted(checked.unverified, 'input')} that it answered")
    if checked.faults > checked.answered:
        warn(
            f"{name} met a fault on {checked.faults:,} of {counted(checked.inputs, 'input')}; "
            "a Problem's `sample` can draw inputs that suit it"
        )
    if checked.guessed and checked.unreached:
        warn(
            f"no input reached {counted(len(checked.unreached), 'line')} of {name}, and the shapes "
            f"of {', '.join(checked.guessed)} were guessed; if they are wrong, annotate them"
        )
