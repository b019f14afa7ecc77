"""How often a verdict is right on counts whose law is known, and what else it draws on."""

import math
import random

import attrs
import pytest
from bench import curve, record

from tapesim import Results
from tapesim.analysis.fits import fit_steps
from tapesim.analysis.observations import Observations
from tapesim.analysis.verdicts import rule
from tapesim.notation.formula import Formula

lg = math.log2
LOWER_TERMS = [
    *("0", "20 * n * lg(n)", "4 * n * lg(n)", "-2 * n * lg(n)", "-6 * n * lg(n)"),
    *("100 * n", "-40 * n", "3000 * sqrt(n)", "-1500 * sqrt(n)", "3 * n * lg(n) + 30 * n"),
]
TRUE, LACKING = "n * lg(n)^2", "n * lg(n)"


def verdicts(lower, bound, noise, last, trials):
    law, rng = Formula(f"{TRUE} + {lower}"), random.Random(f"{lower} {noise} {last}")
    exact = {2**k: law(2**k) for k in range(10, last + 1)}
    noisy = ({n: y * rng.gauss(1, noise) for n, y in exact.items()} for _ in range(trials))
    return [rule(Observations(steps), bound).verdict for steps in noisy]


@pytest.mark.parametrize(("noise", "last"), [(0.02, 16), (0.05, 20), (0.1, 16), (0.1, 26)])
def test_a_bound_that_lacks_a_logarithm_is_seldom_consistent(noise, last):
    found = [each for lower in LOWER_TERMS for each in verdicts(lower, LACKING, noise, last, 20)]
    assert found.count("consistent") <= 0.05 * len(found)


@pytest.mark.parametrize("lower", LOWER_TERMS)
def test_a_long_quiet_series_gets_the_right_verdict(lower):
    assert verdicts(lower, TRUE, 0.02, 26, 50).count("consistent") >= 45
    assert verdicts(lower, LACKING, 0.02, 26, 50).count("steps grow faster") >= 45


def test_the_interval_holds_the_excess_and_the_law_predicts_the_largest_sizes():
    rng = random.Random(2)
    steps = {2**k: 2**k * k * (k + 4) * rng.gauss(1, 0.02) for k in range(10, 27)}
    true, lacking = (fit_steps(steps, declared=bound).declared for bound in (TRUE, LACKING))
    assert true.excess_low < 0 < true.excess_high < 1
    assert 0.2 < lacking.excess_low < 1 < lacking.excess_high
    assert abs(true.miss) < 0.05 < lacking.miss


def test_an_open_verdict_names_a_size_that_does_decide_it():
    wobble = [1, 1.02, 1.03, 0.98, 0.97]
    steps = {2**k: 2**k * k * wobble[k % 5] for k in range(16, 65)}

    def law(largest):
        return fit_steps(
            {n: y for n, y in steps.items() if n <= largest}, declared=LACKING
        ).declared

    early = law(2**23)
    assert early.verdict == "cannot tell"
    assert law(early.needs).verdict == "consistent"
    runs = [record("a", n, round(y), bound=LACKING) for n, y in steps.items() if n <= 2**23]
    assert f"sizes up to 2^{int(lg(early.needs))} should tell" in Results(runs).fit().render()


def test_sizes_close_together_do_not_narrow_the_interval():
    def width(per_doubling):
        sizes = (
            round(2 ** (k / per_doubling)) for k in range(12 * per_doubling, 20 * per_doubling)
        )
        steps = {n: n * (1 + 0.05 * math.sin(2 * lg(n))) for n in sizes}
        law = fit_steps(steps, declared="n").declared
        return law.excess_high - law.excess_low

    assert width(40) > 0.8 * width(2)


def phased(bound, last=22, **phases):
    counts = [
        {name: round(Formula(law)(2**k)) for name, law in phases.items()} for k in range(10, last)
    ]
    runs = [
        record("a", 2**k, sum(each.values()), phases=each, bound=bound)
        for k, each in enumerate(counts, 10)
    ]
    return Results(runs).fit()["a"]


