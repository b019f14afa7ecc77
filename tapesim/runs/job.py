"""The part of a run that any process can do: it needs a table and a tape, and no user's code."""

import typing
from collections.abc import Callable

import attrs

from tapesim.engines import Engine, default_memory_limit, execute
from tapesim.engines.execution import Execution, Stop, TapeView
from tapesim.machine.cost import Cost
from tapesim.machine.errors import InputError
from tapesim.machine.table import Machine
from tapesim.notation.numbers import Number, parse_bytes, whole_number

ENGINES: tuple[Engine, ...] = typing.get_args(Engine)
_UNREACHABLE = 2**62
_PIECE = 1 << 20


@attrs.frozen
class Settings:
    """How to run a machine."""

    engine: Engine = "native"
    max_steps: int | None = None
    max_memory: int | None = None
    list_operands: bool = False

    @classmethod
    def checked(
        cls, engine: Engine, max_steps: Number | None, max_memory: Number | None
    ) -> "Settings":
        """Settings from what a user gave."""
        if engine not in ENGINES:
            raise InputError(f"the engine must be {' or '.join(ENGINES)}, not {engine!r}")
        return cls(
            engine,
            None if max_steps is None else min(whole_number(max_steps), _UNREACHABLE),
            None if max_memory is None else min(parse_bytes(max_memory), _UNREACHABLE),
        )


@attrs.frozen
class Finish:
    """What is kept of a machine once it has stopped."""

    stop: Stop
    state: str
    cost: Cost
    seconds: float
    output: bytes
    """Tape 0, from the head to the first blank."""
    operands: tuple[tuple[str, tuple[int, ...]], ...]
    max_memory: int

    @classmethod
    def of(cls, machine: Machine, execution: Execution, max_memory: int | None = None) -> "Finish":
        return cls(
            execution.stop,
            machine.states[execution.state].name,
            execution.cost,
            execution.seconds,
            _up_to_blank(execution.tapes[0]) if execution.stop == "halted" else b"",
            execution.operands,
            max_memory or default_memory_limit(),
        )


def _up_to_blank(tape: TapeView) -> bytes:
    """Read in pieces, since the answer may be a small part of a long tape."""
    pieces = []
    for start in range(tape.head, tape.span.stop, _PIECE):
        cells, blank, _ = tape.read(start, min(start + _PIECE, tape.span.stop)).partition(b"\0")
        pieces.append(cells)
        if blank:
            break
    return b"".join(pieces)


@attrs.frozen
class Job:
    machine: Machine
    tape: bytes
    settings: Settings

    def perform(self, progress: Callable[[int], None] | None = None) -> Finish:
        settings = attrs.asdict(self.settings)
        execution = execute(self.machine, [self.tape], progress=progress, **settings)
        return Finish.of(self.machine, execution, self.settings.max_memory)
