"""Spells a machine out in any format."""

import os
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from tapesim.formats import bbchallenge, dot, turingmachinesimulator
from tapesim.formats.jflap import writer as jflap
from tapesim.formats.machine_file import writer as machine_file
from tapesim.formats.suffixes import check_suffix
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
_CONTENTS = {
    "tapesim": ["tapesim's machine file, in JSON", "JSON"],
    "jflap": ["a JFLAP file", "JFLAP", "XML"],
    "jflap-7.0": ["a JFLAP file", "JFLAP", "XML"],
    "dot": ["a graph for Graphviz", "Graphviz"],
}


def choose_format(wanted: str | None, path: str | os.PathLike[str]) -> str:
    format = _SUFFIXES.get(Path(path).suffix.lower(), "tapesim")
    if (
        wanted is not None
        and (format := _ALIASES.get(wanted.lower(), wanted.lower())) not in FORMATS
    ):
        raise InputError(f"cannot export to {wanted!r}; choose from {', '.join(FORMATS)}")
    if Path(path).suffix.lower() in (".svg", ".png", ".pdf"):
        raise InputError(
            f"cannot export a picture to {os.fspath(path)}; export a .dot file, and have Graphviz "
            f"draw it with `dot -T{Path(path).suffix.lower()[1:]}`"
        )
    check_suffix(path, *_CONTENTS.get(format, [f"text for {format}"]))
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
