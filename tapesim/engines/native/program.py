"""All that the runs of one machine share: its tables, its code and the compiling of more."""

import ctypes
import sys
import time
from collections.abc import Callable, Sequence
from functools import cache, cached_property
from threading import Lock
from typing import TYPE_CHECKING
from weakref import finalize

from tapesim.engines.native import cache as disk
from tapesim.engines.native import context, llvm
from tapesim.engines.native.linking import MAX_TAPES, Linker, Loop, Region
from tapesim.engines.native.reviews import Reviews
from tapesim.engines.native.rules import RuleGraph
from tapesim.engines.native.store import CodeStore
from tapesim.engines.native.tables import tables_for
from tapesim.engines.native.traffic import Traffic
from tapesim.machine.table import Machine

if TYPE_CHECKING:
    from tapesim.engines.native.compiler import Compiler
    from tapesim.engines.native.loop_plan import LoopPlanner
    from tapesim.engines.native.plan import CompileJob, Planner

URGENT_HEAT = 1 << 22
"""Interpreted steps after which the jobs that are still to do are planned again."""
SAVE_SECONDS = 2.0

_programs: dict[tuple[int, bool], "NativeProgram"] = {}


@cache
def interpreter() -> Callable[[int], int]:
    """Takes the address of a context, and returns why it stopped."""
    code = disk.read_function("interpreter")
    if code is None:
        from tapesim.engines.native.interpreter.steps import InterpreterFunction

        (code,) = llvm.compile_functions([InterpreterFunction()], optimise=True)
        disk.write_function("interpreter", code)
    library = llvm.LoadedCode()
    call = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p)(library.load([code])[code.name])
    vars(call)["library"] = library  # The code is freed with the library.
    return call


def program_for(machine: Machine, counting: bool) -> "NativeProgram":
    """Kept for as long as this very object lives: to compare tables would take too long."""
    key = id(machine), counting
    if key not in _programs:
        _programs[key] = NativeProgram(machine, counting)
        finalize(machine, _programs.pop, key, None)
    return _programs[key]