def test_a_small_phase_that_will_dominate_refutes_a_bound_that_the_total_fits():
    fit = phased("n", scanning="900 * n", merging="n * lg(n)")
    assert fit.declared.error < 0.01
    assert (fit.declared.verdict, fit.declared.basis) == ("steps grow faster", "merging")
    assert [(phase.name, phase.bound, phase.dominant) for phase in fit.phases] == [
        ("scanning", "n", False),
        ("merging", "n * lg(n)", True),
    ]


def test_a_phase_that_starts_late_gets_no_false_logarithm():
    fit = phased("n * lg(n)", 29, scanning="9 * n", merging="n * (lg(n) - 9.9)")
    assert fit.declared.verdict == "consistent"
    assert "n * lg(n)^2" not in [law.bound for law in fit.consistent]


def test_one_more_pass_is_no_logarithm():
    passes = [0.57, 0.56, 0.56, 0.57, 0.58, 0.6, 0.62, 0.62, 0.62, 0.63, 1.17, 1.18]
    steps = {2**k: 2**k * each for k, each in enumerate(passes, 15)}
    assert rule(Observations(steps), "n * lg(n)").verdict == "cannot tell"


def multiplying(volume, longest="n", outside="n", each_bit="lg(n)^3", options=None, count=9):
    """The multiplier's cost for each bit is far from the formula for M."""
    runs = []
    for n in (2**k for k in range(6, 19)):
        bits, inside = round(Formula(volume)(n)), round(Formula(f"({volume}) * {each_bit}")(n))
        fields = {
            "tallies": count,
            "operand_bits": bits,
            "longest_operand": round(Formula(longest)(n)),
            "tally_steps": inside,
        }
        fields = {field: {"multiplications": value} for field, value in fields.items()}
        steps = inside + round(Formula(outside)(n))
        runs.append(record("a", n, steps, bound="M(n)", options=options or {}, **fields))
    return runs


@pytest.mark.parametrize(
    ("runs", "verdict", "basis"),
    [
        (multiplying("5 * n - 19 * n / lg(n)"), "consistent", "V"),
        (multiplying("n * lg(n)"), "steps grow faster", "V"),
        (multiplying("n", outside="n^1.5"), "steps grow faster", "steps outside the products"),
        (multiplying("sqrt(n)", "sqrt(n)"), "steps grow slower", "V"),
        (multiplying("2 * n", count=1, options={"multiplier": "x"}), "consistent", "V"),
        (multiplying("2 * n", count=1, each_bit="n"), "steps grow faster", "steps"),
    ],
)
def test_a_bound_in_m_is_judged_by_the_operands(runs, verdict, basis):
    law = Results(runs).fit()["a"].declared
    assert (law.verdict, law.basis) == (verdict, basis)


def test_a_bound_that_the_operands_support_ranks_first():
    assert Results(multiplying("n")).fit()["a"].best.bound == "M(n)"


def test_many_short_products_are_allowed_no_long_one():
    (law,) = (
        law
        for law in Results(multiplying("n * lg(n)")).fit("n * M(lg(n))")["a"].laws
        if law.role == "given"
    )
    assert (law.verdict, law.basis) == ("steps grow faster", "X")


@pytest.mark.parametrize(
    ("each_bit", "verdict"),
    [
        ("lg(n) * lg(lg(n))", "consistent"),
        ("lg(n)^3", "cannot tell"),
        ("n", "steps grow faster"),
    ],
)
def test_records_from_before_v_are_judged_as_far_as_they_allow(each_bit, verdict):
    empty = {"operand_bits": {}, "longest_operand": {}, "tally_steps": {}}
    fits = Results(attrs.evolve(run, **empty) for run in multiplying("n", each_bit=each_bit)).fit()
    assert fits["a"].declared.verdict == verdict
    assert ("these records lack V" in fits.render()) == (verdict == "cannot tell")


@pytest.mark.parametrize("law", ["1", "2^(n / 64)", "1e30 / n^3"])
@pytest.mark.parametrize("exponents", [range(2, 14), [2, 3, 13], [4, 8, 12, 13]])
def test_extreme_counts_give_finite_figures(law, exponents):
    fits = Results(curve("a", Formula(law), exponents, bound="n")).fit()
    assert "NaN" not in fits.render("json")
    assert "Infinity" not in fits.render("json")
    assert not fits["a"].consistent or law == "1"
    assert fits["a"].declared.verdict != "consistent"
