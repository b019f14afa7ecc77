"""Running any machine, and seeing inside the run.

Where a function takes either, an algorithm's inputs are as for `run`, and those of
any other machine are one text for each of its first tapes.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from tapesim.engines import Engine, Run
from tapesim.machine.errors import InputError
from tapesim.notation.numbers import Number, whole_number
from tapesim.registry.building import Options, gather_options
from tapesim.registry.catalogue import AlgorithmLike
from tapesim.report.head_plot import HeadPaths
from tapesim.report.profile import Profile
from tapesim.report.progress import step_progress
from tapesim.report.simulation import Simulation
from tapesim.report.trace import Frame, Trace
from tapesim.runs import profiling, simulation, tracing
from tapesim.runs.head_paths import follow_heads
from tapesim.runs.job import Job
from tapesim.runs.reading import Argument, with_keywords
from tapesim.runs.settings import Settings
from tapesim.runs.targets import MachineLike, job_for, machine_job

MAX_WIDTH = 10_000


def simulate(
    machine: MachineLike,
    /,
    *inputs: str,
    engine: Engine = "native",
    max_steps: Number | None = None,
    max_memory: Number | None = None,
) -> Simulation:
    """Run a machine until it halts or has taken `max_steps` steps, by default 10^8."""
    job = machine_job(machine, inputs, Settings.checked(engine, max_steps, max_memory))
    with step_progress(job.name) as progress:
        return Simulation(**_fields(simulation.simulate(job, progress)))


def profile(
    machine: AlgorithmLike | MachineLike,
    /,
    *inputs: Argument,
    keywords: Mapping[str, Argument] | None = None,
    size: Number | None = None,
    seed: Number | None = None,
    multiplier: AlgorithmLike | None = None,
    sieve: AlgorithmLike | None = None,
    options: Options | None = None,
    tapes: Number | None = None,
    engine: Engine = "native",
    max_steps: Number | None = None,
    max_memory: Number | None = None,
) -> Profile:
    """Count a run's steps by phase, procedure, routine and source line."""
    settings = Settings.checked(engine, max_steps, max_memory, tapes)
    options = gather_options(multiplier, sieve, options)
    given = with_keywords(inputs, keywords)
    job = job_for(machine, given, size, seed, options, settings)
    with step_progress(job.name) as progress:
        return Profile(**_fields(profiling.profile(job, progress)))


def trace(
    machine: AlgorithmLike | MachineLike,
    /,
    *inputs: Argument,
    keywords: Mapping[str, Argument] | None = None,
    start: Number = 0,
    steps: Number = 20,
    from_end: bool = False,
    width: Number = 31,
    size: Number | None = None,
    seed: Number | None = None,
    multiplier: AlgorithmLike | None = None,
    sieve: AlgorithmLike | None = None,
    options: Options | None = None,
    tapes: Number | None = None,
    engine: Engine = "native",
    max_steps: Number | None = None,
    max_memory: Number | None = None,
) -> Iterator[Frame]:
    """The machine after `start` steps and after each of the next `steps`, or up to its end.

    With `from_end`, `start` counts back from the end. `width` is the cells shown of each tape.
    """
    first, steps, width = map(whole_number, (start, steps, width))
    if not 1 <= width <= MAX_WIDTH:
        raise InputError(f"the width must be from 1 to {MAX_WIDTH:,} cells")
    settings = Settings.checked(engine, max_steps, max_memory, tapes)
    options = gather_options(multiplier, sieve, options)
    last_step = None if from_end else first + steps
    given = with_keywords(inputs, keywords)
    job = job_for(machine, given, size, seed, options, settings, last_step)
    if from_end:
        first = max(_run_to(job, job.max_steps).steps - first, 0)
    frames = tracing.frames(job, _run_to(job, job.within_limit(first)), steps, width)
    return Trace(Frame(**_fields(frame)) for frame in frames)


def head_paths(
    machine: AlgorithmLike | MachineLike,
    /,
    *inputs: Argument,
    keywords: Mapping[str, Argument] | None = None,
    start: Number = 0,
    steps: Number | None = None,
    size: Number | None = None,
    seed: Number | None = None,
    multiplier: AlgorithmLike | None = None,
    sieve: AlgorithmLike | None = None,
    options: Options | None = None,
    tapes: Number | None = None,
    engine: Engine = "native",
    max_steps: Number | None = None,
    max_memory: Number | None = None,
) -> HeadPaths:
    """Each head's position against time, from step `start`, for `steps` steps or to the end."""
    settings = Settings.checked(engine, max_steps, max_memory, tapes)
    options = gather_options(multiplier, sieve, options)
    first = whole_number(start)
    last_step = None if steps is None else first + whole_number(steps)
    given = with_keywords(inputs, keywords)
    job = job_for(machine, given, size, seed, options, settings, last_step)
    until = job.max_steps if last_step is None else job.within_limit(last_step)
    with step_progress(job.name) as progress:
        run = job.start(progress)
        job.advance(run, first if until is None else min(first, until))
        return HeadPaths(**_fields(follow_heads(job, run, until)))


def _run_to(job: Job, until: int | None) -> Run:
    with step_progress(job.name, until) as progress:
        run = job.start(progress)
        job.advance(run, until)
    return run


def _fields(record: attrs.AttrsInstance) -> dict[str, Any]:
    return attrs.asdict(record, recurse=False)
