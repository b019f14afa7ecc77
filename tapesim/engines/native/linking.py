"""Compiled regions, and the records through which the interpreter calls them.

entry   the function, the entry's number, the addresses of the kernels and of the exits, the
        region's tapes, the facing that the entry expects, and the fuel to set aside
exit    the state reached, the facing there, and whether the interpreter must take a step
"""

from array import array
from collections.abc import Sequence
from typing import NamedTuple

from tapesim.engines.native import llvm
from tapesim.engines.native.context import address, zeros
from tapesim.machine.table import Machine

STUCK = -1
"""In place of a rule, for an exit that leaves the state's next step to the interpreter."""
MAX_TAPES = 63
"""A set of tapes is one word."""
_ENTRY_WORDS = 7


class RegionExit(NamedTuple):
    state: int
    place: int
    """The rule that has led out of the region."""
    facing: int


class RegionCode(NamedTuple):
    """A region's object code. States are named by their places in the region's list of them."""

    function: llvm.ObjectCode
    kernels: list[llvm.ObjectCode]
    entries: list[tuple[int, int]]
    """Each entry's state and facing."""
    exits: list[tuple[int, int, int]]
    tapes: int
    slack: int
    optimised: bool
    looped: list[tuple[int, int]]
    """The state and place of each rule that a kernel has taken over."""


class Region(NamedTuple):
    states: list[int]
    code: RegionCode
    generation: int = 0
    """How often its states had been compiled before."""


class RegionLinker:
    """Nothing that it has loaded is freed before it is, since a run may be inside that code."""

    def __init__(self, machine: Machine) -> None:
        self.entries = zeros(len(machine.states))
        """The address of each state's entry, or 0. One store changes it, even during a run."""
        self._states = machine.states
        self._library: llvm.LoadedCode | None = None
        self._records: list[array[int]] = []

    def link(self, regions: Sequence[Region]) -> None:
        self._library = self._library or llvm.LoadedCode()
        addresses = self._library.load(
            [part for _, code, _ in regions for part in (code.function, *code.kernels)]
        )
        for states, code, _ in regions:
            kernels = self._keep([addresses[kernel.name] for kernel in code.kernels])
            exits = self._keep([word for exit in code.exits for word in self._exit(states, *exit)])
            function = addresses[code.function.name]
            words: list[int] = []
            for number, (_, facing) in enumerate(code.entries):
                words += function, number, kernels, exits, code.tapes, facing, code.slack
            first = self._keep(words)
            entries = dict.fromkeys(states, 0)
            for number, (state, _) in enumerate(code.entries):
                entries[states[state]] = first + 8 * _ENTRY_WORDS * number
            for state, entry in entries.items():
                self.entries[state] = entry

    def _exit(self, states: list[int], state: int, place: int, facing: int) -> tuple[int, int, int]:
        if place == STUCK:
            return states[state], facing, True
        return self._states[states[state]].rules[place].next, facing, False

    def _keep(self, words: list[int]) -> int:
        self._records.append(array("q", words))
        return address(self._records[-1])
