"""Small tables written by hand, for the engines' tests."""

from tapesim.machine.table import Machine, Rule, State

ALPHABET = "_01,"
MOVES = {"<": -1, "-": 0, ">": 1}


def table(text, events=None):
    """One rule a line: `state read write moves next`, with `*` for any symbol or no change.

    The first state starts. `events` maps a line's number, from 0, to its events.
    """
    lines = [line.split() for line in text.strip().splitlines()]
    names = list(dict.fromkeys([line[0] for line in lines] + [line[4] for line in lines]))
    rules = {name: [] for name in names}
    for number, (state, read, write, moves, after) in enumerate(lines):
        move = tuple(MOVES[m] for m in moves)
        rule = Rule(_symbols(read), _symbols(write), move, names.index(after))
        rules[state].append(rule._replace(events=(events or {}).get(number, ())))
    states = tuple(State(name, tuple(rules[name])) for name in names)
    return Machine(len(lines[0][1]), tuple(ALPHABET), states)


def _symbols(text):
    return tuple(None if symbol == "*" else ALPHABET.index(symbol) for symbol in text)


def cells(text):
    return bytes(map(ALPHABET.index, text))


BUSY_BEAVER = """
    A _ 1 > B
    A 1 1 < C
    B _ 1 > C
    B 1 1 > B
    C _ 1 > D
    C 1 _ < E
    D _ 1 < A
    D 1 1 < D
    E _ 1 > Z
    E 1 _ < A
"""


def busy_beaver():
    """Five states, 47,176,870 steps."""
    return table(BUSY_BEAVER)
