"""Machines in from other simulators, and out to them."""

import itertools
import os
from collections.abc import Iterable
from typing import Any

from tapesim.formats import automata_lib, saving
from tapesim.formats.loading import load
from tapesim.machine.table import Machine
from tapesim.notation.numbers import Number
from tapesim.registry.building import Options, gather_options
from tapesim.registry.catalogue import AlgorithmLike
from tapesim.report.files import writable, write_file
from tapesim.report.overwriting import reserved
from tapesim.report.progress import step_progress
from tapesim.runs import exporting
from tapesim.runs.settings import Settings
from tapesim.runs.targets import MachineLike


def load_machine(source: MachineLike, /, *, symbols: str = "") -> Machine:
    """The table of a machine in any format.

    `symbols` are those that inputs will hold though no rule names them.
    """
    loaded = load(source, symbols)
    loaded.warn_of_choices()
    return loaded.machine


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
    tapes: Number | None = None,
    max_steps: Number | None = None,
    max_memory: Number | None = None,
) -> Machine:
    """Write a machine to a file, and return the table that was written.

    `to` is tapesim, turingmachinesimulator, jflap, jflap-7.0, bbchallenge or dot. The default is
    tapesim's machine file, unless `path` ends in .jff, .dot or .gv. With `used_on`, a list of
    inputs, or with `size`, only the rules that those runs use are written, marked as partial.
    """
    format = saving.choose_format(to, path)
    path = writable(path)
    settings = Settings.checked("native", max_steps, max_memory, tapes)
    options = gather_options(multiplier, sieve, options)
    with reserved(path), step_progress("finding the rules used") as progress:
        part = exporting.select(machine, used_on, size, seed, options, settings, format, progress)
    lines = saving.lines(part.machine, format, part.name, part.remarks, part.input_symbols)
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
    tapes: Number | None = None,
    max_steps: Number | None = None,
    max_memory: Number | None = None,
) -> Any:
    """An automata-lib `MNTM` that takes the same steps. The keywords are those of `export`."""
    settings = Settings.checked("native", max_steps, max_memory, tapes)
    options = gather_options(multiplier, sieve, options)
    with step_progress("finding the rules used") as progress:
        part = exporting.select(machine, used_on, size, seed, options, settings, "mntm", progress)
    return automata_lib.write(part.machine, part.remarks)
