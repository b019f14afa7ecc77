"""Writes a table as a .jff file. JFLAP's `~` keeps the wildcards."""

import math
from collections.abc import Iterator, Sequence
from html import escape

from tapesim.formats import notes
from tapesim.formats.errors import printable
from tapesim.formats.jflap.syntax import ANY, BLANK, MAX_TAPES, MOVES, TITLE
from tapesim.formats.spelling import final_states, respell, state_names
from tapesim.machine.errors import InputError
from tapesim.machine.table import Machine

_SPACING = 150


def write(machine: Machine, remarks: Sequence[str]) -> Iterator[str]:
    if machine.tapes > MAX_TAPES:
        raise InputError(f"{TITLE} takes {MAX_TAPES} tapes at most, and this has {machine.tapes}")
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
    yield from _transitions(machine, alphabet)
    yield "</automaton>"
    yield "</structure>"


def _transitions(machine: Machine, alphabet: tuple[str, ...]) -> Iterator[str]:
    spelled: dict[int | None, str] = dict(enumerate(map(escape, alphabet)))
    spelled |= {None: ANY, 0: ""}
    letters = {move: letter for letter, move in MOVES.items()}
    tapes = [f' tape="{k + 1}"' for k in range(machine.tapes)] if machine.tapes > 1 else [""]
    for index, state in enumerate(machine.states):
        # A rule that repeats an earlier one's reading never fires, and JFLAP sees a choice in it.
        seen = set()
        for rule in state.rules:
            if rule.read in seen:
                continue
            seen.add(rule.read)
            actions = "".join(
                f"<read{tape}>{spelled[read]}</read><write{tape}>{spelled[write]}</write>"
                f"<move{tape}>{letters[move]}</move>"
                for tape, read, write, move in zip(tapes, *rule[:3], strict=True)
            )
            yield f"<transition><from>{index}</from><to>{rule.next}</to>{actions}</transition>"
