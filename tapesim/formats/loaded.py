"""A machine as a reader hands it over: its table, and how its own simulator takes an input."""

from collections.abc import Mapping, Sequence
from typing import Literal

import attrs

from tapesim.formats.choices import Choice, describe
from tapesim.formats.errors import printable, quoted
from tapesim.machine.errors import InputError, warn
from tapesim.machine.table import Machine


@attrs.frozen
class Loaded:
    name: str
    format: str
    machine: Machine
    aliases: Mapping[str, str] = attrs.Factory(dict)
    """Other ways to type a symbol, for an input."""
    own_input: str = ""
    """What the file puts on the first tape when no input is given."""
    head_mark: str | None = None
    """In an input, this stands before the symbol on which the head starts."""
    rejecting: frozenset[int] | None = None
    """The states in which a halt rejects, if that is not all those that do not accept."""
    choices: Sequence[Choice] = ()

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
        texts = map(self._unmarked, self._texts(inputs))
        try:
            return [bytes(map(index.__getitem__, t.split() if spaced else t)) for t in texts]
        except KeyError as unknown:
            raise InputError(
                f"the input holds {quoted(unknown.args[0])}, but the symbols of {self.name} are "
                f"{printable(' '.join(alphabet))}"
            ) from None

    def heads(self, inputs: Sequence[str]) -> list[int]:
        """For each tape of `cells`, the index of the cell on which its head starts."""
        mark = self.head_mark
        return [max(text.find(mark), 0) if mark else 0 for text in self._texts(inputs)]

    def verdict(self, state: int) -> Literal["accepted", "rejected", "halted"]:
        """What a halt in this state means."""
        if self.machine.accepting is None:
            return "halted"
        if state in self.machine.accepting:
            return "accepted"
        return "rejected" if self.rejecting is None or state in self.rejecting else "halted"

    def warn_of_choices(self) -> None:
        """For when the table is taken without a run, which would tell whether it met one."""
        if self.choices:
            choice = describe(self.machine, self.choices[0])
            warn(f"{self.name} is not deterministic: {choice}, and the table takes only the first")

    def _texts(self, inputs: Sequence[str]) -> Sequence[str]:
        return inputs or ([self.own_input] if self.own_input else [])

    def _unmarked(self, text: str) -> str:
        if not self.head_mark:
            return text
        blank_under_head = self.machine.alphabet[0] if text.endswith(self.head_mark) else ""
        return text.replace(self.head_mark, "") + blank_under_head
