"""One machine, and one run of it."""

import attrs

from tapesim.api.result import Result, RunStoppedError
from tapesim.engines import Engine
from tapesim.machine.table import Machine
from tapesim.notation.numbers import Number
from tapesim.registry.building import Options, build_one, gather_options
from tapesim.registry.catalogue import AlgorithmLike
from tapesim.report.progress import step_progress
from tapesim.runs.answers import conclude
from tapesim.runs.settings import Settings
from tapesim.runs.targets import algorithm_job


def build(
    algorithm: AlgorithmLike,
    /,
    *,
    multiplier: AlgorithmLike | None = None,
    sieve: AlgorithmLike | None = None,
    options: Options | None = None,
) -> Machine:
    """The one transition table that serves every input of an algorithm."""
    return build_one(algorithm, gather_options(multiplier, sieve, options)).machine


def run(
    algorithm: AlgorithmLike,
    /,
    *inputs: Number,
    size: Number | None = None,
    seed: Number | None = None,
    multiplier: AlgorithmLike | None = None,
    sieve: AlgorithmLike | None = None,
    options: Options | None = None,
    engine: Engine = "native",
    max_steps: Number | None = None,
    max_memory: Number | None = None,
    list_operands: bool = False,
) -> Result:
    """Run an algorithm on the inputs, or on a random input of some size, and check its answer.

    Raises WrongAnswerError if the oracle disagrees, and RunStoppedError at a limit.
    """
    settings = Settings.checked(engine, max_steps, max_memory)
    settings = attrs.evolve(settings, list_operands=list_operands)
    options = gather_options(multiplier, sieve, options)
    job = algorithm_job(algorithm, inputs, size, seed, options, settings)
    with step_progress(job.name) as progress:
        execution = job.execute(progress)
    record, output = conclude(job, execution)
    operands = execution.operands if list_operands else None
    result = Result(
        **attrs.asdict(record, recurse=False), inputs=job.inputs, output=output, operands=operands
    )
    if not result.halted:
        raise RunStoppedError(result)
    return result
