"""The native engine against the reference engine, wherever a run may be paused."""

import random
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import inputs_for, machines

from tapesim.engines import start
from tapesim.engines.native import llvm, loops
from tapesim.engines.native import run as native_run
from tapesim.engines.native.plan import CompileJob
from tapesim.engines.native.program import interpreter, program_for
from tapesim.machine.table import Machine, Rule, State

SEEDS = st.integers(0, 2**32)


@pytest.fixture(autouse=True)
def every_loop_is_long(monkeypatch):
    monkeypatch.setattr(loops, "MIN_TRIP", 0)
    monkeypatch.setattr(loops, "MIN_GAIN", 0)


def compile_now(machine, rng, counts, *, counting, groups):
    """The results must be exact whatever the traffic was, and whichever rules it missed."""
    program, changes = program_for(machine, counting), rng.choice([0, 1])
    for rule in range(len(program.traffic.fired)):
        program.traffic.fired[rule] = rng.choice(counts) * (rng.random() < 0.95)
        program.traffic.move_changes[rule] = changes * program.traffic.fired[rule]
    for states in filter(None, groups):
        assert program.do(CompileJob(1, [states], optimise=rng.random() < 0.3), lambda: True)
    return program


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
    heads = [data.draw(st.integers(0, max(len(cells) - 1, 0))) for cells in inputs]
    assert_agree(machine, inputs, pauses, counting=True, within_phase=within_phase, heads=heads)


@settings(max_examples=15)
@given(st.data(), machines(with_events=True))
def test_decision_trees_that_are_always_full(data, machine):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(native_run, "TREE_BYTES", 0)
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


def transducer(rng, bits):
    """A loop over digits whose state is `bits` carries, flips or memories, and ways back in."""
    tapes, symbols = rng.randint(1, 4), rng.choice([4, 9, 9, 70, 256])
    digits = rng.sample(range(1, symbols), rng.choice([2, 2, 3]))
    move = [rng.choice([1, -1, 1, -1, 0]) for _ in range(tapes)]
    move[rng.randrange(tapes)] = rng.choice([1, -1])
    read_tapes = rng.sample(range(tapes), rng.randint(1, min(tapes, 2)))
    reads = list(product(*([*digits, None] if t in read_tapes else [None] for t in range(tapes))))
    reads = [
        read
        for read in reads
        if rng.random() < (0.3 if None in (read[t] for t in read_tapes) else 0.97)
    ]
    reads.sort(key=lambda read: read.count(None))

    def writer(tape):
        fill, source = rng.choice([0, *digits]), rng.choice(read_tapes)
        kinds = [
            lambda read: None,
            lambda read: fill,
            lambda read: read[source],
            lambda read: rng.choice(digits),
            lambda read: rng.choice([None, *digits]),
        ]
        return rng.choice(kinds) if move[tape] else kinds[0]

    writers = [writer(tape) for tape in range(tapes)]
    functions = [rng.choice([[0, 3], [0, 2, 3], [0, 1, 2, 2, 3]]) for _ in range(bits)]
    truth = {}

    def after(state, read):
        result = 0
        for bit in range(bits):
            function = truth.setdefault((bit, state % 2**bit, read), rng.choice(functions[bit]))
            result |= (function >> (state >> bit & 1) & 1) << bit
        return result

    count, anything = 2**bits, (None,) * tapes

    def wander():
        write = tuple(rng.choice([None, *digits]) for _ in range(tapes))
        moves = tuple(rng.choice([-1, 0, 1]) for _ in range(tapes))
        return Rule(anything, write, moves, rng.randrange(count))

    states = [
        [Rule(read, tuple(w(read) for w in writers), tuple(move), after(q, read)) for read in reads]
        + [rng.choice([wander(), wander()._replace(move=tuple(move), next=count)])]
        for q in range(count)
    ]
    # The run begins by walking the heads that go left to the far end of their input.
    to_the_end = tuple(int(direction < 0) for direction in move)
    walk = [[Rule(anything, anything, to_the_end, count + 2 + k)] for k in range(400)]
    states += [[wander()], *walk, [wander()]]
    machine = Machine(
        tapes,
        tuple(map(str, range(symbols))),
        tuple(State(str(k), tuple(rules)) for k, rules in enumerate(states)),
        start=count + 1,
    )
    rarity = rng.choice([0.1, 0.02, 0.003])
    inputs = [
        bytes(
            rng.randrange(symbols) if rng.random() < rarity else rng.choice(digits)
            for _ in range(420)
        )
        for _ in range(tapes)
    ]
    return machine, inputs, list(range(count + 1))


@pytest.mark.parametrize("cpu", ["this one", "the plainest of its kind"])
@pytest.mark.parametrize("bits", [0, 1, 2, 3])
def test_vector_loops(bits, cpu, monkeypatch):
    if cpu != "this one":
        triple, _, _ = llvm.host()
        interpreter()  # It is kept, so it must be made for the real one.
        monkeypatch.setattr(llvm, "host", lambda: (triple, "generic", ""))
    looped = 0
    for seed in range((50, 40, 20, 8)[bits]):
        rng = random.Random(seed)
        machine, inputs, states = transducer(rng, bits)
        counting = seed % 3 == 0
        program = compile_now(machine, rng, [1000], counting=counting, groups=[states])
        looped += len({state for state, _ in program.regions[0].code.looped}) >= 2**bits
        pauses = sorted([*rng.sample(range(400, 900), 2), rng.randrange(900, 1200)])
        assert_agree(machine, inputs, pauses, counting=counting)
    assert looped  # Not all are one loop: some states never lead back to others.
