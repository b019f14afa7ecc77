"""Drives native code in short bursts, between which Python sees to memory, limits and Ctrl-C."""

from collections import Counter
from collections.abc import Mapping, Sequence

from tapesim.engines.events import OpenPhases, open_tallies
from tapesim.engines.memory import default_memory_limit
from tapesim.engines.native import context
from tapesim.engines.native.background import Background, has_spare_core
from tapesim.engines.native.context import address, zeros
from tapesim.engines.native.pages import supplying
from tapesim.engines.native.program import interpreter, program_for
from tapesim.engines.native.tape import NativeTape
from tapesim.engines.run import Pause, RuleIndex, Run, RunOptions, each_tape
from tapesim.machine.cost import UNNAMED_PHASE, Cost
from tapesim.machine.table import Machine

SHORTEST_BURST, LONGEST_BURST = 1 << 14, 1 << 24
"""In steps, on up to four tapes. A head needs a burst's worth of room on either side."""
FIRST_BURST = 1 << 20
"""Until a run has taken so many steps, or if it has as many cells."""
GROWING_BURST = 1 << 21
"""While tapes grow fast. Their pages are asked for two such bursts ahead."""


class NativeRun(Run):
    tapes: list[NativeTape]

    def __init__(self, machine: Machine, inputs: Sequence[bytes], options: RunOptions) -> None:
        super().__init__(machine, inputs, options)
        self._interpret = interpreter()
        self._program = program = program_for(machine, options.count_rules)
        self._background = Background(program.improve, program.end_run)
        self._tables = tables = program.tables
        self._rule_counts = zeros(tables.first_rule[-1] if options.count_rules else 0)
        self._context = words = context.new_context(tables.context_words)
        words[context.STATE] = self.state = machine.start
        for word, shared in program.arrays.items():
            words[word] = address(shared)
        words[context.UNTIL_SAMPLE] = context.SAMPLE_EVERY
        words[context.RULE_COUNTS] = address(self._rule_counts) if options.count_rules else 0
        words[context.PHASE] = tables.phase_words[UNNAMED_PHASE]
        for tape in range(machine.tapes, context.padded(machine.tapes)):
            spare = address(words) + 8 * context.SPARE_CELLS + tape % context.GROUP
            words[context.tape_word(tape)] = spare
        self._reason = context.PAUSED
        self._beside = False
        self._input_cells = sum(map(len, inputs))
        room = self._burst(self._max_memory)
        self.tapes = [
            NativeTape(words, tape, cells, head, 2 * room)
            for tape, (cells, head) in enumerate(each_tape(machine, inputs, options.heads))
        ]

    def _burst(self, room: int) -> int:
        tapes = self.machine.tapes
        is_short = max(self.steps, self._input_cells) < FIRST_BURST
        longest = (FIRST_BURST if is_short else LONGEST_BURST) * 4 // max(tapes, 4)
        room = min(room, default_memory_limit())
        return max(min(longest, room // (32 * tapes)), SHORTEST_BURST)

    def advance(self, until: int | None = None, *, within_phase: bool = False) -> Pause:
        # A thread for every short stretch of a trace would cost more than it saves.
        far = not within_phase and (until is None or until - self.steps > LONGEST_BURST)
        self._beside = far and self._options.spare_core and has_spare_core()
        try:
            return super().advance(until, within_phase=within_phase)
        finally:
            self._background.stop()

    def _prepare(self) -> None:
        program = self._program
        if self._background.busy or not program.is_due():
            return
        # In a series of short runs, a thread would be stopped each time before it had finished.
        beside = self._beside and (self.steps > LONGEST_BURST or not program.was_cut_short)
        if not program.has_loaded:
            program.load(self.machine)
        elif not (beside and self._background.start()):
            program.improve(self._go_on, beside=False)

    def _go_on(self) -> bool:
        self._report_progress()
        return True

    def _step(self, most: int | None, room: int, phase: str | None) -> Pause:
        burst = self._burst(room) if most is None else min(self._burst(room), most)
        for tape in self.tapes:
            tape.reserve(burst, room)
        words = self._context
        words[context.WATCHED_PHASE] = 0 if phase is None else self._tables.phase_words[phase]
        words[context.WATCH_OPERANDS] = self._options.list_operands
        fresh = self._fresh_memory(2 * min(burst, GROWING_BURST))
        with supplying(fresh, beside=self._beside and not self._background.busy):
            self._call(min(burst, GROWING_BURST) if fresh else burst)
        if self._reason == context.OPERANDS:
            self._step_past_operands()
        if self._reason == context.HALTED:
            return "halted"
        return "phase-change" if self._reason == context.PHASE_CHANGE else "step-limit"

    def _fresh_memory(self, cells: int) -> list[range]:
        if self.steps < FIRST_BURST:
            return []
        return [stretch for tape in self.tapes for stretch in tape.fresh_memory(cells)]

    def _call(self, fuel: int) -> None:
        words, program = self._context, self._program
        words[context.FUEL], words[context.LAST_STEP] = fuel, self.steps + fuel
        self._reason = self._interpret(address(words))
        program.reviews.note(fuel - words[context.FUEL], words[context.INTERPRETED])
        self.steps += fuel - words[context.FUEL]
        self.state = words[context.STATE]

    def _step_past_operands(self) -> None:
        rule, words = self.next_rule(), self._context
        assert rule
        depths = Counter({name: words[word] for name, word in self._tables.tally_words.items()})
        self.operands += self._measure_operands(open_tallies(depths, rule.events))
        words[context.WATCH_OPERANDS] = 0
        self._call(1)

    def _symbols(self) -> list[int]:
        return [tape.symbol for tape in self.tapes]

    def _reset_reach(self) -> None:
        for tape in self.tapes:
            tape.reset_reach()

    @property
    def _open_phases(self) -> OpenPhases:
        words = self._context
        return OpenPhases(
            words[context.PHASE_DEPTH], self._tables.phase_names[words[context.PHASE]]
        )

    @property
    def reach(self) -> tuple[range, ...]:
        return tuple(tape.reach for tape in self.tapes)

    @property
    def rule_counts(self) -> Mapping[RuleIndex, int]:
        return self._tables.by_rule(self._rule_counts)

    @property
    def cost(self) -> Cost:
        words, tables = self._context, self._tables
        inside = Counter(self._by_tally(context.STEPS_INSIDE))
        inside.update(dict.fromkeys(self._by_tally(context.DEPTH), self.steps))  # Still open.
        return Cost(
            self.steps,
            tuple(tape.moves for tape in self.tapes),
            tuple(len(tape.visited) for tape in self.tapes),
            {name: words[word] for name, word in tables.phase_words.items() if words[word]},
            self._by_tally(context.COUNT),
            self._by_tally(context.OPERAND_BITS),
            self._by_tally(context.LONGEST_OPERAND),
            dict(+inside),
        )

    def _by_tally(self, word: int) -> dict[str, int]:
        tallies = self._tables.tally_words.items()
        return {name: count for name, first in tallies if (count := self._context[first + word])}
