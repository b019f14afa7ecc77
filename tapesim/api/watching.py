"""Watching a run in a browser or a notebook."""

import os
from collections.abc import Mapping

from tapesim.engines import Engine
from tapesim.formats.loading import file_and_line
from tapesim.formats.text import read_text
from tapesim.machine.errors import InputError, warn
from tapesim.notation.numbers import Number, whole_number
from tapesim.player.page import Player, player
from tapesim.player.recording import record
from tapesim.registry.building import Options, gather_options
from tapesim.registry.catalogue import AlgorithmLike
from tapesim.report.progress import step_progress
from tapesim.runs.reading import Argument, with_keywords
from tapesim.runs.settings import Settings
from tapesim.runs.targets import MachineLike, job_for

USUAL_STEPS = 2_000_000
MAX_STEPS = 10_000_000


def watch(
    machine: AlgorithmLike | MachineLike,
    /,
    *inputs: Argument,
    keywords: Mapping[str, Argument] | None = None,
    start: Number = 0,
    steps: Number = USUAL_STEPS,
    size: Number | None = None,
    seed: Number | None = None,
    multiplier: AlgorithmLike | None = None,
    sieve: AlgorithmLike | None = None,
    options: Options | None = None,
    tapes: Number | None = None,
    engine: Engine = "native",
    max_steps: Number | None = None,
    max_memory: Number | None = None,
) -> Player:
    """A page that plays the run from step `start`, for `steps` steps or up to its end."""
    first, length = whole_number(start), whole_number(steps)
    if length > MAX_STEPS:
        raise InputError(f"a page holds at most {MAX_STEPS:,} steps; --from says where they begin")
    settings = Settings.checked(engine, max_steps, max_memory, tapes)
    options = gather_options(multiplier, sieve, options)
    given = with_keywords(inputs, keywords)
    job = job_for(machine, given, size, seed, options, settings, first + length)
    with step_progress(job.name) as progress:
        recording = record(job, first, length, progress)
    if recording.start < first:
        warn(f"the run ends at step {recording.stop:,}, so the page shows only that")
    if recording.failure:
        warn(recording.failure)
    return player(recording, "" if job.built else _text_of(machine))


def _text_of(source: object) -> str:
    """A pipe cannot be read twice, and some machines come from no file."""
    if isinstance(source, str | os.PathLike):
        file, _ = file_and_line(os.fspath(source))
        if os.path.isfile(file):
            return read_text(file)
    return ""
