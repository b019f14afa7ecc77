"""The one record that every table, plot, fit and results file is made from."""

import hashlib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal

import attrs

from tapesim.notation.digits import to_decimal
from tapesim.notation.formula import Formula
from tapesim.notation.long_lists import binary_text
from tapesim.notation.messages import counted

Outcome = Literal["halted", "step-limit", "memory-limit", "out-of-memory", "time-budget", "crashed"]

MACHINE_FILES = "machine files"
"""The problem of the machines of other simulators."""

MAX_SIZE = 2**256
"""The largest size that is stored and plotted."""


def _counts(counts: Iterable[int]) -> tuple[int, ...]:
    return tuple(counts)


@attrs.frozen(kw_only=True)
class Record:
    """One run of one machine. Unless it `halted`, the counts are no cost of the algorithm."""

    algorithm: str
    problem: str
    options: Mapping[str, str] = attrs.field(factory=dict)
    machine: str
    """A fingerprint of the transition table. Empty if a sweep ended before it was built."""
    size: int
    seed: int | None = None
    """None if the input was given and not drawn."""
    input: str
    """The numbers, or their count and SHA-256 digest when they are long. Empty if never drawn."""
    outcome: Outcome = "halted"
    verified: bool
    steps: int
    moves: tuple[int, ...] = attrs.field(default=(), converter=_counts)
    cells: tuple[int, ...] = attrs.field(default=(), converter=_counts)
    tapes: int = attrs.field(default=attrs.Factory(lambda self: len(self.moves), takes_self=True))
    """The number of tapes."""
    phases: Mapping[str, int] = attrs.field(factory=dict)
    tallies: Mapping[str, int] = attrs.field(factory=dict)
    operand_bits: Mapping[str, int] = attrs.field(factory=dict)
    """For each tally with operands, their total length. A square counts its operand twice."""
    longest_operand: Mapping[str, int] = attrs.field(factory=dict)
    tally_steps: Mapping[str, int] = attrs.field(factory=dict)
    bound: str | None = None
    limit: int | None = None
    """The steps or bytes at which the run was stopped."""
    engine: str = "native"
    seconds: float = 0.0
    """The simulation alone, without building or checking."""
    parts: Mapping[str, int] = attrs.field(factory=dict, eq=False)
    """The steps by source line and routine, where a sweep ran a program of the user's own."""
    varied: Mapping[str, str] = attrs.field(factory=dict)
    """The value of each name that a sweep varied, if this run depends on it."""
    input_family: str = ""
    """Such as `sorted`, or a generator, as in `two_words(m=4)`. Empty for the usual inputs."""
    size_unit: str = attrs.field(default="", eq=False)
    """What the size counts."""
    returned: str = attrs.field(default="", eq=False)
    """Where there is no oracle: the answer in brief, and then a digest of the whole."""

    @property
    def settings(self) -> dict[str, str]:
        return {**self.varied, **self.options}

    @property
    def input_source(self) -> str:
        """The family, without its generator's keywords."""
        return self.input_family.partition("(")[0]

    @property
    def halted(self) -> bool:
        return self.outcome == "halted"

    @property
    def key(self) -> Hashable:
        """Equal for two records of the same run."""
        machine = self.algorithm, self.problem, frozenset(self.settings.items()), self.machine
        return *machine, self.size, self.input, self.input_family

    @property
    def ratio(self) -> float | None:
        """Steps divided by the declared bound at this size."""
        bound = Formula(self.bound)(self.size) if self.bound and self.halted else None
        return None if bound is None else self.steps / bound

    def to_dict(self) -> dict[str, Any]:
        """The record as plain data, as JSON and results files hold it."""
        data = {field.name: getattr(self, field.name) for field in attrs.fields(Record)}
        return data if self.size <= MAX_SIZE else {**data, "size": None}


def describe_text(text: str) -> str:
    """Text that tells this input of another simulator's machine from any other."""
    if len(text) <= 300:
        return text
    digest = hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()
    return f"{counted(len(text), 'character')}, sha256:{digest}"


def describe_input(numbers: Sequence[int]) -> str:
    """Text that tells this input from any other."""
    if len(numbers) <= 128 and sum(number.bit_length() + 8 for number in numbers) <= 1024:
        return ",".join(map(to_decimal, numbers))
    digest = hashlib.sha256(binary_text(numbers)).hexdigest()
    return f"{counted(len(numbers), 'number')}, sha256:{digest}"
