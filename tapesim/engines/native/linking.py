"""Compiled regions and loops, and the records through which the interpreter calls them.

entry   the function, the entry's number, the addresses of the kernels and of the exits, the
        region's tapes, the facing that the entry expects, and the fuel to set aside
exit    the state reached, the facing there, and whether the interpreter must take a step
loop    the kernel, its number for this state, the bits of its result that hold a state, the
        addresses of its states and of their first rules' numbers, and each head's context word
"""

from array import array
from collections.abc import Sequence
from typing import NamedTuple

from tapesim.engines.native import llvm
from tapesim.engines.native.context import address, tape_word, zeros
from tapesim.machine.table import Machine

STUCK = -1
"""In place of a rule, for an exit that leaves the state's next step to the interpreter."""
MAX_TAPES = 63
"""A set of tapes is one word."""
KERNEL_HEADS = 4
"""Every kernel has so many parameters for heads, or more. The interpreter passes no more."""
STATE_BITS = 3
_ENTRY_WORDS = 7

Rules = list[tuple[int, int]]
"""For each, its state's place in a list of states, and its own place among that state's rules."""


def kernel_arguments(
    fuel: str, heads: Sequence[str], state: int | str, counts: str, firsts: str
) -> str:
    """The text of a call to a kernel, or of its parameters. kernels.py says what each is."""
    pointers = "".join(f"ptr {head}, " for head in heads)
    return f"i64 {fuel}, {pointers}i64 {state}, ptr {counts}, ptr {firsts}"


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
    looped: Rules
    """Those that a kernel has taken over."""
    fired: Rules
    """Those that had fired when it was compiled."""


class Region(NamedTuple):
    states: list[int]
    code: RegionCode
    generation: int = 0
    """How often its states had been compiled before."""


class Loop(NamedTuple):
    """Rules for which the interpreter calls a kernel."""

    states: list[int]
    kernel: llvm.ObjectCode
    tapes: list[int]
    looped: Rules


class Linker:
    """Nothing that it has loaded is freed before it is, since a run may be inside that code."""

    def __init__(self, machine: Machine, first_rule: "array[int]") -> None:
        self.entries = zeros(len(machine.states))
        """The address of each state's entry, or 0. One store changes it, even during a run."""
        self.loops = zeros(first_rule[-1])
        """The same for each rule's loop."""
        self._states, self._first_rule = machine.states, first_rule
        self._library: llvm.LoadedCode | None = None
        self._records: list[array[int]] = []

    def link(self, regions: Sequence[Region], loops: Sequence[Loop]) -> None:
        self._library = self._library or llvm.LoadedCode()
        functions = [part for _, code, _ in regions for part in (code.function, *code.kernels)]
        addresses = self._library.load([*functions, *(loop.kernel for loop in loops)])
        for states, code, _ in regions:
            self._link_region(states, code, addresses)
        for loop in loops:
            self._link_loop(loop, addresses[loop.kernel.name])

    def _link_region(self, states: list[int], code: RegionCode, addresses: dict[str, int]) -> None:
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

    def _link_loop(self, loop: Loop, kernel: int) -> None:
        firsts = [self._first_rule[state] for state in loop.states]
        heads = [tape_word(tape) for tape in [*loop.tapes, *[0] * KERNEL_HEADS][:KERNEL_HEADS]]
        shared = STATE_BITS * (len(firsts) > 1), self._keep(loop.states), self._keep(firsts), *heads
        records = [self._keep([kernel, state, *shared]) for state in range(len(firsts))]
        for state, place in loop.looped:
            self.loops[firsts[state] + place] = records[state]

    def _exit(self, states: list[int], state: int, place: int, facing: int) -> tuple[int, int, int]:
        if place == STUCK:
            return states[state], facing, True
        return self._states[states[state]].rules[place].next, facing, False

    def _keep(self, words: list[int]) -> int:
        self._records.append(array("q", words))
        return address(self._records[-1])
