"""Engines run a table. They know no algorithm, and must agree on every count."""

from collections.abc import Callable, Sequence
from typing import Literal

from tapesim.engines.execution import Execution
from tapesim.engines.memory import default_memory_limit
from tapesim.engines.reference import ReferenceRun
from tapesim.engines.run import Run, RunOptions
from tapesim.machine.errors import InputError, LimitError, TapesimError
from tapesim.machine.table import Machine

__all__ = ["Engine", "Execution", "Run", "default_memory_limit", "execute", "start"]

Engine = Literal["native", "reference"]


def start(
    machine: Machine,
    inputs: Sequence[bytes],
    *,
    heads: Sequence[int] = (),
    engine: Engine = "native",
    max_memory: int | None = None,
    progress: Callable[[int], None] | None = None,
    list_operands: bool = False,
    count_rules: bool = False,
    spare_core: bool = True,
) -> Run:
    """A run before its first step: `inputs[k]` on tape k, each head on its input's first cell.

    With `heads`, head k starts on `inputs[k][heads[k]]`, which is then its position 0.
    `progress` is called several times a second with the steps so far, and may raise to end
    the run. `max_memory` is in bytes, one for each cell that is visited or holds input; the
    default is half of what the process may use. With `spare_core`, compiling may take a second
    core while the run advances.
    """
    options = RunOptions(
        heads=heads,
        max_memory=max_memory,
        progress=progress,
        list_operands=list_operands,
        count_rules=count_rules,
        spare_core=spare_core,
    )
    try:
        return _run_class(engine)(machine, inputs, options)
    except MemoryError:
        raise LimitError("there is not enough memory to start this machine") from None


def _run_class(engine: Engine) -> type[Run]:
    if engine == "reference":
        return ReferenceRun
    if engine != "native":
        raise InputError(f"there is no engine {engine!r}: choose native or reference")
    try:
        from tapesim.engines.native.run import NativeRun  # Loading LLVM takes a tenth of a second.
    except (ImportError, OSError) as error:
        raise TapesimError(
            "cannot load llvmlite, which needs some 200 MB of address space: "
            "check `ulimit -v` and the installation, or use --engine reference"
        ) from error
    return NativeRun


def execute(
    machine: Machine,
    inputs: Sequence[bytes],
    *,
    engine: Engine = "native",
    max_steps: int | None = None,
    max_memory: int | None = None,
    progress: Callable[[int], None] | None = None,
    list_operands: bool = False,
    spare_core: bool = True,
) -> Execution:
    """Run `machine` until it halts or meets a limit. The arguments are those of `start`."""
    return start(
        machine,
        inputs,
        engine=engine,
        max_memory=max_memory,
        progress=progress,
        list_operands=list_operands,
        spare_core=spare_core,
    ).finish(max_steps)
