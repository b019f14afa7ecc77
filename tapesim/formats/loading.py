"""Reads a machine in any format."""

import os
import re
from pathlib import Path

from tapesim.formats import (
    automata_lib,
    bbchallenge,
    course,
    morphett,
    notes,
    turingmachinesimulator,
)
from tapesim.formats.choices import find_choices
from tapesim.formats.errors import malformed, printable
from tapesim.formats.jflap.syntax import BLANK as JFLAP_BLANK
from tapesim.formats.limits import MAX_FILE_BYTES
from tapesim.formats.loaded import Loaded
from tapesim.formats.machine_file import reader as machine_file
from tapesim.formats.recognition import recognise
from tapesim.formats.text import decode, detect_encoding, read_bytes
from tapesim.machine.errors import InputError, warn
from tapesim.machine.table import Machine


def load(source: object, symbols: str = "") -> Loaded:
    """A file, bbchallenge text, `Machine` or automata-lib machine.

    `symbols` are the inputs' characters, which join the alphabet if the format declares none.
    """
    if isinstance(source, Machine):
        return Loaded("machine", "tapesim", source)
    if automata_lib.recognises(source):
        machine = automata_lib.read(source, symbols)
        return Loaded(type(source).__name__, automata_lib.TITLE, machine)
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"a {type(source).__name__} is no machine; give a file, a Machine, a DTM or an MNTM"
        )
    path = os.fspath(source)
    if is_bbchallenge_text(path):
        return Loaded(path, "bbchallenge", bbchallenge.read(path, "text"))
    path, line = file_and_line(path)
    data = read_bytes(path, max_bytes=MAX_FILE_BYTES)
    is_a_guess = detect_encoding(data) == "cp1252"
    text = decode(data, path)
    del data  # It may be a hundred megabytes.
    loaded = parse(text, printable(Path(path).name), symbols, line)
    guessed = [s for s in loaded.machine.alphabet[1:] if not s.isascii() and s not in symbols]
    if guessed and is_a_guess:
        warn(
            f"{path} is not Unicode, so it is read as Windows-1252, with the symbols "
            f"{printable(' '.join(guessed))}; if those are wrong, save it as UTF-8"
        )
    return loaded


def is_bbchallenge_text(word: str) -> bool:
    """Whether a word that should name a file is a machine itself."""
    return bbchallenge.is_typed(word) and not os.path.exists(word)


def file_and_line(name: str) -> tuple[str, int | None]:
    """`FILE:LINE` picks one machine from a list."""
    match = re.fullmatch(r"(.+):([0-9]{1,12})", name)
    return (match[1], int(match[2])) if match and not os.path.exists(name) else (name, None)


def parse(text: str, file: str, symbols: str = "", line: int | None = None) -> Loaded:
    if not text or text.isspace():
        raise malformed(file, 1, "a machine, but the file is empty")
    format = recognise(text, file)
    if line is not None and format != "bbchallenge":
        raise InputError(f"{file} holds one machine, so leave out ':{line}'")
    aliases = notes.renamings(text)
    symbols = "".join(aliases.get(symbol, symbol) for symbol in set(symbols))
    match format:
        case "tapesim":
            loaded = Loaded(file, format, machine_file.read(text, file), aliases)
        case "turingmachinesimulator":
            loaded = Loaded(file, format, turingmachinesimulator.read(text, file, symbols), aliases)
        case "jflap":
            loaded = _read_jflap(text, file, symbols, aliases)
        case "bbchallenge":
            loaded = Loaded(file, format, bbchallenge.read(text, file, line))
        case "course":
            loaded = course.read(text, file, symbols)
        case "morphett":
            loaded = morphett.read(text, file, symbols)
        case "turingmachine.io":
            from tapesim.formats import turingmachine_io  # The YAML parser is slow to import.

            loaded = turingmachine_io.read(text, file, symbols)
    if notes.is_partial(text):
        warn(f"{file} is a partial table: it may halt early on inputs that it was not made for")
    return loaded


def _read_jflap(text: str, file: str, symbols: str, renamed: dict[str, str]) -> Loaded:
    from tapesim.formats.jflap import flatten  # The XML parser is slow to import.

    machine = flatten.read(text, file, symbols)
    blank = machine.alphabet[0]
    aliases = {old: blank if new == JFLAP_BLANK else new for old, new in renamed.items()}
    choices = []
    if notes.FIRST_MATCH not in text:
        # A block's own transitions are tried only when none inside it applies.
        choices = find_choices(machine, priority=lambda rule: len(rule.origin))
    return Loaded(file, "jflap", machine, {JFLAP_BLANK: blank} | aliases, choices=choices)
