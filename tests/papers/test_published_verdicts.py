"""The verdicts on the committed runs, docs/results.jsonl."""

import math

import attrs
import pytest

import tapesim
from tapesim.analysis.claims import CANNOT_TELL, UNMEASURED, Bound, Evidence, at_most, steps
from tapesim.analysis.claims.findings import judge
from tapesim.analysis.observations import Observations, observe
from tapesim.analysis.series import comparisons
from tapesim.analysis.verdicts import rule
from tapesim_algorithms.papers.claims import PAPERS, SPECIMENS
from tools.results_page.family import current_runs
from tools.stale_runs import RESULTS


@pytest.fixture(scope="module")
def stored():
    runs = [run for run in current_runs(RESULTS) if not run.seed]
    return {series.label: series for each in comparisons(runs) for series in each.series}


@pytest.fixture(scope="module")
def evidence(stored):
    runs = {label: series.halted for label, series in stored.items()}
    runs["factorial-split (multiplier=schoolbook)"] = [
        tapesim.run("factorial-split", 2**k, multiplier="schoolbook") for k in range(5, 13)
    ]
    return Evidence(runs={each.label: runs[each.label] for each in SPECIMENS}, reach=16)


def test_the_fast_factorials_take_m_of_n_lg_n_and_binary_splitting_does_not():
    names = [f"factorial-{name}" for name in ("schonhage", "vardi", "swing", "split")]
    fits = tapesim.load(RESULTS).only(*names).fit("M(n * lg(n))")
    verdicts = [next(law.verdict for law in fits[n].laws if law.role == "given") for n in names]
    assert verdicts == ["consistent"] * 3 + ["steps grow faster"]


def test_the_merges_of_atkins_sieve_outgrow_n_lg_n(stored):
    runs = stored["atkin-merge"].halted
    assert all(not rule(observe(runs[:count]), "n * lg(n)").holds for count in range(3, len(runs)))
    ruling = rule(observe(runs), "n * lg(n)")
    assert (ruling.verdict, ruling.basis.name) == ("steps grow faster", "merging")


def test_no_machine_outgrows_its_declared_bound(stored):
    """But for two that do at these sizes: see docs/results.md."""
    for label, series in stored.items():
        ruling = rule(observe(series.halted).since(4), series.latest.bound)
        is_early = label.startswith(("schonhage (wheel=", "factorial-partition"))
        assert ruling.verdict != "steps grow faster" or is_early, label


def test_eratosthenes_is_not_within_m_of_n(evidence):
    assert at_most("", "", "M(n)", steps("eratosthenes")).test(evidence).verdict == "contradicted"


def test_what_the_runs_contradict(evidence):
    findings = judge(evidence, PAPERS)
    kinds = {kind: [f.source for f in findings if f.kind == kind] for kind in ("error", "slip")}
    assert kinds["error"] == ["Theorem 6.2"]
    assert len(kinds["slip"]) == 11
    assert [f.paper for f in findings if f.kind == "another model"] == [
        *("Borwein", "Ugur and Thompson")
    ]
    # A misspelt phase would leave its row unmeasured.
    assert not [f.claim for f in findings if UNMEASURED.measurement in f.measurement]


BOUNDS = [claim for claims in PAPERS.values() for claim in claims if isinstance(claim.test, Bound)]


def rows(evidence, *sources):
    claims = [claim for claim in BOUNDS if claim.place in sources]
    return judge(evidence, {"": claims})


def test_no_row_passes_on_a_count_that_makes_it_false(evidence):
    """The runs are multiplied by enough logarithms, or for a lower bound divided by them."""
    assert len(BOUNDS) >= 60
    for claim in BOUNDS:
        room = max(0, -claim.test.rule(evidence)[0].basis.excess.trend)
        power = (1 + round(room)) * (1 if claim.test.upper else -1)
        false = scaled(claim.test.measure(evidence), power)
        test = attrs.evolve(claim.test, measure=lambda _, false=false: false)
        assert test(evidence).verdict != "consistent", claim.statement


def scaled(seen, power):
    if isinstance(seen, Observations):
        phases = {name: scaled(counts, power) for name, counts in seen.phases.items()}
        products = seen.products and attrs.evolve(
            seen.products, volume=scaled(seen.products.volume, power)
        )
        return Observations(scaled(seen.total, power), phases, products)
    return {n: count * math.log2(n) ** power for n, count in seen.items()}


def test_the_two_main_theorems_rest_on_a_cost_model_whose_control_fails(evidence):
    for row in rows(evidence, "Theorem 3.4", "Theorem 3.9", "Lemma 3.2"):
        assert (row.verdict, row.rests_on) == ("consistent", "cost model")
        assert " fails, with " in row.measurement


def test_the_filters_rows_fail_with_the_unfiltered_merge(evidence):
    runs = {**evidence.runs, "atkin-filtered": evidence.runs["atkin-merge"]}
    swapped = rows(attrs.evolve(evidence, runs=runs), "Theorem 3.4", "Lemma 3.2")
    assert [row.verdict == "consistent" for row in swapped] == [False, False]


def test_a_flat_ratio_and_a_lower_bound_that_is_left_behind_are_consistent(evidence):
    def cut(label, largest):
        return [run for run in evidence.runs[label] if run.size <= largest]

    runs = {"schoolbook": cut("schoolbook", 2**17), "multiply": cut("multiply", 2**20)}
    quick = attrs.evolve(evidence, runs={**evidence.runs, **runs})
    for start in ("Long multiplication", "Multiplying takes", "A prime table by Fermat"):
        (claim,) = (claim for claim in BOUNDS if claim.statement.startswith(start))
        assert claim.test(quick).verdict == "consistent", start


@pytest.mark.parametrize("label", ["f2-multiply", "schonhage-strassen", "factorial-partition"])
def test_runs_below_a_cutoff_contradict_nothing(evidence, label):
    claims = [c for c in BOUNDS if c.test.cutoff]
    for count in range(3, len(evidence.runs[label])):
        short = attrs.evolve(evidence, runs={**evidence.runs, label: evidence.runs[label][:count]})
        assert "contradicted" not in [row.verdict for row in judge(short, {"": claims})]


def test_runs_that_were_cut_short_contradict_nothing(evidence):
    *done, last = evidence.runs["binomial-kummer"]
    runs = {**evidence.runs, "binomial-kummer": [*done, attrs.evolve(last, outcome="time-budget")]}
    (row,) = rows(attrs.evolve(evidence, runs=runs), "Theorem 6.2")
    assert (row.verdict, row.kind) == (CANNOT_TELL, None)


def test_partitioning_is_predicted_to_win_and_rows_without_runs_are_algebra(evidence):
    found = {row.source: row for row in judge(evidence, {"": PAPERS["Ugur and Thompson"]})}
    assert found["Table 2"].measurement.endswith("predicted to lead from 2^23 on")
    assert [found[place].rests_on for place in ("Table 2", "equation 7")] == [
        "cost model",
        "algebra",
    ]
