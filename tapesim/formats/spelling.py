"""Fits a machine's symbols, state names and verdict to what another simulator can hold."""

import itertools
import re
import string
from collections.abc import Callable

from tapesim.formats.wildcards import full_sizes
from tapesim.machine.errors import warn
from tapesim.machine.table import FAULT, Machine


def respell(machine: Machine, blank: str, reserved: str) -> tuple[str, ...]:
    """The alphabet with `blank` first, and a stand-in for each symbol that cannot be written."""

    def fits(symbol: str) -> bool:
        return len(symbol) == 1 and symbol.isprintable() and symbol not in blank + reserved

    # Latin letters with accents follow, enough for the largest alphabet.
    candidates = itertools.chain("c", string.ascii_letters, map(chr, range(0x100, 0x250)))
    taken = set(machine.alphabet)
    spare = iter([c for c in dict.fromkeys(candidates) if c not in taken])
    return (blank, *(symbol if fits(symbol) else next(spare) for symbol in machine.alphabet[1:]))


def plain_name(name: str) -> str:
    return re.sub(r"[^\w.-]+", "_", name) or "q"


def state_names(machine: Machine, clean: Callable[[str], str] = str) -> list[str]:
    """A different name for each state, as near to its own as can be."""
    names: dict[str, None] = {}
    for index, state in enumerate(machine.states):
        name = clean(state.name)
        while name in names:
            name += f".{index}"
        names[name] = None
    return list(names)


def accepting_states(machine: Machine) -> frozenset[int]:
    """Other simulators always give a verdict, so a machine with none accepts where it can halt."""
    if machine.accepting is not None:
        return machine.accepting
    readings, sizes = len(machine.alphabet) ** machine.tapes, full_sizes(machine)
    return frozenset(
        index
        for index, state in enumerate(machine.states)
        if sizes[index] < readings and not state.name.startswith(FAULT)
    )


def final_states(machine: Machine, target: str) -> frozenset[int]:
    """The accepting states for a simulator that stops in one, which would lose their steps."""
    accepting = accepting_states(machine)
    busy = sorted(index for index in accepting if machine.states[index].rules)
    if busy:
        warn(
            f"{target} stops in a final state, so accepting states with rules, such as "
            f"{machine.states[busy[0]].name}, are not marked final: the steps are the same, "
            "but a halt there will reject"
        )
    return accepting.difference(busy)
