"""Hypothesis strategies that several test folders share."""

import functools

from hypothesis import strategies as st

from tapesim.machine.table import Event, Machine, Rule, State

SYMBOLS = "_01,abcdefghijkl"


def events(tapes):
    kinds = ["enter-phase", "leave-phase", "enter-tally", "leave-tally"]
    plain = [Event(kind, name) for kind in kinds for name in "xy"]
    with_operands = [Event("enter-tally", "x", (0, tapes - 1)), Event("enter-tally", "y", (0,))]
    return st.sampled_from(plain + with_operands)


@functools.cache
def rules(tapes, symbols, count, wildcards, with_events):
    """A state's rules, and one that matches anything. A new strategy is slow to make and check."""
    symbol = [None] * wildcards + list(range(symbols))

    def rows(values):
        """A value for each tape, from one draw: drawing is most of a property test's time."""
        base = len(values)
        return st.integers(0, base**tapes - 1).map(
            lambda number: tuple(values[number // base**k % base] for k in range(tapes))
        )

    action = (
        rows(symbol),
        rows([1, -1, 0]),
        st.integers(0, count - 1),
        st.lists(events(tapes), max_size=3).map(tuple) if with_events else st.just(()),
        st.just(()),
    )
    tables = st.lists(st.tuples(rows(symbol), *action).map(Rule._make), max_size=6)
    return tables, st.tuples(rows([None]), *action).map(Rule._make)


@st.composite
def machines(draw, *, max_tapes=4, max_symbols=4, max_states=5, wildcards=True, with_events=False):
    """Random tables, which need not halt. Symbols have one character each, and the blank is `_`."""
    tapes = draw(st.integers(1, max_tapes))
    symbols = draw(st.integers(2, max_symbols))
    count = draw(st.integers(1, max_states))
    tables, otherwise = rules(tapes, symbols, count, wildcards, with_events)
    states = []
    for index in range(count):
        table = draw(tables)
        if wildcards and draw(st.integers(0, 4)) < 4:  # Or nearly every run would halt at once.
            table.append(draw(otherwise))
        states.append(State(f"q{index}", tuple(table)))
    start = draw(st.integers(0, count - 1))
    return Machine(tapes, tuple(SYMBOLS[:symbols]), tuple(states), start)


def inputs_for(machine, max_size=12):
    """Cells for the first of a machine's tapes, or for several."""
    symbols = len(machine.alphabet)
    cells = st.binary(max_size=max_size).map(lambda raw: bytes(byte % symbols for byte in raw))
    return st.lists(cells, min_size=1, max_size=machine.tapes)
