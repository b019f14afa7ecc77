"""Says where a fault arose."""

from collections.abc import Callable, Sequence
from typing import Any

from tapesim.lang.interface import Interface
from tapesim.lang.programs import Option, Program


def explain(
    program: Program,
    choose: Callable[[Option], object],
    interface: Interface,
    values: Sequence[Any],
) -> str:
    """Lines to put under the fault's reason. This compiler keeps no chain of calls."""
    return ""
