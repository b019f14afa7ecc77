"""The native engine against the reference engine, wherever a run may be paused."""

import random
from array import array

import attrs
import pytest
from compiling import any_windows, compile_now, link_loops_now, scans, transducer
from hand_tables import cells, table
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import inputs_for, machines

from tapesim.engines import start
from tapesim.engines.native import (
    compiler,
    llvm,
    loop_plan,
    loops,
    plan,
    program,
    reviews,
    step_records,
    windows,
)
from tapesim.engines.native.layout import RegionLayout
from tapesim.runs.settings import Settings
from tapesim.runs.targets import algorithm_job

SEEDS = st.integers(0, 2**32)


@pytest.fixture(autouse=True)
def every_loop_is_long(monkeypatch):
    monkeypatch.setattr(loops, "MIN_TRIP", 0)
    monkeypatch.setattr(loops, "MIN_GAIN", 0)


def snapshot(run):
    tapes = [(t.head, t.span, t.read(t.span.start - 70, t.span.stop + 70)) for t in run.tapes]
    return run.state, run.cost, tapes, run.reach, run.phase, run.operands, run.rule_counts


def assert_agree(machine, inputs, pauses, *, counting=False, within_phase=False, heads=()):
    runs = [
        start(machine, inputs, heads=heads, engine=engine, list_operands=True, count_rules=counting)
        for engine in ("native", "reference")
    ]
    for until in pauses:
        native, reference = (
            (run.advance(until, within_phase=within_phase), snapshot(run)) for run in runs
        )
        assert native == reference


@settings(max_examples=60)
@given(st.data(), machines(with_events=True), st.booleans())
def test_interpreter(data, machine, within_phase):
    inputs = data.draw(inputs_for(machine))
    pauses = (0, 1, 7, 50, 50, 300)
    heads = [data.draw(st.integers(0, max(len(tape) - 1, 0))) for tape in inputs]
    assert_agree(machine, inputs, pauses, counting=True, within_phase=within_phase, heads=heads)


@settings(max_examples=15)
@given(st.data(), machines(with_events=True))
def test_states_with_too_many_cases_to_keep(data, machine):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(step_records, "CASES_A_RULE", 1)
        assert_agree(machine, data.draw(inputs_for(machine)), (7, 100), counting=True)


@settings(max_examples=60)
@given(st.data(), st.booleans().flatmap(lambda e: machines(with_events=e)), st.booleans(), SEEDS)
def test_compiled_tables(data, machine, counting, seed):
    rng = random.Random(seed)
    states = rng.sample(range(len(machine.states)), len(machine.states))
    cut = rng.randrange(len(states))
    groups = states[:cut], states[cut:]
    compile_now(machine, rng, [1, 10, 1000], counting=counting, groups=groups)
    inputs = data.draw(inputs_for(machine, max_size=80))
    assert_agree(machine, inputs, sorted(rng.sample(range(1500), 3)), counting=counting)


@pytest.fixture(params=["this one", "the plainest of its kind"])
def cpu(request, monkeypatch):
    if request.param != "this one":
        triple, _, _ = llvm.host()
        program.interpreter()  # It is kept, so it must be made for the real one.
        monkeypatch.setattr(llvm, "host", lambda: (triple, "generic", ""))


@pytest.mark.parametrize("bits", [0, 1, 2, 3])
def test_vector_loops(bits, cpu):
    looped = 0
    for seed in range((50, 40, 20, 8)[bits]):
        rng = random.Random(seed)
        machine, inputs, states = transducer(rng, bits)
        counting = seed % 3 == 0
        compiled = compile_now(machine, rng, [1000], counting=counting, groups=[states])
        looped += len({state for state, _ in compiled.regions[0].code.looped}) >= 2**bits
        pauses = sorted([*rng.sample(range(400, 900), 2), rng.randrange(900, 1200)])
        assert_agree(machine, inputs, pauses, counting=counting)
    assert looped  # Not all are one loop: some states never lead back to others.


@pytest.mark.parametrize("bits", [0, 1, 2])
def test_the_interpreter_calls_kernels(bits):
    linked = 0
    for seed in range(12):
        rng = random.Random(seed)
        machine, inputs, states = transducer(rng, bits)
        counting = seed % 2 == 0
        linked += bool(link_loops_now(machine, counting=counting, states=states).loops)
        assert_agree(machine, inputs, sorted(rng.sample(range(400, 1200), 3)), counting=counting)
    assert linked >= 6


