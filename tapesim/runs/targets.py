"""Makes the job for what a user named: an algorithm, or a machine from elsewhere."""

import os
from collections.abc import Sequence
from typing import Any, Protocol, TypeGuard

import attrs

from tapesim.machine.errors import InputError
from tapesim.machine.table import Machine
from tapesim.notation.numbers import Number
from tapesim.registry.algorithm import Algorithm
from tapesim.registry.building import Options, build_one, check_tapes
from tapesim.registry.catalogue import AlgorithmLike, catalogue, find
from tapesim.registry.user_files import names_a_file
from tapesim.runs.inputs import choose_input
from tapesim.runs.job import Job
from tapesim.runs.reading import Argument
from tapesim.runs.settings import Settings


class Automaton(Protocol):
    """A DTM or an MNTM of automata-lib."""

    def read_input_stepwise(self, input_str: str) -> Any: ...


MachineLike = str | os.PathLike[str] | Machine | Automaton
"""A machine file in any format, bbchallenge text, a table, or an automata-lib machine."""


def is_algorithm(target: object) -> TypeGuard[AlgorithmLike]:
    """A name in the catalogue wins over a file of that name, which can be given as ./NAME."""
    if not isinstance(target, str):
        return isinstance(target, Algorithm) or callable(target)
    if names_a_file(target):
        return True
    from tapesim.formats.loading import file_and_line, is_bbchallenge_text

    if is_bbchallenge_text(target) or "." in target or os.path.dirname(target):
        return False
    file, _ = file_and_line(target)
    return not os.path.exists(file) or any(entry.name == target for entry in catalogue())


def _names_an_algorithm(source: object) -> bool:
    """For a better message than that no such file exists."""
    from tapesim.formats.loading import is_bbchallenge_text

    if not isinstance(source, str) or os.path.exists(source) or is_bbchallenge_text(source):
        return False
    return names_a_file(source) or any(entry.name == source for entry in catalogue())


def texts_of(inputs: Sequence[object]) -> list[str]:
    texts = [text for text in inputs if isinstance(text, str)]
    if len(texts) < len(inputs):
        raise InputError("a machine's input is text for its tapes, such as '1011'")
    return texts


def algorithm_job(
    target: AlgorithmLike,
    given: Sequence[Argument],
    size: Number | None,
    seed: Number | None,
    options: Options,
    settings: Settings,
    last_step: int | None = None,
) -> Job:
    """A run that is followed only up to `last_step` needs memory only for that much."""
    algorithm = find(target)
    limits = [limit for limit in (settings.max_steps, last_step) if limit is not None]
    reach = attrs.evolve(settings, max_steps=min(limits, default=None))
    arguments, size, seed = choose_input(algorithm, given, size, seed, options, reach)
    built = build_one(algorithm, options, settings.tapes, arguments.interface)
    return Job.of(built, arguments, size, seed, settings)


def machine_job(source: object, inputs: Sequence[object], settings: Settings) -> Job:
    """A machine from elsewhere, with one text for each of its first tapes."""
    from tapesim.formats.loading import load  # `run` needs none of the readers.

    if _names_an_algorithm(source):
        raise InputError(f"{source} is an algorithm: `run` it, or `export` it to get its file")
    texts = texts_of(inputs)
    loaded = load(source, "".join(set().union(*texts)))
    check_tapes(loaded.name, loaded.machine, settings.tapes)
    return Job.of_file(loaded, texts, settings)


def job_for(
    target: AlgorithmLike | MachineLike,
    inputs: Sequence[Argument],
    size: Number | None,
    seed: Number | None,
    options: Options,
    settings: Settings,
    last_step: int | None = None,
) -> Job:
    """An algorithm takes numbers or a size, and any other machine takes text."""
    if is_algorithm(target):
        return algorithm_job(target, inputs, size, seed, options, settings, last_step)
    refuse_algorithm_options(size, seed, options)
    return machine_job(target, inputs, settings)


def refuse_algorithm_options(size: Number | None, seed: Number | None, options: Options) -> None:
    if size is not None or seed is not None or options:
        raise InputError("a size, a seed and options are for algorithms, not for machine files")
