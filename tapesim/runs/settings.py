"""The engine and the limits of a run."""

import typing

import attrs

from tapesim.engines import Engine, default_memory_limit
from tapesim.machine.errors import InputError
from tapesim.notation.numbers import Number, parse_bytes, whole_number

ENGINES: tuple[Engine, ...] = typing.get_args(Engine)
_UNREACHABLE = 2**62


@attrs.frozen
class Settings:
    """How to run a machine."""

    engine: Engine = "native"
    max_steps: int | None = None
    max_memory: int | None = None
    list_operands: bool = False
    spare_core: bool = True
    """Whether the engine may compile on a second core."""
    tapes: int | None = None
    """The most that the machine may have."""
    count_parts: bool = False
    """Whether a sweep's run counts its steps by part, which takes about a fifth longer."""

    @classmethod
    def checked(
        cls,
        engine: Engine,
        max_steps: Number | None,
        max_memory: Number | None,
        tapes: Number | None = None,
    ) -> "Settings":
        """Settings from what a user gave."""
        if engine not in ENGINES:
            raise InputError(f"the engine must be {' or '.join(ENGINES)}, not {engine!r}")
        return cls(
            engine,
            None if max_steps is None else min(whole_number(max_steps), _UNREACHABLE),
            None if max_memory is None else min(parse_bytes(max_memory), _UNREACHABLE),
            tapes=None if tapes is None else whole_number(tapes),
        )

    @property
    def memory_limit(self) -> int:
        """`max_memory`, or this computer's default."""
        return default_memory_limit() if self.max_memory is None else self.max_memory
