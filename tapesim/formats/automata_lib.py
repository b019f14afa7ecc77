"""Machines as objects of the automata-lib package, which is needed only to make one."""

from collections.abc import Iterator, Sequence
from typing import Any

from tapesim.formats import notes
from tapesim.formats.builder import TableBuilder
from tapesim.formats.limits import MAX_TAPES
from tapesim.formats.spelling import final_states, respell, state_names
from tapesim.formats.wildcards import concrete_rules, require_listable
from tapesim.machine.errors import InputError, warn
from tapesim.machine.table import Location, Machine, Rule

TITLE = "automata-lib"
_MOVES = {"L": -1, "N": 0, "R": 1}

_Transition = tuple[Any, tuple[str, ...], Any, list[tuple[str, str]]]


def recognises(thing: object) -> bool:
    return any(
        kind.__module__.startswith("automata.tm.") and kind.__name__ in ("DTM", "NTM", "MNTM")
        for kind in type(thing).__mro__
    )


def read(automaton: Any, symbols: str = "") -> Machine:
    """The table of a DTM, or of an NTM or MNTM that never has a choice."""
    tapes = getattr(automaton, "n_tapes", 1)
    if tapes > MAX_TAPES:
        raise InputError(f"a machine may have at most {MAX_TAPES} tapes, and this has {tapes}")
    table = TableBuilder(type(automaton).__name__, automaton.blank_symbol)
    table.add_symbols(automaton.tape_symbols)
    table.add_symbols(symbols)
    start = table.state(automaton.initial_state)
    # An object has no lines, so its transitions are numbered instead.
    for table.line, (name, read, after, actions) in enumerate(_transitions(automaton), 1):
        state = table.state(name)
        rule = Rule(
            tuple(map(table.symbol, read)),
            tuple(table.symbol(symbol) for symbol, _ in actions),
            tuple(_MOVES[move] for _, move in actions),
            table.state(after),
            origin=(Location(table.name(state), table.file, table.line),),
        )
        table.add(state, rule)
    accepting = [table.state(name) for name in sorted(automaton.final_states, key=str)]
    return table.machine(tapes, start, accepting)


def _transitions(automaton: Any) -> Iterator[_Transition]:
    multitape = hasattr(automaton, "n_tapes")
    for state, paths in automaton.transitions.items():
        for read, result in paths.items():
            deterministic = not multitape and isinstance(result, tuple | list)
            choices = {tuple(result)} if deterministic else set(result)
            if len(choices) > 1:
                raise InputError(
                    f"state {state!r} has {len(choices)} choices on reading {read!r}, "
                    "and tapesim runs only deterministic machines"
                )
            for after, *action in choices:
                if multitape:
                    yield state, tuple(read), after, list(action[0])
                else:
                    yield state, (read,), after, [(action[0], action[1])]


def write(machine: Machine, remarks: Sequence[str]) -> Any:
    """An `automata.tm.mntm.MNTM` that takes the same steps. Remarks become warnings."""
    try:
        from automata.tm.mntm import MNTM
    except ImportError:
        raise InputError("making an MNTM needs automata-lib: pip install automata-lib") from None
    require_listable(machine, TITLE)
    blank = machine.alphabet[0] if len(machine.alphabet[0]) == 1 else "□"
    alphabet = respell(machine, blank, reserved="")
    for remark in (*remarks, *notes.renamed(machine.alphabet, alphabet)):
        warn(remark.removeprefix(notes.PREFIX))
    names = state_names(machine)
    letters = {move: letter for letter, move in _MOVES.items()}
    final = final_states(machine, TITLE)
    if machine.start in final:
        warn(f"{TITLE} cannot start in a final state, so this machine will reject at once")
        final -= {machine.start}

    def spelled(row: tuple[int | None, ...]) -> tuple[str, ...]:
        return tuple(alphabet[symbol] for symbol in row if symbol is not None)

    def result(rule: Rule) -> Any:
        moves = (letters[move] for move in rule.move)
        return names[rule.next], tuple(zip(spelled(rule.write), moves, strict=True))

    return MNTM(
        states=set(names),
        input_symbols=set(alphabet[1:]),
        tape_symbols=set(alphabet),
        n_tapes=machine.tapes,
        transitions={
            names[index]: {spelled(r.read): [result(r)] for r in concrete_rules(machine, state)}
            for index, state in enumerate(machine.states)
            if index not in final
        },
        initial_state=names[machine.start],
        blank_symbol=blank,
        final_states={names[index] for index in final},
    )
