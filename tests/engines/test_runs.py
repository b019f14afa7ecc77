"""What a run reports, with the values worked out by hand."""

import gc
import pickle
import threading
import weakref
from itertools import product

import attrs
import pytest
from hand_tables import busy_beaver, cells, table

from tapesim.engines import execute, start
from tapesim.engines.execution import TapeCopy
from tapesim.engines.native.program import program_for
from tapesim.engines.profile import steps_by_origin
from tapesim.machine.cost import Cost
from tapesim.machine.errors import InputError
from tapesim.machine.table import Event, Location, Machine, Rule, State

both_engines = pytest.mark.parametrize("engine", ["native", "reference"])

THERE_AND_BACK = """
    out  0* *0 >> out
    out  1* *1 >> out
    out  ** ** << mark
    mark ** ** -- back
    back _* ** >> end
    back ** ** << back
"""
EVENTS = {
    2: (Event("enter-phase", "return"),),
    3: (Event("enter-tally", "pair", (0, 1)), Event("enter-phase", "inner")),
    4: (Event("leave-phase", "inner"), Event("leave-phase", "return")),
    5: (Event("enter-tally", "pair", (0,)),),
}


@both_engines
def test_costs_phases_tallies_and_operands(engine):
    machine = table(THERE_AND_BACK, EVENTS)
    done = execute(machine, [cells("101,11")], engine=engine, list_operands=True)
    assert done.stop == "halted"
    assert machine.states[done.state].name == "end"
    phases = {"other": 4, "return": 5}
    assert done.cost == Cost(9, (8, 8), (5, 5), phases, *({"pair": n} for n in (1, 6, 3, 5)))
    assert done.operands == (("pair", (3, 3)),)
    assert [tape.span for tape in done.tapes] == [range(-1, 6), range(-1, 4)]
    assert done.tapes[1].read(-2, 5) == cells("__101__")
    assert done.tapes[1].read(10**12, 10**12 + 2) == cells("__")


@both_engines
def test_long_operands(engine):
    done = execute(
        table(THERE_AND_BACK, EVENTS), [cells("10" * 400)], engine=engine, list_operands=True
    )
    assert done.operands == (("pair", (800, 800)),)
    assert (done.cost.operand_bits, done.cost.longest_operand) == ({"pair": 1600}, {"pair": 800})


@both_engines
def test_an_operand_ends_with_the_visited_cells_where_the_blank_is_a_digit(engine):
    events = {2: (Event("enter-tally", "square", (0, 0)),)}
    machine = table("a * * < b\nb * * > c\nc * * - d", events)
    run = start(attrs.evolve(machine, alphabet=("0", "1")), [b"\1"], engine=engine)
    run.advance(2)
    assert run.finish().cost.operand_bits == {"square": 4}


@both_engines
def test_a_copy_of_a_tape_reads_as_the_tape_does(engine):
    for tape in execute(table(THERE_AND_BACK), [cells("101,11")], engine=engine).tapes:
        copy = pickle.loads(pickle.dumps(TapeCopy.of(tape)))
        assert (copy.head, copy.span) == (tape.head, tape.span)
        for first, last in product(range(-4, 9), repeat=2):
            assert copy.read(first, last) == tape.read(first, last)


@both_engines
def test_pausing_at_phases(engine):
    run = start(table(THERE_AND_BACK, EVENTS), [cells("101")], engine=engine)
    seen = []
    for _ in range(3):
        phase = run.phase
        seen.append((phase, run.advance(within_phase=True), run.steps, run.reach[0]))
    assert seen == [
        ("other", "phase-change", 3, range(4)),
        ("return", "phase-change", 8, range(-1, 4)),
        ("other", "halted", 9, range(-1, 1)),
    ]
    assert run.next_rule() is None


