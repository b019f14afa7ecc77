import math
import random
import re

import pytest
from bench import curve, record

from tapesim import InputError, Results
from tapesim.analysis.fits import RIVALS, fit_steps, fitted_sizes
from tapesim.notation.formula import Formula

SIZES = [2**k for k in range(10, 25)]
lg = math.log2


def steps_of(law):
    return {n: law(n) for n in SIZES}


@pytest.mark.parametrize("bound", RIVALS)
def test_a_known_law_is_recovered(bound):
    fit = fit_steps(steps_of(lambda n: 7 * Formula(bound)(n)))
    assert (fit.best.bound, fit.best.verdict) == (bound, "consistent")
    assert fit.best.constant == pytest.approx(7)
    assert (fit.best.error, fit.best.drift) == pytest.approx((0, 0), abs=1e-9)


@pytest.mark.parametrize(
    ("declared", "verdict"),
    [
        ("n * lg(n)^2", "consistent"),
        ("n * lg(n)", "steps grow faster"),
        ("n * lg(n)^3", "steps grow slower"),
        ("n^1.5", "steps grow slower"),
    ],
)
def test_a_wrong_law_is_rejected_despite_noise_and_lower_terms(declared, verdict):
    rng = random.Random(1)
    steps = steps_of(lambda n: (3 * n * lg(n) ** 2 + 5 * n * lg(n)) * rng.uniform(0.99, 1.01))
    assert fit_steps(steps, declared=declared).declared.verdict == verdict


def test_a_bound_stands_while_a_large_linear_term_fades():
    steps = {n: 3.4 * n**1.5 / lg(n) + 15 * n for n in SIZES[:11]}
    law = fit_steps(steps, declared="n^1.5 / lg(n)").declared
    assert law.drift < 0
    assert law.verdict == "consistent"


def test_a_sawtooth_is_no_support():
    teeth = zip(SIZES[5:], (0.457, 0.432, 0.411, 0.394, 0.378, 0.412), strict=False)
    steps = {n: ratio * n * lg(n) for n, ratio in teeth}
    assert fit_steps(steps, declared="n * lg(n)^2").declared.verdict != "consistent"


def test_drift_is_the_change_at_each_doubling():
    assert fit_steps(steps_of(lambda n: n**2), declared="n").declared.drift == pytest.approx(1)


@pytest.mark.parametrize("lower_term", [-3, 0, 8])
def test_a_log_log_factor_cannot_be_told(lower_term):
    rng = random.Random(1)
    steps = steps_of(lambda n: n * (lg(n) + lower_term) * rng.uniform(0.98, 1.02))
    fit = fit_steps(steps, declared="n * lg(n)")
    consistent = [law.bound for law in fit.consistent]
    assert "n * lg(n)" in consistent
    assert any("lg(lg(n))" in bound for bound in consistent)
    assert "n * lg(n)^2" not in consistent


def test_the_table_says_so():
    results = Results(curve("a", lambda n: n * lg(n), bound="M(n)"))
    assert "The data cannot tell" in results.fit().render()
    assert re.search(r"given .* 0\.00 \(-0\.\d+ to 0\.\d+\)", results.fit("n * lg(n)").render())
    assert "None of these bounds fits" in Results(curve("a", lambda n: n**9)).fit().render()


@pytest.mark.parametrize("sizes", [[64], [64, 4096], [1000, 1001, 1002, 1003]])
def test_few_or_close_sizes_judge_nothing(sizes):
    fit = fit_steps({n: n * n for n in sizes}, declared="n")
    assert {law.verdict for law in fit.laws} == {"too few sizes"}


def test_a_users_bound_is_ranked_and_not_repeated_among_the_rivals():
    fit = fit_steps(steps_of(lambda n: n**1.25), declared="2 * M(n)", bounds=["n^1.25"])
    assert (fit.best.bound, fit.best.role) == ("n^1.25", "given")
    assert "n * lg(n) * lg(lg(n))" not in [law.bound for law in fit.laws]
    with pytest.raises(InputError, match="not a positive number"):
        fit_steps(steps_of(lambda n: n), bounds=["n - 1e9"])


def test_the_upper_half_of_the_sizes_is_fitted():
    assert fitted_sizes(SIZES) == SIZES[7:]
    assert fitted_sizes(SIZES[:6]) == SIZES[1:6]
    assert fitted_sizes([0, 1, 4, 8]) == [4, 8]
    assert fitted_sizes(SIZES, smallest=2**23) == SIZES[-2:]


def test_stopped_runs_are_not_fitted():
    stopped = record("a", 2**30, 5, outcome="step-limit")
    assert Results([*curve("a", lambda n: n), stopped]).fit()["a"].sizes[-1] == 2**20
    assert "no finished run" in Results([stopped]).fit().render()


def test_a_measured_crossover_lies_between_two_sizes():
    results = Results([*curve("slow", lambda n: n * n), *curve("fast", lambda n: 5000 * n)])
    (crossover,) = results.fit().crossovers
    assert (crossover.winner, crossover.loser, crossover.measured) == ("fast", "slow", True)
    assert (crossover.low, crossover.high) == (4096, 8192)
    assert crossover.size == pytest.approx(5000)
    assert "extrapolated" not in results.fit().render()


def test_an_extrapolated_crossover_is_kept_apart():
    slow = curve("slow", lambda n: n * n, bound="n^2")
    results = Results([*slow, *curve("fast", lambda n: 2**30 * n, bound="n")])
    (crossover,) = results.fit().crossovers
    assert (crossover.winner, crossover.measured) == ("fast", False)
    assert crossover.size == pytest.approx(2**30)
    assert crossover.low <= crossover.size < crossover.high
    assert "extrapolated crossovers (not measured)" in results.fit().render()
    assert "crossover" not in results.render()


def test_a_rival_that_fits_better_foretells_no_crossover_between_equal_bounds():
    def settling(scale, offset):
        return lambda n: scale * n * (1 - offset / lg(n))

    records = [*curve("a", settling(100, 9), bound="n"), *curve("b", settling(101, 8), bound="n")]
    assert Results(records).fit().crossovers == []


def test_machines_of_one_bound_never_cross():
    records = [*curve("a", lambda n: n, bound="n"), *curve("b", lambda n: 2 * n, bound="n")]
    assert Results(records).fit().crossovers == []