def test_loops_that_reuse_a_window(cpu, monkeypatch):
    for seed in range(25):
        rng = random.Random(seed)
        monkeypatch.setattr(compiler, "plan_windows", any_windows(rng))
        machine, inputs = scans(rng)
        compile_now(
            machine, rng, [1000], counting=False, groups=[range(len(machine.states))], optimised=1
        )
        assert_agree(machine, inputs, (1200, 3000), heads=[len(tape) // 2 for tape in inputs])


THREE_ITEMS = "\n".join(
    f"{state} ,* ** >> {after}\n{state} *, ** >> {after}\n{state} ** ** >> {state}"
    for state, after in ("ab", "bc", "ca")
)
SPLITTING = """
    a , * < b
    a * * > a
    b 0 * < b
    b 1 , < b
    b * * > c
    c , * > a
    c * * > c
"""


@pytest.mark.parametrize(
    ("text", "uses"),
    [
        pytest.param(THREE_ITEMS, {0: {0: False}, 1: {0: True}, 2: {0: True}}, id="too short"),
        pytest.param(SPLITTING, {0: {0: False}, 1: {}, 2: {0: True}}, id="changed in place"),
        pytest.param(SPLITTING, {0: {0: False}, 2: {0: True}}, id="changed by a kernel"),
    ],
)
def test_a_window_that_no_longer_serves(text, uses, monkeypatch):
    def by_state(layout):
        nodes = {loop.states[0]: node for node, loop in layout.loops.items()}
        return {nodes[state]: own for state, own in uses.items()}

    monkeypatch.setattr(compiler, "plan_windows", by_state)
    rng, machine = random.Random(0), table(text)
    compiled = program.program_for(machine, False)
    compiled.traffic.fired[:] = array("q", [1000]) * len(compiled.traffic.fired)
    assert compiled.do(plan.CompileJob(1, [[0, 1, 2]], optimise=True), lambda: True)
    lists = [
        ",".join("".join(rng.choices("0001", k=rng.randrange(10, 45))) for _ in range(300))
        for _ in range(machine.tapes)
    ]
    assert_agree(machine, list(map(cells, lists)), range(1000, 6000, 1000))


def test_a_merges_first_loop_loads_for_those_after_it():
    job = algorithm_job("merge-sort", (), 2000, None, {}, Settings())
    machine = attrs.evolve(job.machine)
    compiled = program.program_for(machine, False)
    compiled._can_compile = False
    start(machine, job.cells).finish()
    layout = RegionLayout(compiled._rules, range(len(machine.states)))
    found = {
        (machine.states[layout.loops[node].states[0]].name.rpartition("/")[2].split(":")[0], reuses)
        for node, uses in windows.plan_windows(layout).items()
        for reuses in uses.values()
    }
    assert found >= {("merge_pair", False), ("_finish_item", True)}
    assert ("merge_pair", True) not in found


def on_tapes(machine, tapes, places):
    """The same machine, with its tape k at `places[k]` among more."""

    def spread(row, idle):
        return tuple(row[places.index(k)] if k in places else idle for k in range(tapes))

    def moved(rule):
        read, write, move = spread(rule.read, None), spread(rule.write, None), spread(rule.move, 0)
        return rule._replace(read=read, write=write, move=move)

    states = tuple(state._replace(rules=tuple(map(moved, state.rules))) for state in machine.states)
    return attrs.evolve(machine, tapes=tapes, states=states), spread


@pytest.mark.parametrize("tapes", [5, 20, 63])
def test_many_tapes(tapes):
    for seed in range(6):
        rng = random.Random(seed)
        small, inputs, states = transducer(rng, seed % 2)
        places = [tapes - 1, *rng.sample(range(tapes - 1), small.tapes - 1)]
        machine, spread = on_tapes(small, tapes, places)
        if seed < 4:
            compile_now(machine, rng, [1000], counting=False, groups=[states[:-1], states[-1:]])
        else:
            link_loops_now(machine, counting=False, states=states)
        assert_agree(machine, spread(inputs, b""), (450, 800))


@pytest.mark.parametrize(("name", "size"), [("karatsuba", 200), ("gap-sieve", 700)])
def test_an_algorithm_that_is_compiled_again_and_again(name, size, monkeypatch):
    monkeypatch.setattr(plan, "discount", lambda steps, beside: 0.00001)
    monkeypatch.setattr(loop_plan, "FIRST_LOOK", 50)
    for wait in ("LOAD_AFTER", "REVIEW_HEAT", "REVIEW_STEPS", "LONGEST_HEAT"):
        monkeypatch.setattr(reviews, wait, 500)
    job = algorithm_job(name, (), size, None, {}, Settings())
    machine = attrs.evolve(job.machine)  # One that has no code yet.
    assert_agree(machine, job.cells, range(0, 30_000, 1500))
    compiled = program.program_for(machine, False)
    assert len(compiled.regions) > 1
    assert any(compiled.linker.loops)
