import json
import random

import attrs
import pytest
from bench import command, record
from hypothesis import given
from hypothesis import strategies as st

import tapesim
from tapesim.analysis import models
from tapesim.analysis.models import model_of, standings
from tapesim_algorithms.papers.ram.classic import eratosthenes
from tapesim_algorithms.papers.ram.forms import HYPERBOLA, halvings
from tapesim_algorithms.papers.ram.transform import LIMB_BITS, multiply
from tapesim_algorithms.papers.ram.twins import TWINS, word_operations
from tapesim_algorithms.papers.ram.words import Ram


def test_the_sieves_have_the_twins_that_the_manual_lists():
    tables = {a.name for a in tapesim.catalogue() if a.problem.name == "primes"}
    assert set(TWINS) == tables - {"fermat-aks", "atkin-mod2"}


@pytest.mark.parametrize("sieve", TWINS)
def test_a_twin_finds_the_primes(sieve):
    for n in [*range(130), 961, 2**12 - 1, 2**12, 10_000]:
        assert TWINS[sieve](Ram(), n) == tapesim.problems.PRIMES.answer([n]), n


def test_the_count_is_the_one_that_the_rule_gives():
    # For 3: four stores, two entries scanned, two primes stored. For 10: eleven stores, two
    # small primes loaded, 4, 6, 8, 10 and 9 struck, nine entries scanned, four primes stored.
    assert word_operations("eratosthenes", 3) == (small := 4 + 2 * 2 + 2)
    assert word_operations("eratosthenes", 10) == small + 11 + 2 + 5 * 3 + 9 * 2 + 4


@pytest.mark.parametrize(("cancel", "merged"), [(False, [1, 2, 3, 9]), (True, [1, 2, 9])])
def test_a_merge_counts_loads_comparisons_and_stores(cancel, merged):
    ram = Ram()
    assert ram.merge([[1, 3, 9], [2, 3]], cancel=cancel) == merged
    assert ram.operations == 5 + 3 + len(merged)


@given(st.integers(1, 40), st.integers(1, 40), st.integers())
def test_the_transform_multiplies(first, second, seed):
    def value(limbs):
        return sum(limb << LIMB_BITS * place for place, limb in enumerate(limbs))

    rng = random.Random(seed)
    a, b = ([rng.getrandbits(LIMB_BITS) for _ in range(k)] for k in (first, second))
    assert value(multiply(Ram(), a, b)) == value(a) * value(b)


@given(st.integers(0, 5000))
def test_squares_and_triangles_hold_each_point_of_the_hyperbola_once(n):
    squares, leaf = halvings(n)
    cut = [(x, y) for xs, ys in squares for x in xs for y in ys if 3 * x * x - y * y <= n]
    left = [(x, y) for x, ys in HYPERBOLA.points(n, leaf) for y in ys]
    every = [(x, y) for x in range(60) for y in range(1, x) if 3 * x * x - y * y <= n]
    assert sorted(cut + left) == every


def test_a_wrong_twin_is_an_error(monkeypatch):
    monkeypatch.setitem(TWINS, "careless", lambda ram, n: eratosthenes(ram, n - 1))
    with pytest.raises(tapesim.WrongAnswerError, match="twin of careless"):
        word_operations("careless", 13)


def test_the_rankings_differ_share_ties_and_skip_stopped_runs():
    runs = [
        record(f"factorial-{name}", 64, steps, tallies={"multiplications": count})
        for name, steps, count in [("few", 900, 5), ("quick", 100, 63), ("slow", 999, 63)]
    ]
    runs.append(record("factorial-stopped", 64, 1, outcome="step-limit"))
    rankings = tapesim.Rankings("factorials", "products", standings(model_of("factorials"), runs))
    assert [(each.steps_rank, each.count_rank) for each in rankings] == [(1, 2), (2, 1), (3, 2)]
    assert rankings.render().splitlines()[-1].split() == ["2^6", "63", "5", "63", "few", "quick"]
    assert "<table>" in rankings._repr_html_()
    assert tapesim.Rankings("sieves", "", []).render() == "No run finished."


def test_the_command_sets_the_models_side_by_side(monkeypatch):
    sieves = ("eratosthenes", "schonhage")
    model = attrs.evolve(model_of("sieves"), algorithms=sieves, sizes="100")
    monkeypatch.setattr(models, "installed_models", lambda: {"sieves": model})
    rows = json.loads(command("models", "sieves", "-j", 1, "--format", "json").out)
    assert [(row["algorithm"], row["steps"], row["count"]) for row in rows] == [
        (name, tapesim.run(name, 100).steps, word_operations(name, 100)) for name in sieves
    ]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["seives"], "did you mean sieves?"),
        (["sorting"], "choose from binomials, factorials, sieves"),
        (["sieves", "--sizes", "2^23"], "counted up to n = 2^22"),
    ],
)
def test_bad_input_gets_one_line(words, message):
    status, out, err = command("models", *words)
    assert (status, out) == (2, "")
    assert message in err
