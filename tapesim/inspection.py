"""The functions behind simulate, profile, trace and export. `tapesim` exports them.

Where a function takes either, an algorithm's inputs are numbers, as for `run`, and those of
any other machine are one text for each of its first tapes.
"""

import itertools
import os
from collections.abc import Iterable, Iterator
from typing import Any

import attrs

from tapesim.engines import Engine, Run
from tapesim.formats import automata_lib, saving
from tapesim.formats.loading import load
from tapesim.machine.errors import InputError
from tapesim.machine.table import Machine
from tapesim.report.files import writable, write_file
from tapesim.report.head_plot import HeadPaths
from tapesim.report.profile import Profile
from tapesim.report.progress import step_progress
from tapesim.report.simulation import Simulation
from tapesim.report.trace import Frame
from tapesim.study import exporting, profiling, simulation, tracing
from tapesim.study.building import Options, gather_options
from tapesim.study.catalogue import AlgorithmLike
from tapesim.study.head_paths import follow_heads
from tapesim.study.job import Settings
from tapesim.study.numbers import Number, whole_number
from tapesim.study.subject import MachineLike, Subject, is_algorithm, machine_subject, prepare

MAX_WIDTH = 10_000


def load_machine(source: MachineLike, /, *, symbols: str = "") -> Machine:
    """The table of a machine in any format.

    `symbols` are those that inputs will hold though no rule names them.
    """
    return load(source, symbols).machine


def simulate(
    machine: MachineLike,
    /,
    *inputs: str,
    engine: Engine = "native",
    max_steps: Number | None = None,
    max_memory: Number | None = None,
) -> Simulation:
    """Run a machine until it halts or has taken `max_steps` steps, by default 10^8."""
    subject = machine_subject(machine, inputs, Settings.checked(engine, max_steps, max_memory))
    with step_progress(subject.name) as progress:
        return Simulation(**_fields(simulation.simulate(subject, progress)))


def profile(
    machine: AlgorithmLike | MachineLike,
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
) -> Profile:
    """Count a run's steps by phase, procedure, routine and source line."""
    settings = Settings.checked(engine, max_steps, max_memory)
    options = gather_options(multiplier, sieve, options)
    subject = prepare(machine, inputs, size, seed, options, settings)
    with step_progress(subject.name) as progress:
        return Profile(**_fields(profiling.profile(subject, progress)))


def trace(
    machine: AlgorithmLike | MachineLike,
    /,
    *inputs: Number,
    start: Number = 0,
    steps: Number = 20,
    from_end: bool = False,
    width: Number = 31,
    size: Number | None = None,
    seed: Number | None = None,
    multiplier: AlgorithmLike | None = None,
    sieve: AlgorithmLike | None = None,
    options: Options | None = None,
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
    settings = Settings.checked(engine, max_steps, max_memory)
    options = gather_options(multiplier, sieve, options)
    subject = prepare(machine, inputs, size, seed, options, settings)
    if from_end:
        first = max(_run_to(subject, subject.max_steps).steps - first, 0)
    frames = tracing.frames(subject, _run_to(subject, subject.within_limit(first)), steps, width)
    return (Frame(**_fields(frame)) for frame in frames)


def head_paths(
    machine: AlgorithmLike | MachineLike,
    /,
    *inputs: Number,
    start: Number = 0,
    steps: Number | None = None,
    size: Number | None = None,
    seed: Number | None = None,
    multiplier: AlgorithmLike | None = None,
    sieve: AlgorithmLike | None = None,
    options: Options | None = None,
    engine: Engine = "native",
    max_steps: Number | None = None,
    max_memory: Number | None = None,
) -> HeadPaths:
    """Each head's position against time, from step `start`, for `steps` steps or to the end."""
    settings = Settings.checked(engine, max_steps, max_memory)
    options = gather_options(multiplier, sieve, options)
    subject = prepare(machine, inputs, size, seed, options, settings)
    first, until = whole_number(start), subject.max_steps
    if steps is not None:
        until = subject.within_limit(first + whole_number(steps))
    with step_progress(subject.name) as progress:
        run = subject.start(progress)
        subject.advance(run, first if until is None else min(first, until))
        return HeadPaths(**_fields(follow_heads(subject, run, until)))


def export(
    machine: AlgorithmLike | MachineLike,
    path: str | os.PathLike[str],
    /,
    *,
    to: str | None = None,
    used_on: Iterable[exporting.RunInput] = (),
    size: Number | None = None,
    seed: Number | None = None,
    multiplier: AlgorithmLike | None = None,
    sieve: AlgorithmLike | None = None,
    options: Options | None = None,
    max_steps: Number | None = None,
    max_memory: Number | None = None,
) -> Machine:
    """Write a machine to a file, and return the table that was written.

    `to` is tapesim, turingmachinesimulator, jflap, bbchallenge or dot. The default is tapesim's
    machine file, unless `path` ends in .jff, .dot or .gv. With `used_on`, a list of inputs, or
    with `size`, only the rules that those runs use are written, marked as partial.
    """
    format = saving.choose_format(to, path)
    path = writable(path)
    source = os.fspath(machine) if isinstance(machine, str | os.PathLike) else ""
    if not is_algorithm(machine) and os.path.realpath(source) == os.path.realpath(path):
        raise InputError(f"{path} is the file being exported; write to another")
    settings = Settings.checked("native", max_steps, max_memory)
    options = gather_options(multiplier, sieve, options)
    with step_progress("finding the rules used") as progress:
        part = exporting.select(machine, used_on, size, seed, options, settings, format, progress)
    lines = saving.lines(part.machine, format, part.name, part.remarks)
    # A writer refuses before its first line, and so before the file is touched.
    lines = itertools.chain([next(lines)], lines)
    write_file(path, (f"{line}\n".encode(errors="backslashreplace") for line in lines))
    return part.machine


def to_mntm(
    machine: AlgorithmLike | MachineLike,
    /,
    *,
    used_on: Iterable[exporting.RunInput] = (),
    size: Number | None = None,
    seed: Number | None = None,
    multiplier: AlgorithmLike | None = None,
    sieve: AlgorithmLike | None = None,
    options: Options | None = None,
    max_steps: Number | None = None,
    max_memory: Number | None = None,
) -> Any:
    """An automata-lib `MNTM` that takes the same steps. The keywords are those of `export`."""
    settings = Settings.checked("native", max_steps, max_memory)
    options = gather_options(multiplier, sieve, options)
    with step_progress("finding the rules used") as progress:
        part = exporting.select(machine, used_on, size, seed, options, settings, "mntm", progress)
    return automata_lib.write(part.machine, part.remarks)


def _run_to(subject: Subject, until: int | None) -> Run:
    with step_progress(subject.name, until) as progress:
        run = subject.start(progress)
        subject.advance(run, until)
    return run


def _fields(record: attrs.AttrsInstance) -> dict[str, Any]:
    return attrs.asdict(record, recurse=False)
