"""The cost models, against the machines that they describe."""

import json

import pytest
from bench import command

import tapesim
from tapesim_algorithms.papers.claims import CLAIMS
from tapesim_algorithms.papers.costs import BILLS, predicted
from tools import calibrate

for_each_model = pytest.mark.parametrize("model", CLAIMS.cost_models, ids=lambda model: model.label)


@pytest.fixture(scope="module")
def stored():
    return calibrate.stored_runs()


@for_each_model
def test_a_model_matches_the_three_largest_runs_which_it_was_not_calibrated_on(model, stored):
    largest = {run.size: run.steps for run in stored[model.label][-3:]}
    assert model.unseen == largest, "python -m tools.calibrate"
    assert model.error < 0.05


def test_the_largest_runs_have_no_say_in_the_rates(stored):
    rates = calibrate.rates_from(stored)
    assert (
        calibrate.rates_from({k: [*runs[:-3], *[None] * 3] for k, runs in stored.items()}) == rates
    )
    assert list(BILLS) == [model.label for model in CLAIMS.cost_models]


@pytest.mark.parametrize(
    ("name", "size"),
    [
        *(("schoolbook", 5000), ("karatsuba", 3000), ("schonhage-strassen", 50_000)),
        *(("eratosthenes", 100_000), ("schonhage", 300_000), ("gap-sieve", 5_000_000)),
        *(("atkin-merge", 500_000), ("atkin-filtered", 500_000), ("atkin-poly", 100_000)),
    ],
)
def test_todays_machine_keeps_to_its_model_between_the_powers_of_two(name, size):
    assert predicted(name, size) == pytest.approx(tapesim.run(name, size=size).steps, rel=0.05)


@for_each_model
def test_every_size_has_a_prediction_and_larger_ones_cost_more(model):
    steps = [model.steps(size) for size in (1, 999, 10**6, 3**100, 2**1024 - 1)]
    assert 0 < steps[0] < steps[1] < steps[2] < steps[3] < steps[4]


def test_the_command_labels_its_predictions():
    out = command("predict", "sieves", "--sizes", "100, 2^1024").out
    assert out.startswith("Predicted steps (not measured)")
    assert "which it was not calibrated on. Below n = " in out
    words = "schonhage", "gap-sieve", "--option", "wheel=30", "--sizes", "2^64", "--format", "json"
    rows = json.loads(command("predict", *words).out)
    assert [(row["algorithm"], row["predicted_steps"]) for row in rows] == [
        (label, predicted(label, 2**64)) for label in ("schonhage (wheel=30)", "gap-sieve")
    ]


def test_an_option_may_be_given_its_default():
    default = tapesim.run("schonhage", 10).options["wheel"]
    given = tapesim.predict("schonhage", sizes=2**30, options={"wheel": default})
    assert list(given) == list(tapesim.predict("schonhage", sizes=2**30))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["merge-sort"], "merge-sort has no cost model"),
        (["schonhage", "--option", "wheel=6"], "schonhage with wheel=6 has no cost model"),
        (["gap-sieve", "--option", "wheel=30"], "none of these has a cost model with wheel=30"),
        (["karatsuba", "--sizes", "2^1025"], "sizes from 1 to 2^1024"),
    ],
)
def test_what_cannot_be_predicted_is_refused(words, message):
    status, _, err = command("predict", *words)
    assert (status, message in err) == (2, True)
