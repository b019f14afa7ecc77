"""What must hold for every bundled algorithm. A new one is picked up from the catalogue."""

import inspect
import random
from pathlib import Path

import pytest
from harness import execution_of, output_of
from hypothesis import given, settings
from hypothesis import strategies as st

import tapesim
from tapesim.engines import execute
from tapesim.lang.driver.shapes import interface_of
from tapesim.lang.front.annotations import read_annotation
from tapesim.lang.ir.types import WORD, ListOf, leaves
from tapesim.machine.symbols import encode_numbers

BY_NAME = {each.name: each for each in tapesim.catalogue()}
for_each_algorithm = pytest.mark.parametrize("name", BY_NAME)

BENEATH_JUNK = """
from tapesim.lang import Big, Word, phase, procedure

@procedure
def junk(j: Word) -> tuple[list[Big], list[Big], list[Big]]:
    return [j, j], [j], [0, j]

@procedure
def measured({parameters}) -> tuple[{kinds}]:
    with phase("measured"):
        return program({names})

@procedure
def main(j: Word, {parameters}) -> tuple[Word, list[Big], list[Big], list[Big], {kinds}]:
    on_0, on_1, on_2 = junk(j)
    {results} = measured({names})
    return j, on_0, on_1, on_2, {results}
"""


def small_input(name, size, seed):
    """Short enough for the reference engine."""
    rng = random.Random(seed)
    first = interface_of(BY_NAME[name].program).parameters[0].type
    if isinstance(first, ListOf):
        return [rng.getrandbits(rng.randrange(7)) for _ in range(size // 8 * 2)]
    if name.startswith("binomial"):
        return [size, rng.randint(0, size + 1)]
    if "aks" in name:
        return [size // 4]
    if first is WORD:
        return [size]
    return [rng.getrandbits(size), rng.getrandbits(rng.randint(0, size)) + (name == "divide")]


def everything(done):
    tapes = [
        (tape.head, tape.span, tape.read(tape.span.start, tape.span.stop)) for tape in done.tapes
    ]
    return done.stop, done.state, done.cost, tapes


@for_each_algorithm
def test_it_declares_itself_and_keeps_to_the_model(name):
    entry, machine = BY_NAME[name], tapesim.build(name)
    assert entry.source and entry.bound and inspect.getmodule(entry.program.function).__doc__
    assert machine.tapes == 4
    assert "".join(machine.alphabet) == "_01,;#|oi"


@for_each_algorithm
def test_both_engines_and_the_exported_table_agree(name, tmp_path):
    machine = tapesim.build(name)
    tapesim.export(name, tmp_path / "machine.json")
    exported = tapesim.load_machine(tmp_path / "machine.json")
    assert exported.fingerprint == machine.fingerprint

    @settings(max_examples=3)
    @given(st.integers(0, 24), st.integers(0, 99))
    def check(size, seed):
        numbers = small_input(name, size, seed)
        cells = [encode_numbers(numbers)]
        native = execute(machine, cells)
        assert output_of(native) == BY_NAME[name].problem.answer(numbers)
        assert everything(execute(machine, cells, engine="reference")) == everything(native)
        assert everything(execute(exported, cells)) == everything(native)
        assert sum(native.cost.phases.values()) == native.cost.steps

    check()


def beneath_junk(program, path: Path):
    kinds = {each.name: each.type for each in interface_of(program).parameters if not each.optional}
    promised = list(map(str, leaves(read_annotation(program.source.signature.return_annotation))))
    path.write_text(
        BENEATH_JUNK.format(
            parameters=", ".join(f"{name}: {kind}" for name, kind in kinds.items()),
            names=", ".join(kinds),
            kinds=", ".join(promised),
            results=", ".join(f"result_{k}" for k in range(len(promised))),
        )
    )
    namespace = {"program": program}
    exec(compile(path.read_text(), str(path), "exec"), namespace)
    return namespace["main"]


@for_each_algorithm
def test_junk_beneath_it_costs_nothing_and_stays_intact(name, tmp_path):
    wrapped = beneath_junk(BY_NAME[name].program, tmp_path / "wrapped.py")
    parts = {"multiplier": "multiply", "f2-multiplier": "f2-multiply", "sieve": "gap-sieve"}
    choices = {option: BY_NAME[part].program for option, part in parts.items()}

    @settings(max_examples=5)
    @given(st.integers(0, 150), st.integers(1, 2**200))
    def check(size, junk):
        numbers = small_input(name, size, seed=junk)
        costs = set()
        for j in (0, junk):
            done = execution_of(wrapped, j, *numbers, **choices)
            assert output_of(done) == [j, j, j, j, 0, j, *BY_NAME[name].problem.answer(numbers)]
            costs.add(done.cost.phases["measured"])
        assert len(costs) == 1

    check()
