"""The three Atkin sieves as whole machines."""

import itertools
import math

import pytest
from harness import answer_from
from hypothesis import given, settings
from hypothesis import strategies as st

import tapesim

SIEVES = ("atkin-merge", "atkin-filtered", "atkin-poly")


def multiplier_for(name):
    """The operands are sparse, so the multiplier that skips zeros is the quickest."""
    return {"multiplier": "schoolbook"} if name == "atkin-poly" else {}


# A long run comes first: it has the machine compiled, which the many short ones then profit from.
@pytest.mark.parametrize("name", SIEVES)
def test_there_are_78498_primes_up_to_a_million(name):
    assert len(tapesim.run(name, 10**6, **multiplier_for(name)).output) == 78_498


@pytest.mark.parametrize("name", SIEVES)
def test_every_n_up_to_2000(name):
    machine, primes = tapesim.build(name, **multiplier_for(name)), []
    for n in range(2001):
        if n > 1 and all(n % p for p in primes):
            primes.append(n)
        assert answer_from(machine, n) == primes, n


@pytest.mark.parametrize("name", SIEVES)
@settings(max_examples=8)
@given(n=st.integers(2001, 100_000))
def test_larger_n(name, n):
    assert tapesim.run(name, n, **multiplier_for(name)).verified


@pytest.mark.parametrize(
    ("name", "bound"),
    [("atkin-merge", lambda k: k * k), ("atkin-filtered", lambda k: k * k / math.log2(k))],
)
def test_steps_over_the_bound_do_not_climb(name, bound):
    ratios = [tapesim.run(name, 1 << k).steps / (bound(k) * 2**k) for k in (14, 16, 18, 20)]
    assert all(later <= earlier for earlier, later in itertools.pairwise(ratios))


def test_on_transforms_alone_atkin_poly_is_a_steady_share_of_one_long_product():
    for k in (12, 14):
        bound = tapesim.run("multiply", size=k << k).steps
        on_transforms = tapesim.run("atkin-poly", 1 << k, multiplier="schonhage-strassen").steps
        assert tapesim.run("atkin-poly", 1 << k).steps < on_transforms
        assert 0.05 < on_transforms / bound < 0.07


def by_division(n):
    return tapesim.run("atkin-filtered", n, options={"filter": "division"})


@given(st.integers(0, 60) | st.integers(0, 5000))
def test_filtering_by_division(n):
    assert by_division(n).verified


def test_division_leaves_as_much_to_merge_as_the_wheel_and_costs_more():
    divided, wheeled = by_division(2**14), tapesim.run("atkin-filtered", 2**14)
    assert 0.95 < divided.phases["merging"] / wheeled.phases["merging"] < 1.05
    assert divided.phases["filtering"] > 10 * wheeled.phases["filtering"]


def test_the_filter_pays_and_both_beat_schonhage():
    names = ("atkin-filtered", "atkin-merge", "schonhage")
    filtered, merged, schonhage = (tapesim.run(name, 2**14) for name in names)
    assert filtered.phases["merging"] < 0.8 * merged.phases["merging"]
    assert filtered.steps < merged.steps < schonhage.steps / 2


@pytest.mark.parametrize(
    ("name", "own"),
    [("atkin-merge", ()), ("atkin-filtered", ("filtering",)), ("atkin-poly", ("multiplying",))],
)
def test_phases_are_the_parts_of_the_paper(name, own):
    result = tapesim.run(name, 2**14, **multiplier_for(name))
    assert {"enumerating", "merging", "squarefree pass", *own} <= set(result.phases)
    assert result.phases["other"] < result.steps / 20


def test_the_multiplier_changes_the_cost_of_the_products_and_not_their_number():
    names = ("schoolbook", "karatsuba")
    sparse, halving = (tapesim.run("atkin-poly", 2**12, multiplier=name) for name in names)
    assert sparse.output == halving.output
    assert sparse.tallies["multiplications"] == halving.tallies["multiplications"] > 4
    assert sparse.phases["multiplying"] < halving.phases["multiplying"]


def test_wide_digits_give_the_same_primes_from_longer_operands():
    narrow, wide = (
        tapesim.run(
            "atkin-poly",
            2**12,
            multiplier="schoolbook",
            options={"digits": digits},
            list_operands=True,
        )
        for digits in ("narrow", "wide")
    )
    assert wide.output == narrow.output
    assert wide.phases["multiplying"] > 2.5 * narrow.phases["multiplying"]
    for result, width in ((narrow, 4), (wide, 13)):
        assert 0.9 < max(max(bits) for _, bits in result.operands) / (width * 2**12 / 24) <= 1


def test_offsets_keep_every_level_of_the_hyperbola_as_short_as_an_ellipse():
    n, width, levels = 2**16, 6, 4
    result = tapesim.run("atkin-poly", n, multiplier="schoolbook", list_operands=True)
    assert 2 ** (levels + 2) - 10 <= result.tallies["multiplications"] <= 2 + 2 ** (levels + 2)
    hyperbola_bits = sum(sum(bits) for _, bits in result.operands[6:])
    assert hyperbola_bits <= levels * 2 * width * n / 12