class NativeProgram:
    """It holds the machine's states but not the machine, or that would never be freed."""

    def __init__(self, machine: Machine, counting: bool) -> None:
        self.tables = tables_for(machine)
        self.traffic = Traffic(len(machine.states), self.tables.first_rule[-1])
        self.linker = Linker(machine, self.tables.first_rule)
        self.arrays = {
            context.RULES: self.tables.rules,
            context.FIRST_RULES: self.tables.first_rule,
            context.LISTS: self.tables.lists,
            context.STEPS: self.tables.steps,
            context.READERS: self.tables.readers,
            context.FIRST_CASES: self.tables.first_case,
            context.CASES: context.zeros(self.tables.cases),
            context.ENTRIES: self.linker.entries,
            context.LOOPS: self.linker.loops,
            context.FIRED: self.traffic.fired,
            context.MOVE_CHANGES: self.traffic.move_changes,
            context.HEAT: self.traffic.heat,
            context.UNSEEN: self.traffic.unseen,
        }
        """What each run's context points to."""
        self.regions: list[Region] = []
        self.loops: list[Loop] = []
        self._rules = RuleGraph(machine, self.tables.first_rule, self.traffic)
        self._store: CodeStore | None = None
        self._counting = counting
        self._can_compile = machine.tapes <= MAX_TAPES and sys.byteorder == "little"
        self.reviews = Reviews()
        self.was_cut_short = False
        """Whether a run has ended before the code that was being made for it."""
        self._unsaved_since: float | None = None
        self._lock = Lock()

    def is_due(self) -> bool:
        """Whether it is time to `load`, or if that is done, to `improve`."""
        return self._can_compile and self.reviews.is_due()

    @property
    def has_loaded(self) -> bool:
        return self._store is not None

    def load(self, machine: Machine) -> None:
        """Take what code the disk has for this machine."""
        with self._lock:
            if self._store is None:
                self._store = CodeStore(
                    machine, self._rules, self.tables.with_events, self._counting
                )
                parts, settled = self._store.load()
                self._adopt(parts)
                self.reviews.code_changed(settled)
                if settled is not None:
                    self._unsaved_since = None

    def improve(self, go_on: Callable[[], bool], *, beside: bool) -> None:
        """Compile what is worth it, for as long as there is any and `go_on` says so."""
        from tapesim.engines.native.plan import discount

        if not self._lock.acquire(blocking=False):  # Another run of this machine is at it.
            return
        try:
            self.reviews.began()
            while jobs := self._jobs(discount(self.reviews.total.steps, beside)):
                began = self.reviews.total.heat
                # On a second core, the run may by now have come to something more urgent.
                while jobs and self.reviews.total.heat - began < URGENT_HEAT:
                    if not self.do(jobs.pop(0), go_on):
                        self.was_cut_short = True
                        return
            self.reviews.found_nothing(beside=beside)
        finally:
            self._lock.release()
        self.save(after=SAVE_SECONDS)

    def _jobs(self, discount: float) -> "list[CompileJob]":
        """Kernels come first: they are quick to make, and may leave nothing worth a region."""
        if loops := self._loop_planner.loops(self.regions, self.linker.loops, discount):
            self._adopt(self._compiler.loops(loops))
        return self._planner.jobs(self.regions, discount)

    def do(self, job: "CompileJob", go_on: Callable[[], bool]) -> bool:
        """Whether it got to the end of the job. If not, nothing has changed."""
        regions = []
        for states in job.groups:
            code = self._compiler.region(states, job.optimise, go_on)
            if code is None:
                return False
            regions.append(Region(states, code, job.generation))
        self._adopt(regions)
        return True

    def end_run(self) -> None:
        """Save new code. With none, note that a run like this one need not look for any."""
        if self.reviews.settle():
            self._unsaved_since = time.monotonic()
        self.save()

    def save(self, after: float = 0.0) -> None:
        """Write the code to disk, if some of it has been waiting for `after` seconds."""
        since = self._unsaved_since
        if self._store and since is not None and time.monotonic() - since >= after:
            self._unsaved_since = None
            self._store.save([*self.regions, *self.loops], self.reviews.settled)

    def _adopt(self, parts: Sequence[Region | Loop]) -> None:
        if not parts:
            return
        regions = [part for part in parts if isinstance(part, Region)]
        loops = [part for part in parts if isinstance(part, Loop)]
        self.linker.link(regions, loops)
        first, traffic = self.tables.first_rule, self.traffic
        for loop in loops:
            for own, place in loop.looped:
                state = loop.states[own]
                traffic.hand_over(first[state] + place, 1)
                traffic.heat[state] -= min(traffic.fired[first[state] + place], traffic.heat[state])
        states = {state for region in regions for state in region.states}
        for state in states:
            traffic.heat[state] = 0
            traffic.hand_over(first[state], first[state + 1] - first[state])
        self.regions = [*(old for old in self.regions if old.states[0] not in states), *regions]
        self.loops = [loop for loop in (*self.loops, *loops) if not states.issuperset(loop.states)]
        self.reviews.code_changed()
        self._unsaved_since = self._unsaved_since or time.monotonic()

    # A run that compiles nothing does not wait for these modules to be imported.

    @cached_property
    def _planner(self) -> "Planner":
        from tapesim.engines.native.plan import Planner

        return Planner(self._rules)

    @cached_property
    def _loop_planner(self) -> "LoopPlanner":
        from tapesim.engines.native.loop_plan import LoopPlanner

        return LoopPlanner(self._rules, self._compiler.code_of)

    @cached_property
    def _compiler(self) -> "Compiler":
        from tapesim.engines.native.compiler import Compiler

        return Compiler(self._rules, self._counting)
