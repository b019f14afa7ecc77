"""A machine as the interpreter reads it: arrays that never move.

Rules are numbered through all states. The lists name only the tapes that a rule uses, so a step
costs no more on a machine with many tapes, and rules share the lists that they have in common.
These are of 64-bit words, and name each other by their places in `lists`:

    rule      its tests, its events (or 0), the next state, and its step (step_records.py)
    tests     how many, and for each: a head's context word, and the symbol wanted under it
    events    phases left, phases then entered, the first of those, the number of tally events,
              and for each: the tally's context word, +1 or -1, the greatest depth at which it
              may count and have operands (or -1), and its operands (or 0)
    operands  the symbols 0 and 1, how many operands, and the context word of each one's head
"""

import pickle
from array import array
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import accumulate, chain, compress, pairwise, starmap
from operator import attrgetter, mul

from tapesim.engines.native import cache as disk
from tapesim.engines.native.context import TALLY_WORDS, padded, tape_word, zeros
from tapesim.engines.native.step_records import StepRecords
from tapesim.engines.run import RuleIndex
from tapesim.machine.cost import UNNAMED_PHASE
from tapesim.machine.table import Event, Machine

TESTS, EVENTS, NEXT, STEP, RULE_WORDS = range(5)

_Row = tuple[int | None, ...]

LEAST_STATES_TO_KEEP = 1000
"""A smaller machine's tables are as quick to make as to read from the disk."""


def tables_for(machine: Machine) -> "Tables":
    if len(machine.states) < LEAST_STATES_TO_KEEP:
        return Tables(machine)
    key = f"tables {machine.fingerprint} {_event_text(machine)}"
    if stored := disk.read(key):
        tables: Tables = pickle.loads(stored)
    else:
        disk.write(key, pickle.dumps(tables := Tables(machine)))
    return tables


def _event_text(machine: Machine) -> str:
    """What the fingerprint leaves out."""
    rules = chain.from_iterable(map(attrgetter("rules"), machine.states))
    events = list(map(attrgetter("events"), rules))
    return repr(list(compress(enumerate(events), events)))


class Tables:
    def __init__(self, machine: Machine) -> None:
        by_state = list(map(attrgetter("rules"), machine.states))
        rules = list(chain.from_iterable(by_state))
        self.first_rule = array("q", accumulate(map(len, by_state), initial=0))
        """The number of each state's first rule. The last item is how many there are."""
        self.lists = zeros(1)  # No list is at place 0.
        self._digits = [k for k, name in enumerate(machine.alphabet) if name in ("0", "1")]

        events: list[tuple[Event, ...]] = list(map(attrgetter("events"), rules))
        self.with_events = list(compress(range(len(rules)), events))
        self._place_counters(machine.tapes, list(chain.from_iterable(dict.fromkeys(events))))

        steps = StepRecords(len(machine.alphabet), machine.tapes)
        reads = list(map(attrgetter("read"), rules))
        rows = map(tuple, map(reads.__getitem__, starmap(slice, pairwise(self.first_rule))))
        readers = list(map(cache(steps.reader), rows))
        self.readers = array("q", map(attrgetter("step"), readers))
        """For each state, a step that only finds its case."""
        sizes = list(map(attrgetter("cases"), readers))
        self.first_case = array("q", map(mul, map(bool, sizes), accumulate(sizes, initial=1)))
        self.cases = 1 + sum(sizes)
        """How many. The first stays empty, for the states that have too many to keep."""

        nexts = array("q", map(attrgetter("next"), rules))
        effects = map(attrgetter("write"), rules), map(attrgetter("move"), rules)
        self.rules = zeros(RULE_WORDS * len(rules))
        for word, column in {
            TESTS: map(cache(self._tests), reads),
            EVENTS: map(cache(self._events), events),
            NEXT: nexts,
            STEP: map(cache(steps.step), *effects, map(readers.__getitem__, nexts)),
        }.items():
            self.rules[word::RULE_WORDS] = array("q", column)
        self.steps = steps.content

    def by_rule(self, counts: Sequence[int]) -> dict[RuleIndex, int]:
        """Those of `counts`, which go by the rules' numbers, that are not zero."""
        found = {}
        for number in compress(range(len(counts)), counts):
            state = bisect_right(self.first_rule, number) - 1
            found[state, number - self.first_rule[state]] = counts[number]
        return found

    def _place_counters(self, tapes: int, events: Sequence[Event]) -> None:
        phases = [UNNAMED_PHASE, *(e.name for e in events if e.kind == "enter-phase")]
        tallies = dict.fromkeys(e.name for e in events if e.kind.endswith("tally"))
        first = tape_word(padded(tapes))
        self.phase_words = {name: first + k for k, name in enumerate(dict.fromkeys(phases))}
        self.phase_names = {word: name for name, word in self.phase_words.items()}
        first += len(self.phase_words)
        self.tally_words = {name: first + TALLY_WORDS * k for k, name in enumerate(tallies)}
        self.context_words = first + TALLY_WORDS * len(self.tally_words)

    def _keep(self, words: Iterable[int]) -> int:
        place = len(self.lists)
        self.lists.extend(words)
        return place

    def _tests(self, read: _Row) -> int:
        tests = [(tape_word(k), symbol) for k, symbol in enumerate(read) if symbol is not None]
        return self._keep([len(tests), *chain.from_iterable(tests)])

    def _events(self, events: tuple[Event, ...]) -> int:
        if not events:
            return 0
        left = 0
        entered: list[str] = []
        tallies: list[int] = []
        leaves: Counter[str] = Counter()
        for event in events:
            if event.kind == "enter-phase":
                entered.append(event.name)
            elif event.kind == "leave-phase":
                left += not entered
                del entered[-1:]
            elif event.kind == "enter-tally":
                watched = leaves[event.name] if event.operands else -1
                tallies += self.tally_words[event.name], 1, watched, self._operands(event)
            else:
                leaves[event.name] += 1
                tallies += self.tally_words[event.name], -1, -1, 0
        outermost = self.phase_words[entered[0] if entered else UNNAMED_PHASE]
        return self._keep([left, len(entered), outermost, len(tallies) // 4, *tallies])

    def _operands(self, event: Event) -> int:
        if not (event.operands and self._digits):
            return 0
        heads = map(tape_word, event.operands)
        return self._keep([self._digits[0], self._digits[-1], len(event.operands), *heads])
