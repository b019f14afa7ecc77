"""One machine, and one run of it."""

from collections.abc import Mapping, Sequence
from typing import cast

import attrs

from tapesim.api.result import Result, RunStoppedError
from tapesim.engines import Engine
from tapesim.machine.errors import InputError
from tapesim.machine.table import Machine
from tapesim.notation.numbers import Number, quoted, whole_number
from tapesim.registry.building import Options, build_one, chooser, gather_options
from tapesim.registry.catalogue import AlgorithmLike, ProblemLike, find, posed
from tapesim.registry.signatures import usual_interface
from tapesim.report.progress import step_progress
from tapesim.runs.answers import conclude
from tapesim.runs.reading import Argument, read_input, with_keywords
from tapesim.runs.settings import Settings
from tapesim.runs.small_inputs import warn_if_unverified
from tapesim.runs.targets import algorithm_job


def build(
    algorithm: AlgorithmLike,
    /,
    *,
    multiplier: AlgorithmLike | None = None,
    sieve: AlgorithmLike | None = None,
    options: Options | None = None,
    tapes: Number | None = None,
) -> Machine:
    """The one transition table that serves every input of an algorithm."""
    options = gather_options(multiplier, sieve, options)
    return build_one(algorithm, options, None if tapes is None else whole_number(tapes)).machine


def intermediate_form(
    algorithm: AlgorithmLike, inputs: Sequence[Argument], options: Options, stage: str | None
) -> str:
    """The compiler's IR after a stage, by default the last. Any inputs give only their shapes."""
    from tapesim.lang.driver.build import print_ir
    from tapesim.lang.driver.pipeline import EARLIER_NAMES, STAGES

    if stage is not None and stage not in (*STAGES, *EARLIER_NAMES):
        raise InputError(f"there is no stage {quoted(stage)}; choose from {', '.join(STAGES)}")
    entry = find(algorithm)
    interface = read_input(entry, inputs).interface if inputs else usual_interface(entry)
    return print_ir(entry.program, chooser(options), interface, stage or STAGES[-1])


def run(
    algorithm: AlgorithmLike,
    /,
    *inputs: Argument,
    keywords: Mapping[str, Argument] | None = None,
    size: Number | None = None,
    seed: Number | None = None,
    problem: ProblemLike | None = None,
    multiplier: AlgorithmLike | None = None,
    sieve: AlgorithmLike | None = None,
    options: Options | None = None,
    tapes: Number | None = None,
    engine: Engine = "native",
    max_steps: Number | None = None,
    max_memory: Number | None = None,
    list_operands: bool = False,
) -> Result:
    """Run an algorithm on the inputs, or on a random input of some size, and check its answer.

    `keywords` are passed on to the program. Raises WrongAnswerError at a fault or a wrong answer,
    and RunStoppedError at a limit. An answer that cannot be checked comes with a warning.
    """
    settings = Settings.checked(engine, max_steps, max_memory, tapes)
    settings = attrs.evolve(settings, list_operands=list_operands)
    options = gather_options(multiplier, sieve, options)
    algorithm = posed(find(algorithm), problem)
    job = algorithm_job(algorithm, with_keywords(inputs, keywords), size, seed, options, settings)
    with step_progress(job.name) as progress:
        execution = job.execute(progress)
    record, answer = conclude(job, execution)
    warn_if_unverified(job, answer)
    assert job.arguments
    result = Result(
        **attrs.asdict(record, recurse=False),
        inputs=cast("tuple[int, ...]", job.arguments.row),  # `Result` unpacks a long one.
        output=cast("tuple[int, ...]", answer.output),
        value=answer.value,
        operands=execution.operands if list_operands else None,
        arguments=job.arguments,
        checked_by=answer.checked_by,
    )
    if not result.halted:
        raise RunStoppedError(result)
    return result
