"""All that the runs of one machine share, and when to compile more of it."""

import marshal
from collections import Counter
from collections.abc import Callable, Sequence
from threading import Lock
from weakref import finalize

from tapesim.engines.native import cache, llvm, plan
from tapesim.engines.native.edges import Traffic
from tapesim.engines.native.interpreter import interpreter
from tapesim.engines.native.layout import Layout
from tapesim.engines.native.plan import Region
from tapesim.engines.native.region import RegionFunction, can_compile
from tapesim.engines.native.tables import Tables, zeros
from tapesim.machine.table import Machine

LOAD_AFTER = 1 << 17
"""Interpreted steps after which the disk cache is worth a look."""
REVIEW_HEAT, REVIEW_STEPS = 1 << 19, 1 << 25
"""Interpreted steps, or steps of any kind, after which new code is first reviewed."""
LONGEST_HEAT = 1 << 24
"""The waits double, but in interpreted steps only up to this."""

_programs: dict[tuple[int, bool], "Program"] = {}


def program_for(machine: Machine, counting: bool) -> "Program":
    """Kept for as long as this very object lives: to compare tables would take too long."""
    key = id(machine), counting
    if key not in _programs:
        _programs[key] = Program(machine, counting)
        finalize(machine, _programs.pop, key, None)
    return _programs[key]


class Code:
    """Loaded regions, and for each state the function and entry at which it starts, or zeros."""

    def __init__(self, states: int, regions: Sequence[Region], before: "Code | None") -> None:
        self.regions = regions
        self.entries = zeros(2 * states)
        loaded = before.functions if before else {}
        self.functions: dict[bytes, llvm.Loaded] = {
            region.code: loaded.get(region.code) or llvm.Loaded(region.code) for region in regions
        }
        for region in regions:
            for number, state in enumerate(region.entries):
                self.entries[2 * state] = self.functions[region.code].address
                self.entries[2 * state + 1] = number


class Program:
    def __init__(self, machine: Machine, counting: bool) -> None:
        self.counting = counting
        self.interpreter = interpreter(machine.tapes)
        self.tables = Tables(machine)
        self.code = Code(len(machine.states), [], None)
        self.heat = zeros(2 * self.tables.first_rule[-1])
        """How often each rule was left to the interpreter, since the code last changed."""
        self.sample = zeros(2 * self.tables.first_rule[-1])
        """The same for short stretches in which all rules are, to see what compiled code does."""
        self.traffic = Traffic()
        """An estimate of all that this machine had done when its code last changed."""
        self._steps = self._interpreted = 0
        self._next_heat, self._next_steps = REVIEW_HEAT, REVIEW_STEPS
        self._looked_on_disk = False
        self._lock = Lock()

    def note(self, steps: int, interpreted: int) -> None:
        self._steps += steps
        self._interpreted += interpreted

    def improve(self, machine: Machine, steps: int, pause: Callable[[], None]) -> None:
        """Load or compile code if the time has come, `steps` into a run. Pause between regions."""
        if self._looked_on_disk:
            due = self._interpreted >= self._next_heat or self._steps >= self._next_steps
        else:
            due = self._interpreted >= LOAD_AFTER
        if not due or not can_compile(machine) or not self._lock.acquire(blocking=False):
            return
        try:
            if self._looked_on_disk:
                self._review(machine, plan.price_of_state(steps), pause)
            else:
                self._load(machine)
        finally:
            self._lock.release()

    def compile(self, machine: Machine, states: list[int]) -> Region:
        first_rule = self.tables.first_rule if self.counting else None
        layout = Layout(machine, states, self.traffic, plan.doors(machine, states, self.traffic))
        code = llvm.compile_function(str(RegionFunction(machine, layout, first_rule)))
        return Region(states, layout.entries, list(layout.loop_of), code)

    def adopt(self, machine: Machine, regions: Sequence[Region]) -> None:
        self.code = Code(len(machine.states), regions, self.code)
        # Other threads may be counting in these arrays, so they stay where they are.
        self.heat[:] = self.sample[:] = zeros(len(self.heat))
        self._steps = self._interpreted = 0
        self._next_heat, self._next_steps = REVIEW_HEAT, REVIEW_STEPS

    def _review(self, machine: Machine, price: int, pause: Callable[[], None]) -> None:
        heat, sample = self._traffic(self.heat), self._traffic(self.sample)
        recent = heat.plus(sample, (self._steps - self._interpreted) // (sample.fired.total() or 1))
        traffic = self.traffic.plus(recent)
        evidence = plan.Evidence(traffic, recent, heat)
        change = plan.revise(machine, self.code.regions, evidence, price)
        if change is None:
            wait = min(max(self._interpreted, REVIEW_HEAT), LONGEST_HEAT)
            self._next_heat = self._interpreted + wait
            self._next_steps = max(2 * self._steps, REVIEW_STEPS)
            return
        self.traffic = traffic
        regions = change.kept
        for states in change.groups:
            regions.append(self.compile(machine, states))
            pause()
        self.adopt(machine, regions)
        self._save(machine)

    def _traffic(self, counts: Sequence[int]) -> Traffic:
        return Traffic(self.tables.by_rule(counts[::2]), self.tables.by_rule(counts[1::2]))

    def _key(self, machine: Machine) -> str:
        rules = (rule for state in machine.states for rule in state.rules)
        with_events = [number for number, rule in enumerate(rules) if rule.events]
        return repr((machine.fingerprint, with_events, self.counting))

    def _save(self, machine: Machine) -> None:
        regions = [tuple(region) for region in self.code.regions]
        counts = dict(self.traffic.fired), dict(self.traffic.swerved)
        cache.write(self._key(machine), marshal.dumps((counts, regions)))

    def _load(self, machine: Machine) -> None:
        self._looked_on_disk = True
        if stored := cache.read(self._key(machine)):
            counts, regions = marshal.loads(stored)
            self.traffic = Traffic(*map(Counter, counts))
            self.adopt(machine, [Region(*region) for region in regions])
