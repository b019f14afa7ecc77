"""Where an answer cannot be checked, the machine is tried on small inputs, and the user is told."""

import attrs
import pytest
import toys
from bench import command, record
from watching import EXAMPLES

import tapesim
from tapesim import Problem, TapesimWarning, WrongAnswerError, algorithm
from tapesim.registry import building
from tapesim.registry.catalogue import find
from tapesim.runs import answers
from tapesim.sweeps.results_file import append_record

LARGE = 300
COMMANDS = {
    "run": lambda program: tapesim.run(program, LARGE),
    "profile": lambda program: tapesim.profile(program, LARGE),
    "compare": lambda program: tapesim.compare(program, sizes=LARGE, jobs=1),
    "models": lambda program: tapesim.models(program, sizes=LARGE, jobs=1),
}
EXPORTS = {
    "export": lambda program: tapesim.export(program, "machine.json"),
    "to_mntm": lambda program: tapesim.to_mntm(program, used_on=[1]),
}


@pytest.fixture(autouse=True)
def little_time_for_python(monkeypatch, tmp_path):
    monkeypatch.setattr(answers, "_LEAST_WORK", 10)
    monkeypatch.chdir(tmp_path)


def count(n: int) -> int:
    total = 0
    for _ in range(n):
        total += 1
    return total


def nothing(n: int) -> int:
    return n - n


@pytest.mark.parametrize("name", COMMANDS | EXPORTS)
def test_a_machine_that_drops_its_work_is_caught(name, monkeypatch, tmp_path):
    def miscompile(algorithm, *rest, build=building._build):
        return attrs.evolve(build(find(nothing), *rest), algorithm=algorithm)

    monkeypatch.setattr(building, "_build", miscompile)
    with pytest.raises(WrongAnswerError, match="for the small input 1: 0 instead of 1"):
        (COMMANDS | EXPORTS)[name](count)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", COMMANDS)
def test_an_unverified_answer_comes_with_one_warning(name):
    with pytest.warns(TapesimWarning, match="count.* is not verified") as caught:
        COMMANDS[name](count)
    assert len(caught) == 1


def test_python_gets_the_lines_that_an_optimised_sieve_needs():
    assert tapesim.run(f"{EXAMPLES}/sieve.py:sieve", 2**14).verified


@pytest.mark.parametrize("name", ["fit", "report"])
def test_a_stored_unverified_answer_does_too(name):
    append_record("runs.jsonl", record(verified=False))
    status, _, err = command(name, "runs.jsonl")
    assert (status, err.count("a is not verified in 1 run, from n = ")) == (0, 1)


def rejecting(n: int) -> int:
    assert n > 100
    return count(n)


def spinning(n: int) -> int:
    while n < 100:
        n = -abs(n)
    return count(n)


def sample_a_large_one(size, rng):
    while size < 100:
        rng.random()
    return [size]


@algorithm("picky", problem=Problem("picky", None, sample=sample_a_large_one, sizes="100"))
def picky(n: int) -> int:
    return rejecting(n)


@pytest.mark.parametrize("program", [rejecting, spinning, picky])
def test_small_inputs_outside_the_domain_fail_nothing(program):
    with pytest.warns(TapesimWarning, match="No small input could be checked either"):
        assert tapesim.run(program, LARGE).value == LARGE
    with pytest.warns(TapesimWarning, match="no small input could confirm its table"):
        tapesim.export(program, "machine.json")


def test_an_export_tells_of_an_oracle_that_differs_and_outlasts_one_that_hangs():
    def hanging(*numbers):
        while True:
            pass

    with pytest.warns(TapesimWarning, match="vandal") as caught:
        tapesim.export(toys.vandal, "machine.json")
    assert "and its oracle differ on the small input" in str(caught[0].message)
    walk = attrs.evolve(find(toys.walk), problem=Problem("hanging", hanging))
    assert tapesim.export(walk, "machine.json") == tapesim.build(toys.walk)
