"""Chooses what to export: a whole table, or the part of it that some runs use."""

from collections.abc import Iterable, Sequence

import attrs

from tapesim.formats import notes
from tapesim.formats.loading import load
from tapesim.formats.spelling import accepting_states
from tapesim.formats.wildcards import Reading, restrict
from tapesim.machine.errors import InputError, LimitError, warn
from tapesim.machine.symbols import encode_numbers
from tapesim.machine.table import Machine
from tapesim.notation.numbers import Number
from tapesim.registry.building import Built, Options, build_one, check_tapes
from tapesim.registry.catalogue import AlgorithmLike
from tapesim.registry.signatures import flat_arity, takes_signs
from tapesim.runs.job import Job, StepProgress
from tapesim.runs.reading import Argument
from tapesim.runs.settings import Settings
from tapesim.runs.small_inputs import check_small_inputs
from tapesim.runs.targets import (
    MachineLike,
    is_algorithm,
    job_for,
    refuse_algorithm_options,
    texts_of,
)

RunInput = Number | Sequence[Argument]
"""One run's input: an algorithm's arguments, or a machine's text for each tape."""

_NUMBER_SYMBOLS = frozenset(encode_numbers([0, 1]))


@attrs.frozen
class Selection:
    name: str
    machine: Machine
    remarks: tuple[str, ...] = ()
    input_symbols: frozenset[int] | None = None
    """Set for an algorithm, whose input is of these symbols and on the first tape."""


def select(
    target: AlgorithmLike | MachineLike,
    used_on: Iterable[RunInput],
    size: Number | None,
    seed: Number | None,
    options: Options,
    settings: Settings,
    format: str,
    progress: StepProgress,
) -> Selection:
    if isinstance(used_on, str) or not isinstance(used_on, Iterable):
        raise InputError("used_on takes a list with one input for each run")
    runs = [
        [run] if isinstance(run, str) or not isinstance(run, Sequence) else run for run in used_on
    ]
    if is_algorithm(target):
        jobs = [job_for(target, run, None, None, options, settings) for run in runs]
        if size is not None or seed is not None:
            jobs.append(job_for(target, (), size, seed, options, settings))
        built = (jobs[0].built if jobs else None) or build_one(target, options, settings.tapes)
        if any(job.built and job.built.interface != built.interface for job in jobs):
            raise InputError("these inputs differ in shape, so they need different machines")
        if not check_small_inputs(built, settings.engine, jobs[0].arguments if jobs else None):
            warn(f"{built.algorithm.name} is not verified: no small input could confirm its table")
        whole = Selection(built.algorithm.name, built.machine, (), _input_symbols(built))
    else:
        refuse_algorithm_options(size, seed, options)
        loaded = load(target, "".join(text for run in runs for text in texts_of(run)))
        whole = Selection(loaded.name, loaded.machine)
        check_tapes(loaded.name, loaded.machine, settings.tapes)
        loaded.warn_of_choices()
        jobs = [Job.of_file(loaded, texts_of(run), settings) for run in runs]
    if not jobs:
        return whole
    machine = whole.machine
    if format not in ("tapesim", "dot"):
        # Settled now, or every state that loses its rules would look like an end.
        machine = attrs.evolve(machine, accepting=accepting_states(machine))
    used = {reading for job in jobs for reading in _readings(job, progress)}
    inputs = [
        " | ".join("".join(machine.alphabet[cell] for cell in tape[:99]) for tape in job.cells)
        for job in jobs
    ]
    part = restrict(machine, used, keep_wildcards=format == "dot")
    return Selection(whole.name, part, (notes.partial(inputs),))


def _input_symbols(built: Built) -> frozenset[int]:
    if flat_arity(built.interface) and not takes_signs(built.interface):
        return _NUMBER_SYMBOLS
    return frozenset(range(1, len(built.machine.alphabet)))


def _readings(job: Job, progress: StepProgress) -> set[Reading]:
    # Watching each step is slow, so first see at full speed that there is an end.
    run = job.start(progress)
    if not job.advance(run, job.max_steps) and job.settings.max_steps is None:
        raise LimitError(
            f"{job.name} has not halted after {run.steps:,} steps; give --max-steps to "
            "export the rules that it uses up to there"
        )
    steps, run = run.steps, job.start(progress)
    readings = set()
    for step in range(steps):
        readings.add((run.state, tuple(t.read(t.head, t.head + 1)[0] for t in run.tapes)))
        job.advance(run, step + 1)
    return readings
