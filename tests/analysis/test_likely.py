"""The likely law, its forecasts, and the sizes that are chosen for it."""

import json
import math
from pathlib import Path

import attrs
import pytest
from bench import command, curve, record

import tapesim
from tapesim import InputError, Results
from tapesim.analysis.ram_prices import product_price
from tapesim.notation.formula import Formula
from tapesim.sweeps.ladder import next_size

SIEVE = f"{Path(__file__).parents[2]}/examples/sieve.py:sieve"


def runs_of(*laws, sizes=tuple(2**k for k in range(4, 17)), name="f"):
    """A line for each law."""
    runs = []
    for n in sizes:
        parts = {f"f.py:{k} add": round(Formula(law)(n)) for k, law in enumerate(laws, 1)}
        runs.append(record(name, n, sum(parts.values()), parts=parts))
    return runs


@pytest.mark.parametrize(
    "law",
    ["1", "lg(n)^2", "sqrt(n) * lg(n)", "n", "n^1.5 / lg(n)", "n^1.585", "n^2 * lg(n)^2", "n^5"],
)
def test_a_law_is_named_with_or_without_parts(law):
    runs = runs_of(f"900 * {law}")
    for records in (runs, [attrs.evolve(run, parts={}) for run in runs]):
        fit = Results(records).fit()["f"]
        assert (fit.likely, fit.provisional) == (law, False)


@pytest.mark.parametrize("law", ["2^n", "1.618^n", "2^n * n", "3^n"])
def test_an_exponential_is_named(law):
    fits = Results(runs_of(f"70 * {law}", "500 * n", sizes=range(6, 25, 2))).fit()
    assert (fits["f"].likely, fits["f"].best.bound) == (law, law)
    assert fits["f"].forecast(30) == pytest.approx(70 * Formula(law)(30), rel=0.01)


