"""Reads a machine in any format, which it tells from the content, and puts text on its tapes."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import attrs

from tapesim.formats import automata_lib, bbchallenge, notes, turingmachinesimulator
from tapesim.formats.errors import malformed, printable, quoted
from tapesim.formats.jflap.syntax import BLANK as JFLAP_BLANK
from tapesim.formats.limits import MAX_FILE_BYTES
from tapesim.formats.machine_file import reader as machine_file
from tapesim.formats.text import decode, detect_encoding, read_bytes
from tapesim.machine.errors import InputError, warn
from tapesim.machine.table import Machine


@attrs.frozen
class Loaded:
    name: str
    format: str
    machine: Machine
    aliases: Mapping[str, str] = attrs.Factory(dict)
    """Other ways to type a symbol, for an input."""

    def cells(self, inputs: Sequence[str]) -> list[bytes]:
        """The symbols for the tapes, from one text each."""
        alphabet, tapes = self.machine.alphabet, self.machine.tapes
        if len(inputs) > tapes:
            raise InputError(
                f"{self.name} has {tapes} tape{'s' * (tapes > 1)}, but there are {len(inputs)} "
                "inputs; each input goes on a tape of its own"
            )
        index = {symbol: place for place, symbol in enumerate(alphabet)}
        index |= {old: index[new] for old, new in self.aliases.items() if new in index}
        spaced = any(len(symbol) > 1 for symbol in alphabet)
        try:
            return [bytes(map(index.__getitem__, t.split() if spaced else t)) for t in inputs]
        except KeyError as unknown:
            raise InputError(
                f"the input holds {quoted(unknown.args[0])}, but the symbols of {self.name} are "
                f"{printable(' '.join(alphabet))}"
            ) from None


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
    data = read_bytes(path, max_bytes=MAX_FILE_BYTES)
    loaded = parse(decode(data, path), printable(Path(path).name), symbols)
    guessed = [s for s in loaded.machine.alphabet[1:] if not s.isascii() and s not in symbols]
    if guessed and detect_encoding(data) == "cp1252":
        warn(
            f"{path} is not Unicode, so it is read as Windows-1252, with the symbols "
            f"{printable(' '.join(guessed))}; if those are wrong, save it as UTF-8"
        )
    return loaded


def is_bbchallenge_text(word: str) -> bool:
    """Whether a word that should name a file is a machine itself."""
    return bool(re.fullmatch(r"(\d[LR][A-Z]|---)[\w-]*", word)) and not os.path.exists(word)


def parse(text: str, file: str, symbols: str = "") -> Loaded:
    first = text.lstrip()[:1]
    if not first:
        raise malformed(file, 1, "a machine, but the file is empty")
    aliases = notes.renamings(text)
    symbols = "".join(aliases.get(symbol, symbol) for symbol in set(symbols))
    if first == "{":
        format, machine = "tapesim", machine_file.read(text, file)
    elif first == "<":
        from tapesim.formats.jflap import flatten  # The XML parser is slow to import.

        format, machine = "jflap", flatten.read(text, file, symbols)
        blank = machine.alphabet[0]
        aliases = {JFLAP_BLANK: blank} | {
            old: blank if new == JFLAP_BLANK else new for old, new in aliases.items()
        }
    elif bbchallenge.recognises(text):
        format, machine = "bbchallenge", bbchallenge.read(text, file)
    else:
        format, machine = "turingmachinesimulator", turingmachinesimulator.read(text, file, symbols)
    if notes.is_partial(text):
        warn(f"{file} is a partial table: it may halt early on inputs that it was not made for")
    return Loaded(file, format, machine, aliases)
