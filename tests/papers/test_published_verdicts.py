"""The verdicts on the committed runs, docs/results.jsonl."""

import attrs
import pytest

import tapesim
from tapesim.analysis.claims import UNMEASURED, Bound, Evidence, at_most, steps
from tapesim.analysis.claims.findings import judge
from tapesim.analysis.observations import observe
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
    """But for Schönhage's sieve with a wheel, which does at these sizes: see docs/results.md."""
    for label, series in stored.items():
        ruling = rule(observe(series.halted).since(4), series.latest.bound)
        assert ruling.verdict != "steps grow faster" or "schonhage (wheel=" in label, label


def test_eratosthenes_is_not_within_m_of_n(evidence):
    assert at_most("", "", "M(n)", steps("eratosthenes")).test(evidence).verdict == "contradicted"


def test_what_the_runs_contradict(evidence):
    findings = judge(evidence, PAPERS)
    kinds = {kind: [f.source for f in findings if f.kind == kind] for kind in ("error", "slip")}
    assert kinds["error"] == ["Theorem 6.2"]
    assert len(kinds["slip"]) == 10
    assert [f.paper for f in findings if f.kind == "another model"] == [
        *("Borwein", "Ugur and Thompson")
    ]
    # A misspelt phase would leave its row unmeasured.
    assert not [f.claim for f in findings if UNMEASURED.measurement in f.measurement]


def test_no_tight_bound_survives_the_loss_of_a_logarithm(evidence):
    """A bound counts as tight unless the count is seen to grow more slowly. For a lower bound,
    a logarithm is added."""
    bounds = [c for claims in PAPERS.values() for c in claims if isinstance(c.test, Bound)]
    tight = [c for c in bounds if c.test.rule(evidence)[0].verdict != "steps grow slower"]
    assert len(tight) >= 45
    for claim in tight:
        formula = f"({claim.test.formula}) {'/' if claim.test.upper else '*'} lg(n)"
        stronger = attrs.evolve(claim.test, formula=formula, rather_than=None)
        assert stronger(evidence).verdict != "consistent", claim.statement
