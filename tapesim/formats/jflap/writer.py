"""Writes a table as a .jff file.

JFLAP 7.0 takes the first transition that matches, as tapesim does. If any two overlap, 7.1 turns
to its nondeterministic simulator, in which the wildcard `~` matches nothing.

A transition on four tapes takes about 330 bytes. Without overlaps, `merge-sort` has a few thousand,
a machine built on `multiply` over 100,000, and one that also sieves over half a million.
"""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from html import escape

from tapesim.formats import notes
from tapesim.formats.disjoint import DisjointRules
from tapesim.formats.errors import printable
from tapesim.formats.jflap.syntax import ANY, BLANK, MAX_TAPES, MOVES, TITLE
from tapesim.formats.limits import MAX_RULES
from tapesim.formats.reachable import Pattern
from tapesim.formats.spelling import final_states, respell, state_names
from tapesim.machine.errors import InputError, warn
from tapesim.machine.table import Machine, Rule

_SPACING = 150
_MANY_TRANSITIONS = 50_000
_SMALLER = (
    "For a small file, give inputs (--for, or used_on= in Python) to export only the rules that "
    "they use, or export the whole table with --to jflap-7.0"
)

_Transitions = Callable[[int], Iterable[tuple[Pattern, Rule]]]


def write(
    machine: Machine, remarks: Sequence[str], input_symbols: Collection[int] | None = None
) -> Iterator[str]:
    """For every version. With `input_symbols`, only for an input of those on the first tape."""
    _require_few_tapes(machine)
    rules = DisjointRules(machine, input_symbols)
    count = rules.count()
    size = f"{TITLE} 7.1 needs rules that do not overlap, and this table has {count:,} of them"
    if count > MAX_RULES:
        raise InputError(f"{size}, where the limit is {MAX_RULES:,}. {_SMALLER}")
    if count > _MANY_TRANSITIONS:
        warn(f"{size}, so it will be slow to open. {_SMALLER}")
    return _document(machine, remarks, rules.of_state)


def write_overlapping(machine: Machine, remarks: Sequence[str]) -> Iterator[str]:
    """For version 7.0, with no more rules than the table has."""

    def transitions(state: int) -> Iterable[tuple[Pattern, Rule]]:
        firsts: dict[Pattern, Rule] = {}
        for rule in machine.states[state].rules:
            firsts.setdefault(rule.read, rule)
        return firsts.items()

    _require_few_tapes(machine)
    return _document(machine, [*remarks, notes.FIRST_MATCH], transitions)


def _require_few_tapes(machine: Machine) -> None:
    if machine.tapes > MAX_TAPES:
        raise InputError(f"{TITLE} takes {MAX_TAPES} tapes at most, and this has {machine.tapes}")


def _document(machine: Machine, remarks: Sequence[str], transitions: _Transitions) -> Iterator[str]:
    alphabet = respell(machine, BLANK, reserved=ANY + "!}")
    final = final_states(machine, TITLE)
    yield '<?xml version="1.0" encoding="UTF-8" standalone="no"?>'
    for remark in (*remarks, *notes.renamed(machine.alphabet, alphabet)):
        yield f"<!-- {remark} -->"
    yield "<structure>"
    yield "<type>turing</type>"
    if machine.tapes > 1:
        yield f"<tapes>{machine.tapes}</tapes>"
    yield "<automaton>"
    # Without positions JFLAP would lay the states out itself, which is slow for many.
    columns = math.isqrt(len(machine.states)) + 1
    for index, name in enumerate(state_names(machine, printable)):
        y, x = (_SPACING * place + _SPACING / 2 for place in divmod(index, columns))
        marks = "<initial/>" * (index == machine.start) + "<final/>" * (index in final)
        yield f'<state id="{index}" name="{escape(name)}"><x>{x}</x><y>{y}</y>{marks}</state>'
    yield from _elements(machine, alphabet, transitions)
    yield "</automaton>"
    yield "</structure>"


def _elements(
    machine: Machine, alphabet: tuple[str, ...], transitions: _Transitions
) -> Iterator[str]:
    spelled: dict[int | None, str] = dict(enumerate(map(escape, alphabet)))
    spelled |= {None: ANY, 0: ""}
    letters = {move: letter for letter, move in MOVES.items()}
    tapes = [f' tape="{k + 1}"' for k in range(machine.tapes)] if machine.tapes > 1 else [""]
    for index in range(len(machine.states)):
        for pattern, rule in transitions(index):
            actions = "".join(
                f"<read{tape}>{spelled[read]}</read><write{tape}>{spelled[write]}</write>"
                f"<move{tape}>{letters[move]}</move>"
                for tape, read, write, move in zip(tapes, pattern, *rule[1:3], strict=True)
            )
            yield f"<transition><from>{index}</from><to>{rule.next}</to>{actions}</transition>"
