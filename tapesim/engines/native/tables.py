"""A machine as the interpreter reads it. A case is filled in when a run first meets it.

Each state has a decision tree. A slot of it holds UNKNOWN, HALT, the address of a node, or the
address of a rule plus one. All are arrays of 64-bit words that never move:

    node    the context word of the head to read, then a slot for each symbol
    rule    its number, the next state, its events or 0, a number for its moves together, then
            a write (or -1) and a move for each tape
    events  phases left, phases then entered, the first of those, the number of tally events,
            and for each: the tally's context word, +1 or -1, the greatest depth at which
            it may count and have operands (or -1), and its operands or 0
    operands  the symbols 0 and 1, the number of operands, and the context word of each one's head
"""

from array import array
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate, compress
from threading import Lock

from tapesim.engines.native.context import TALLY_WORDS, tape_word
from tapesim.engines.run import RuleIndex
from tapesim.machine.cost import UNNAMED_PHASE
from tapesim.machine.table import Event, Machine, Rule

UNKNOWN, HALT = 0, 1


def zeros(length: int) -> "array[int]":
    return array("q", [0]) * length


def address(words: "array[int]") -> int:
    return words.buffer_info()[0]


class Tables:
    def __init__(self, machine: Machine) -> None:
        self._states, self._symbols = machine.states, len(machine.alphabet)
        self.first_rule = [0, *accumulate(len(state.rules) for state in machine.states)]
        """Rules are numbered through all states. The last item is how many there are."""
        self.roots = zeros(len(machine.states))
        self._records: dict[int, array[int]] = {}
        self._rules: dict[int, int] = {}
        self._moves: dict[tuple[int, ...], int] = {}
        self._lock = Lock()

        events = [e for state in machine.states for rule in state.rules for e in rule.events]
        phases = [UNNAMED_PHASE, *(e.name for e in events if e.kind == "enter-phase")]
        tallies = (e.name for e in events if e.kind.endswith("tally"))
        first = tape_word(machine.tapes)
        self.phase_words = {name: first + k for k, name in enumerate(dict.fromkeys(phases))}
        self.phase_names = {word: name for name, word in self.phase_words.items()}
        first += len(self.phase_words)
        self.tally_words = {
            name: first + TALLY_WORDS * k for k, name in enumerate(dict.fromkeys(tallies))
        }
        self.context_words = first + TALLY_WORDS * len(self.tally_words)
        self._digits = [k for k, name in enumerate(machine.alphabet) if name in ("0", "1")]

    def by_rule(self, counts: Sequence[int]) -> Counter[RuleIndex]:
        """Those of `counts`, which go by the rules' numbers, that are not zero."""
        found: Counter[RuleIndex] = Counter()
        for number in compress(range(len(counts)), counts):
            state = bisect_right(self.first_rule, number) - 1
            found[state, number - self.first_rule[state]] = counts[number]
        return found

    def learn(self, state: int, symbols: Sequence[int]) -> None:
        """Fill in the path of `state`'s tree that `symbols` take."""
        with self._lock:
            slots, slot = self.roots, state
            tested: set[int] = set()
            for number, rule in enumerate(self._states[state].rules, self.first_rule[state]):
                if any(rule.read[tape] not in (None, symbols[tape]) for tape in tested):
                    continue
                for tape, wanted in enumerate(rule.read):
                    if wanted is None or tape in tested:
                        continue
                    if slots[slot] == UNKNOWN:
                        slots[slot] = self._keep([tape_word(tape), *[UNKNOWN] * self._symbols])
                    slots, slot = self._records[slots[slot]], 1 + symbols[tape]
                    tested.add(tape)
                    if wanted != symbols[tape]:
                        break
                else:
                    slots[slot] = self._rule(number, rule) + 1
                    return
            slots[slot] = HALT

    def _keep(self, words: Iterable[int]) -> int:
        record = array("q", words)
        self._records[address(record)] = record
        return address(record)

    def _rule(self, number: int, rule: Rule) -> int:
        if number not in self._rules:
            events = self._events(rule.events) if rule.events else 0
            words = [number, rule.next, events, self._moves.setdefault(rule.move, len(self._moves))]
            for write, move in zip(rule.write, rule.move, strict=True):
                words += -1 if write is None else write, move
            self._rules[number] = self._keep(words)
        return self._rules[number]

    def _events(self, events: Sequence[Event]) -> int:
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
