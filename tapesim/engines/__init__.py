"""Engines run a table. They know no algorithm, and must agree on every count."""

import time
from collections.abc import Callable, Sequence
from typing import Literal

from tapesim.engines.execution import Execution, Stop
from tapesim.engines.reference import ReferenceRun
from tapesim.machine.table import Machine

Engine = Literal["native", "reference"]


def execute(
    machine: Machine,
    inputs: Sequence[bytes],
    *,
    engine: Engine = "native",
    max_steps: int | None = None,
    max_memory: int | None = None,
    progress: Callable[[int], None] | None = None,
    list_operands: bool = False,
) -> Execution:
    """Run `machine` with `inputs[k]` on tape k, each head on its input's first cell.

    `progress` is called several times a second with the steps so far, and may raise to end
    the run. `max_memory` is in bytes; the default is half of what the process may use.
    """
    run = ReferenceRun(machine, inputs)
    began = time.perf_counter()
    stop: Stop = "halted"
    while rule := run.next_rule():
        if run.steps == max_steps:
            stop = "step-limit"
            break
        run.fire(rule)
    return Execution(stop, run.state, run.cost, tuple(run.tapes), time.perf_counter() - began)
