"""Tables of any number of tapes."""

import pickle

import pytest
from harness import answer_of, execution_of, machine_of

from tapesim.engines import execute
from tapesim.lang import BLANK, Tape, routine, step
from tapesim.lang.routines.explorer import bind, compile_routine
from tapesim.lang.table import graph
from tapesim.lang.table.flatten import flatten
from tapesim.machine.errors import CompileError
from tapesim.machine.symbols import encode_numbers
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


def test_one_graph_serves_tables_of_any_width():
    place = Location("main", "mine.py", 1)
    entry = compile_routine(skip_one.source, bind(skip_one, Tape(8))).entry
    start = graph.LabelNode(place, graph.Inline(entry, {None: graph.Halt()}, (place,)))
    assert flatten(start, tapes=9).states[0].rules[0].move == (0,) * 8 + (1,)
    assert flatten(start, tapes=10).states[0].rules[0].move == (0,) * 8 + (1, 0)
    with pytest.raises(CompileError, match=r"uses Tape\(8\), but the machine has 4 tapes"):
        flatten(start)


@routine
def is_one(t: Tape) -> bool:
    return t.bit == 1


def test_a_loop_without_a_step_between_routines_idles_for_ever():
    place = Location("main", "mine.py", 1)
    entry = compile_routine(is_one.source, bind(is_one, Tape(0))).entry
    head, stuck = graph.LabelNode(place), graph.LabelNode(place)
    stuck.target = graph.LabelNode(place, stuck)
    head.target = graph.Inline(entry, {True: head, False: graph.Halt()}, (place,))
    for start, number, stop in (
        (head, 1, "step-limit"),
        (head, 0, "halted"),
        (stuck, 0, "step-limit"),
    ):
        done = execute(flatten(start), [encode_numbers([number])], engine="reference", max_steps=9)
        assert (done.stop, done.cost.steps) == (stop, 0 if stop == "halted" else 9)
