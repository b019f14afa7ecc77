"""A size is refused by what each algorithm needs, and never by more."""

import pytest

import tapesim
from tapesim.runs.memory import cells_needed
from tools.pins import read_pins

DECLARED = {each.name: each for each in tapesim.catalogue() if each.memory}
CASES = [*((name, {}) for name in DECLARED), ("schonhage", {"wheel": "30"})]


@pytest.mark.parametrize(("name", "options"), CASES)
def test_an_estimate_is_below_the_cells_but_not_far(name, options):
    size = max(read_pins()[name])
    cells = sum(tapesim.run(name, size=size, options=options).cells)
    assert cells / 8 <= cells_needed(DECLARED[name], size, 0, options, None) <= cells


def test_one_sieve_is_refused_a_size_that_another_is_not(monkeypatch):
    monkeypatch.setattr("tapesim.runs.memory.default_memory_limit", lambda: 2**24)
    with pytest.raises(tapesim.InputError, match="schonhage would need at least"):
        tapesim.run("schonhage", 2**18, max_memory=2**24)
    assert tapesim.run("gap-sieve", 2**18, max_memory=2**24).verified


def test_a_small_binomial_of_a_huge_n_is_refused_only_with_a_prime_table():
    assert tapesim.run("binomial-cancelling", 10**15, 2).verified
    with pytest.raises(tapesim.InputError, match="cannot fit"):
        tapesim.run("binomial-kummer", 10**15, 2)
    with pytest.raises(tapesim.InputError, match="cannot fit"):
        tapesim.run("binomial-cancelling", size=10**15)