@both_engines
def test_halting_at_the_limit_is_halting(engine):
    machine = table(THERE_AND_BACK)
    stops = [
        execute(machine, [cells("101")], engine=engine, max_steps=k) for k in (0, 8, 9, 10**30)
    ]
    assert [(done.stop, done.cost.steps) for done in stops] == [
        ("step-limit", 0),
        ("step-limit", 8),
        ("halted", 9),
        ("halted", 9),
    ]


@both_engines
def test_profile_goes_by_origin_or_else_by_state(engine):
    origin = (Location("skip", "skip.py", 3),)
    rules = (Rule((1,), (None,), (1,), 0, origin=origin), Rule((0,), (None,), (0,), 1))
    machine = Machine(1, ("_", "1"), (State("skip", rules), State("end", ())))
    run = start(machine, [b"\1" * 7], engine=engine, count_rules=True)
    run.advance()
    assert run.rule_counts == {(0, 0): 7, (0, 1): 1}
    assert steps_by_origin(run) == {origin: 7, 0: 1}


@both_engines
@pytest.mark.parametrize(
    ("inputs", "message"),
    [([b"", b""], "2 inputs are too many for 1 tape"), ([b"\4"], "no symbol number 4")],
)
def test_input_that_does_not_fit_the_machine(engine, inputs, message):
    with pytest.raises(InputError, match=message):
        execute(busy_beaver(), inputs, engine=engine)


@both_engines
def test_a_head_that_starts_in_mid_input(engine):
    machine = table("go 1 0 < go")
    done = start(machine, [cells("1,111,")], heads=[3], engine=engine).finish()
    assert (done.cost.steps, done.cost.cells, done.tapes[0].span) == (2, (3,), range(-3, 3))
    assert done.tapes[0].read(-4, 4) == cells("_1,001,_")
    for heads in ([6], [-1], [0, 0]):
        with pytest.raises(InputError, match="each head must start on a cell of its tape's input"):
            start(machine, [cells("1,111,")], heads=heads, engine=engine)


def test_unknown_engine():
    with pytest.raises(InputError, match="choose native or reference"):
        execute(busy_beaver(), [], engine="steam")


@pytest.mark.parametrize("counting", [False, True])
def test_a_long_run_is_compiled_on_the_way(counting):
    machine = busy_beaver()
    run = start(machine, [], count_rules=counting, spare_core=False)
    done = run.finish()
    assert done.cost == Cost(47_176_870, (47_176_870,), (12_289,), {"other": 47_176_870}, {})
    assert done.tapes[0].read(-13_000, 13_000).count(2) == 4098
    assert sum(run.rule_counts.values()) == counting * 47_176_870
    program = program_for(machine, counting)
    assert program.regions[0].code.looped
    assert sum(program.traffic.heat) < 100_000


def test_threads_may_share_a_machine():
    machine, results = busy_beaver(), []
    threads = [
        threading.Thread(target=lambda: results.append(execute(machine, []).cost.steps))
        for _ in range(3)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert results == [47_176_870] * 3


def test_code_is_freed_with_its_machine():
    machine = busy_beaver()
    execute(machine, [], max_steps=10)
    program = weakref.ref(program_for(machine, False))
    del machine
    gc.collect()
    assert program() is None


def test_more_tapes_than_can_be_compiled():
    tapes = 70
    machine = table(f"go {'_' * tapes} {'1' * tapes} {'<>' * (tapes // 2)} go")
    done = execute(machine, [], max_steps=200_000)
    assert done.cost.cells == (200_001,) * tapes
    assert done.tapes[-1].read(199_998, 200_001) == cells("11_")


def test_a_state_with_too_many_cases_to_compile():
    tapes = 14
    reads = ["*" * k + "1" + "*" * (tapes - k - 1) for k in range(tapes)]
    lines = [f"go {read} {'*' * tapes} {'-' * tapes} end" for read in reads]
    lines.append(f"go {'*' * tapes} {'*' * tapes} >{'-' * (tapes - 1)} go")
    done = execute(table("\n".join(lines)), [bytes(3_000_000) + cells("1")])
    assert (done.stop, done.cost.steps) == ("halted", 3_000_001)
