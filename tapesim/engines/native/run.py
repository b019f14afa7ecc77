"""Drives native code in short bursts, between which Python sees to memory, limits and Ctrl-C."""

from collections import Counter
from collections.abc import Mapping, Sequence

from tapesim.engines.events import OpenPhases, open_tallies
from tapesim.engines.memory import default_memory_limit
from tapesim.engines.native import context
from tapesim.engines.native.interpreter import SAMPLE_EVERY
from tapesim.engines.native.program import program_for
from tapesim.engines.native.tables import address, zeros
from tapesim.engines.native.tape import NativeTape
from tapesim.engines.run import Options, Pause, RuleIndex, Run
from tapesim.machine.cost import UNNAMED_PHASE, Cost
from tapesim.machine.table import Machine

SHORTEST_BURST, LONGEST_BURST = 1 << 14, 1 << 24
"""In steps, on up to four tapes. A head needs a burst's worth of room on either side."""
FIRST_BURST = 1 << 20


class NativeRun(Run):
    tapes: list[NativeTape]

    def __init__(self, machine: Machine, inputs: Sequence[bytes], options: Options) -> None:
        super().__init__(machine, inputs, options)
        self._program = program_for(machine, options.count_rules)
        self._tables = tables = self._program.tables
        self._context = zeros(tables.context_words)
        self._context[context.STATE] = self.state = machine.start
        self._context[context.ROOTS] = address(tables.roots)
        self._context[context.HEAT] = address(self._program.heat)
        self._context[context.SAMPLE] = address(self._program.sample)
        self._context[context.UNTIL_SAMPLE] = SAMPLE_EVERY
        self._context[context.PHASE] = tables.phase_words[UNNAMED_PHASE]
        self._fired = zeros(tables.first_rule[-1] if options.count_rules else 0)
        self._context[context.FIRED] = address(self._fired) if options.count_rules else 0
        self._reason = context.PAUSED
        room = self._burst(self._max_memory)
        self.tapes = [
            NativeTape(self._context, k, inputs[k] if k < len(inputs) else b"", 2 * room)
            for k in range(machine.tapes)
        ]

    def _burst(self, room: int) -> int:
        tapes = self.machine.tapes
        longest = min(max(FIRST_BURST, 2 * self.steps), LONGEST_BURST) * 4 // max(tapes, 4)
        room = min(room, default_memory_limit())
        return max(min(longest, room // (32 * tapes)), SHORTEST_BURST)

    def _prepare(self) -> None:
        if self._reason == context.UNKNOWN_CASE:
            self._tables.learn(self.state, self._symbols())
        self._program.improve(self.machine, self.steps, self._report_progress)

    def _step(self, most: int | None, room: int, phase: str | None) -> Pause:
        burst = self._burst(room) if most is None else min(self._burst(room), most)
        for tape in self.tapes:
            tape.reserve(burst, room)
        words = self._context
        words[context.WATCHED_PHASE] = 0 if phase is None else self._tables.phase_words[phase]
        words[context.WATCH_OPERANDS] = self._options.list_operands
        self._call(burst)
        if self._reason == context.OPERANDS:
            self._step_past_operands()
        if self._reason == context.HALTED:
            return "halted"
        return "phase-change" if self._reason == context.PHASE_CHANGE else "step-limit"

    def _call(self, fuel: int) -> None:
        words, program = self._context, self._program
        code = program.code  # Held here, in case another thread replaces it.
        words[context.FUEL] = fuel
        words[context.ENTRIES] = address(code.entries)
        self._reason = program.interpreter.call(address(words))
        program.note(fuel - words[context.FUEL], words[context.INTERPRETED])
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
        return dict(self._tables.by_rule(self._fired))

    @property
    def cost(self) -> Cost:
        words, tables = self._context, self._tables
        return Cost(
            self.steps,
            tuple(tape.moves for tape in self.tapes),
            tuple(len(tape.visited) for tape in self.tapes),
            {name: words[word] for name, word in tables.phase_words.items() if words[word]},
            self._by_tally(context.COUNT),
            self._by_tally(context.OPERAND_BITS),
            self._by_tally(context.LONGEST_OPERAND),
        )

    def _by_tally(self, word: int) -> dict[str, int]:
        tallies = self._tables.tally_words.items()
        return {name: count for name, first in tallies if (count := self._context[first + word])}
