"""Spells a machine out in any format."""

import os
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from tapesim.formats import bbchallenge, dot, turingmachinesimulator
from tapesim.formats.jflap import writer as jflap
from tapesim.formats.machine_file import writer as machine_file
from tapesim.machine.errors import InputError
from tapesim.machine.table import Machine

FORMATS = ("tapesim", "turingmachinesimulator", "jflap", "jflap-7.0", "bbchallenge", "dot")
_ALIASES = {
    "json": "tapesim",
    "turingmachinesimulator.com": "turingmachinesimulator",
    "tms": "turingmachinesimulator",
    "jff": "jflap",
    "jflap-7.1": "jflap",
    "graphviz": "dot",
}
_SUFFIXES = {".jff": "jflap", ".dot": "dot", ".gv": "dot"}


def choose_format(wanted: str | None, path: str | os.PathLike[str]) -> str:
    if wanted is None:
        return _SUFFIXES.get(Path(path).suffix.lower(), "tapesim")
    format = _ALIASES.get(wanted.lower(), wanted.lower())
    if format not in FORMATS:
        raise InputError(f"cannot export to {wanted!r}; choose from {', '.join(FORMATS)}")
    return format


def lines(
    machine: Machine,
    format: str,
    name: str,
    remarks: Sequence[str] = (),
    input_symbols: Collection[int] | None = None,
) -> Iterator[str]:
    """`input_symbols` promise that the input is of those alone, and on the first tape."""
    match format:
        case "turingmachinesimulator":
            return turingmachinesimulator.write(machine, name, remarks)
        case "jflap":
            return jflap.write(machine, remarks, input_symbols)
        case "jflap-7.0":
            return jflap.write_overlapping(machine, remarks)
        case "dot":
            return dot.write(machine, name, remarks)
        case "bbchallenge" if remarks:
            raise InputError("bbchallenge text has no comments, so it cannot be marked as partial")
        case "bbchallenge":
            return bbchallenge.write(machine)
    return machine_file.write(machine, remarks)
