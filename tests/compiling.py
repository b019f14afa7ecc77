"""Has the native engine compile chosen states at once, and makes loops for it to compile."""

import random
from itertools import product

from tapesim.engines.native.loops import find_loops
from tapesim.engines.native.plan import CompileJob
from tapesim.engines.native.program import program_for
from tapesim.engines.native.windows import _scanned
from tapesim.machine.table import Machine, Rule, State


def compile_now(machine, rng, counts, *, counting, groups, optimised=0.3):
    """The results must be exact whatever the traffic was, and whichever rules it missed."""
    program, changes = program_for(machine, counting), rng.choice([0, 1])
    for rule in range(len(program.traffic.fired)):
        program.traffic.fired[rule] = rng.choice(counts) * (rng.random() < 0.95)
        program.traffic.move_changes[rule] = changes * program.traffic.fired[rule]
    for states in filter(None, groups):
        assert program.do(CompileJob(1, [states], rng.random() < optimised), lambda: True)
    return program


def link_loops_now(machine, *, counting, states):
    """Has the interpreter call a kernel for every loop among `states`."""
    program = compile_now(machine, random.Random(0), [1000], counting=counting, groups=[])
    found = find_loops(program._rules, program._rules.edges(states))
    program._adopt(program._compiler.loops(found))
    return program


def any_windows(rng):
    """In place of `plan_windows`: a plan by which a window is often stale, missing or too short."""
    return lambda layout: {
        node: {tape: loop.states != [0] and rng.random() < 0.8 for tape in _scanned(loop)}
        for node, loop in layout.loops.items()
        if len(loop.states) == 1
    }


def scans(rng):
    """A cycle of short loops that run to and fro over two lists, and often change them.

    A loop looks for a comma, compares digits, or puts commas in place of some.
    The last states move both heads on, to items that the next round has not seen.
    """
    count, comma, anything = rng.randint(3, 5), 3, (None, None)

    def scan(state):
        move = rng.choice([(1, 1), (1, -1), (-1, 1), (-1, -1), (1, 0), (-1, 0)])
        write = tuple(rng.choice([None, None, None, None, 1, comma]) for _ in move)
        leave = tuple(-shift if rng.random() < 0.6 else shift for shift in move)
        stop, go = Rule(anything, write, leave, state + 1), Rule(anything, anything, move, state)
        kinds = [
            [stop._replace(read=(comma, None)), go],
            [*(go._replace(read=pair) for pair in [(1, 1), (1, 2), (2, 2)]), stop],
            [go._replace(read=(1, None)), go._replace(read=(2, None), write=(comma, None)), stop],
        ]
        return rng.choices(kinds, [3, 1, 1 if state else 0])[0]

    def items():
        lengths = [rng.randrange(rng.choice([12, 30, 70])) for _ in range(400)]
        return bytes([comma]).join(bytes(rng.choices([1, 2], k=k)) for k in lengths)

    onward = [[Rule(anything, anything, (1, 1), (count + k + 1) % (count + 9))] for k in range(9)]
    states = [*map(scan, range(count)), *onward]
    named = tuple(State(str(k), tuple(rules)) for k, rules in enumerate(states))
    return Machine(2, tuple("_01,"), named), [items(), items()]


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
