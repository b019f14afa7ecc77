import json

import attrs
import pytest
import toys
from bench import TOYS, command, lines_in

import tapesim
from tapesim.registry.catalogue import find

QUICK = {"engine": "reference", "jobs": 2}


def test_each_seed_is_a_run_and_more_seeds_add_to_a_file(tmp_path):
    path = tmp_path / "runs.jsonl"
    first = tapesim.compare(toys.gcd, sizes="20,30", seed=5, seeds=2, results=path, **QUICK)
    assert [(run.size, run.seed) for run in first] == [(20, 5), (20, 6), (30, 5), (30, 6)]
    for run in first:
        assert run.steps == tapesim.run(toys.gcd, size=run.size, seed=run.seed).steps
    more = tapesim.compare(toys.gcd, sizes="20,30", seed=5, seeds=3, results=path, **QUICK)
    assert [run for run in more if run.seed < 7] == list(first)
    assert (lines_in(path), list(tapesim.load(path))) == (6, list(more))


def test_an_input_that_no_seed_changes_is_run_once(tmp_path):
    path = tmp_path / "runs.jsonl"
    for _ in range(2):
        runs = tapesim.compare(toys.countdown, sizes="4,8", seeds=50, results=path, **QUICK)
        assert [(run.size, run.seed, run.halted) for run in runs] == [(4, 0, True), (8, 0, True)]
    assert lines_in(path) == 2


def test_seeds_that_draw_the_same_input_give_one_record():
    runs = tapesim.compare(toys.gcd, sizes=2, seeds=30, **QUICK)
    assert sorted(run.input for run in runs) == ["2,2", "2,3", "3,2", "3,3"]


def test_the_command_takes_seeds():
    words = "compare", f"{TOYS}:walk", "--sizes", 8, "--seeds", 3, "--format", "json", "-j", 1
    assert [run["seed"] for run in json.loads(command(*words).out)] == [0, 1, 2]


@pytest.mark.parametrize("seeds", [0, 10**9, "many"])
def test_a_bad_number_of_seeds_is_refused(seeds):
    with pytest.raises(tapesim.InputError):
        tapesim.compare(toys.walk, seeds=seeds)


def test_a_bound_follows_its_option():
    shaped = attrs.evolve(find(toys.shaped), bound="n", bound_with=(("shape=doubled", "n^2"),))
    assert tapesim.run(shaped, 3).bound == "n"
    assert tapesim.compare(shaped, sizes=3, options={"shape": "doubled"}, **QUICK)[0].bound == "n^2"
    with pytest.raises(tapesim.InputError, match="OPTION=VALUE"):
        tapesim.algorithm("a", problem=toys.IDENTITY, bound_with={"doubled": "n"})