def test_close_sizes_at_the_end_do_not_set_the_law():
    """Rounds and lengths go up in stairs, and on one stair the steps are linear."""
    sizes = [2**k for k in range(10, 27)] + [2**20 * k for k in (80, 88, 92, 96)]
    runs = [record("f", n, n * (n.bit_length() // 2 * 2) ** 2) for n in sizes]
    assert Results(runs).fit()["f"].likely == "n * lg(n)^2"


def test_no_table_is_shown_without_rows():
    text = Results([record("f", n, math.factorial(n) ** 2) for n in range(4, 9)]).fit().render()
    assert "no likely law" in text
    assert "A verdict on a bound takes" in text
    assert "constants over" not in text


def test_a_small_line_that_will_take_over_sets_the_law_and_the_forecast():
    fits = Results(runs_of("5000 * n * lg(n)", "n^2 / 16")).fit("n * lg(n)")
    fit = fits["f"]
    assert (fit.likely, fit.line, fit.takes_over) == ("n^2", "f.py:2", 2**21)
    assert next(law.verdict for law in fit.laws if law.role == "given") == "steps grow faster"
    assert fit.forecast(2**24) == pytest.approx(5000 * 24 * 2**24 + 2**44, rel=0.02)
    assert fits.render().splitlines()[0] == (
        "f: the steps likely grow like n², set by f.py:2, which should take over near n = 2^21."
    )
    data = json.loads(fits.render("json"))["fits"][0]
    assert (data["likely"], data["forecasts"][-1]["size"]) == ("n^2", 2**20)
    with pytest.raises(InputError, match="a forecast is for sizes from"):
        fit.forecast(8)


def test_a_forecast_is_tested_on_runs_that_it_has_not_seen():
    *runs, last = runs_of("100 * n")
    assert Results([*runs, last]).fit()["f"].forecasts[-1].error == pytest.approx(0, abs=0.01)
    bent = attrs.evolve(last, steps=last.steps * 5 // 4, parts={"f.py:1 add": last.steps * 5 // 4})
    assert Results([*runs, bent]).fit()["f"].forecasts[-1].error == pytest.approx(-0.2, abs=0.01)


def test_a_crossover_is_forecast_by_parts():
    records = [*runs_of("900 * n", "n^2 / 256", name="a"), *runs_of("9000 * n", name="b")]
    (crossover,) = Results(records).fit().crossovers
    assert (crossover.winner, crossover.measured, crossover.along) == ("b", False, ("n", "n^2"))
    assert crossover.size == pytest.approx(8100 * 256, rel=0.05)


def test_short_ranges_are_provisional_and_wild_counts_have_no_law():
    short = Results(runs_of("9 * n^3", sizes=[4, 8, 16, 32, 64])).fit()
    assert "like n³, set by f.py:1" in short.render()
    assert "(provisional: the runs end at n = 2^6)." in short.render()
    assert Results(runs_of("n", sizes=[64, 128])).fit()["f"].likely is None
    wild = Results(curve("f", lambda n: n * 9 ** (n.bit_length() % 3))).fit()
    assert (wild["f"].likely, wild["f"].forecast(2**30)) == (None, None)


def test_with_no_options_the_readmes_sieve_gets_its_law():
    fit = json.loads(command("fit", SIEVE, "-j", 1, "--format", "json").out)["fits"][0]
    assert fit["likely"] == fit["laws"][0]["bound"] == "n^1.5 / lg(n)"
    assert fit["line"].startswith("sieve.py:")
    assert not [law for law in fit["laws"][1:] if law["verdict"] == "consistent"]


def sorts(xs: list[int]):
    return sorted(xs)


def fibonacci(n):
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)


def test_a_built_in_counts_at_the_line_that_calls_it():
    fit = tapesim.compare(sorts, sizes="2^5..2^11", jobs=1).fit()["sorts"]
    assert fit.line == f"test_likely.py:{sorts.__code__.co_firstlineno + 1}"


def test_auto_sizes_close_up_for_an_exponential_and_are_reused(tmp_path):
    sweep = {"sizes": "auto", "max_steps": 10**7, "jobs": 1, "results": tmp_path / "runs.jsonl"}
    runs = tapesim.compare(fibonacci, **sweep)
    assert runs.fit()["fibonacci"].likely == "1.618^n"
    assert list(tapesim.compare(fibonacci, **sweep).only("fibonacci"))[:5] == list(runs)[:5]


@pytest.mark.parametrize(
    ("steps", "cells", "largest"),
    [("400 * n^3", "n", 2**7), ("n", "64 * n", 2**16), ("lg(n)", "lg(n)", 2**64)],
)
def test_auto_sizes_end_at_the_budget_or_at_a_long_input(steps, cells, largest):
    counts, inputs, size = {}, {}, 4
    while size:
        counts[size], inputs[size] = Formula(steps)(size), Formula(cells)(size)
        size = next_size(counts, inputs, 10**9)
    assert list(counts) == [2**k for k in range(2, largest.bit_length())]
    assert next_size({16: math.inf}, {}, 10**9) is None


def tenth(xs: list[int]):
    return xs[9] // (len(xs) < 2048)


def test_auto_sizes_that_a_program_cannot_take_are_left_out():
    with pytest.warns(tapesim.TapesimWarning, match="is left out") as warnings:
        runs = tapesim.compare(tenth, sizes="auto", jobs=1)
    assert [run.size for run in runs] == [2**k for k in range(4, 11)]
    assert len(warnings) == 3


def product(a, b):
    return a * b


def first(xs: list[int]):
    return xs[0]


def test_both_models_multiply_by_one_method_and_read_their_input():
    (long,) = tapesim.models(product, sizes=[2**15], jobs=1)
    assert long.count == product_price(512, 512, "multiply") + 2048 < 512**2 / 2
    (plain,) = tapesim.models(product, sizes=[2**12], multiplier="schoolbook", jobs=1)
    assert plain.count == 64**2 + 256
    # `multiply` takes over 1,700 steps a bit at this length.
    assert product_price(2**18, 2**18, "multiply") < 100 * 2**24
    assert next(iter(tapesim.models(first, sizes=[500], jobs=1))).count > 500


def test_a_tiny_part_that_leans_further_neither_refutes_the_law_nor_supports_a_larger_one():
    fit = Results(runs_of("900 * n * lg(n)", "n * lg(n)^3 / 60")).fit()["f"]
    assert (fit.likely, fit.best.verdict) == ("n * lg(n)", "consistent")
    assert "n * lg(n)^3" not in [law.bound for law in fit.consistent]
