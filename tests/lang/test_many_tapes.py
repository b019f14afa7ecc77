"""Tables of any number of tapes."""

import pickle

from harness import answer_of, execution_of, machine_of

from tapesim.lang import BLANK, Tape, graph, routine, step
from tapesim.lang.flatten import flatten
from tapesim.lang.routines.explorer import bind, compile_routine
from tapesim.machine.table import Location


@routine
def spread(a: Tape, b: Tape, c: Tape, d: Tape, e: Tape, f: Tape) -> None:
    while a.symbol != BLANK:
        step(a.right(), *[other.write(a.symbol).right() for other in (b, c, d, e, f)])
    step(a.left())
    while a.symbol != BLANK:
        step(a.left())
    step(a.right())


@routine
def skip_one(t: Tape) -> None:
    assert t.bit, "no one"
    step(t.right())


def test_there_is_one_object_for_each_tape():
    assert Tape(25) is Tape(25) is pickle.loads(pickle.dumps(Tape(25)))
    assert Tape(25) != Tape(24)


def test_a_whole_machine_has_the_tapes_it_takes_and_at_least_four():
    assert machine_of(skip_one).tapes == 4
    assert machine_of(spread).tapes == 6
    assert answer_of(spread, 1000) == [1000]
    assert execution_of(spread, 1000).cost.moves == (22, 10, 10, 10, 10, 10)


def test_notes_tell_fault_states_apart():
    place = Location("main", "mine.py", 1)
    entry = compile_routine(skip_one.source, bind(skip_one, Tape(8))).entry
    last = graph.Label(place, graph.Fault("the end", (place,), "third"))
    second = graph.Label(place, graph.Inline(entry, {None: last}, (place,), "second"))
    first = graph.Label(place, graph.Inline(entry, {None: second}, (place,), "first"))
    machine = flatten(first, tapes=9)
    assert machine.states[0].rules[0].move == (0,) * 8 + (1,)
    assert [state.name for state in machine.states if not state.rules] == [
        "fault: no one (mine.py:1)\nfirst",
        "fault: no one (mine.py:1)\nsecond",
        "fault: the end (mine.py:1)\nthird",
    ]
