"""Hypothesis strategies that several test folders share."""

from hypothesis import strategies as st

from tapesim.machine.table import Event, Machine, Rule, State

SYMBOLS = "_01,abcdefghijkl"


def events(tapes):
    operands = st.lists(st.integers(0, tapes - 1), max_size=2).map(tuple)
    names = st.sampled_from("xy")
    return st.one_of(
        st.builds(Event, st.sampled_from(["enter-phase", "leave-phase", "leave-tally"]), names),
        st.builds(Event, st.just("enter-tally"), names, operands),
    )


@st.composite
def machines(draw, *, max_tapes=4, max_symbols=4, max_states=5, wildcards=True, with_events=False):
    """Random tables, which need not halt. Symbols have one character each, and the blank is `_`."""
    tapes = draw(st.integers(1, max_tapes))
    symbols = draw(st.integers(2, max_symbols))
    count = draw(st.integers(1, max_states))
    symbol = st.integers(0, symbols - 1)
    cell = st.none() | symbol if wildcards else symbol

    def rules(read):
        return st.builds(
            Rule,
            st.tuples(*[read] * tapes),
            st.tuples(*[cell] * tapes),
            st.tuples(*[st.sampled_from([1, -1, 0])] * tapes),
            st.integers(0, count - 1),
            st.lists(events(tapes), max_size=3).map(tuple) if with_events else st.just(()),
        )

    states = []
    for index in range(count):
        table = draw(st.lists(rules(cell), max_size=6))
        if wildcards and draw(st.integers(0, 4)) < 4:  # Or nearly every run would halt at once.
            table.append(draw(rules(st.none())))
        states.append(State(f"q{index}", tuple(table)))
    start = draw(st.integers(0, count - 1))
    return Machine(tapes, tuple(SYMBOLS[:symbols]), tuple(states), start)


def inputs_for(machine, max_size=12):
    """Cells for the first of a machine's tapes, or for several."""
    cells = st.lists(st.integers(0, len(machine.alphabet) - 1), max_size=max_size).map(bytes)
    return st.lists(cells, min_size=1, max_size=machine.tapes)
