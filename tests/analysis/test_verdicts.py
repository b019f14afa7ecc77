"""How a verdict follows from counts whose law is known."""

import pytest
from bench import curve, record

import tapesim
from tapesim.analysis.claims.claim import CANNOT_TELL, Claim, cheaper, for_every_n
from tapesim.analysis.claims.evidence import Evidence
from tapesim.analysis.claims.findings import judge
from tapesim.analysis.claims.growth import at_least, at_most, steps
from tapesim.notation.formula import Formula


def evidence(exponents=range(10, 21), **laws):
    runs = {name: curve(name, Formula(law), exponents) for name, law in laws.items()}
    return Evidence(runs=runs, reach=10)


def verdict(claim, facts):
    return claim.test(facts).verdict


def test_a_false_claim_about_a_real_machine_is_contradicted():
    runs = [tapesim.run("eratosthenes", 2**k) for k in range(10, 18)]
    claims = [
        at_most("", "It takes {}", "n", steps("sieve")),
        at_most("", "It takes {}", "n^1.5", steps("sieve")),
        at_least("", "It takes {}", "n^2", steps("sieve")),
        Claim("", "n^2 + n + 5 is odd and prime", for_every_n(lambda n: "25" if n == 4 else None)),
    ]
    findings = judge(Evidence(runs={"sieve": runs}, reach=10), {"A paper": claims})
    assert [each.verdict for each in findings] == [
        *("contradicted", "consistent", "contradicted", "contradicted")
    ]
    assert findings[0].claim == "It takes O(n)"


@pytest.mark.parametrize(
    ("law", "upper", "lower"),
    [
        ("7 * n * lg(n)", "consistent", "consistent"),
        ("n", "consistent", "contradicted"),
        ("sqrt(n)", "consistent", "contradicted"),
        ("n * lg(n)^2", "contradicted", "consistent"),
        ("n^1.5", "contradicted", "consistent"),
    ],
)
def test_a_bound_fails_only_on_its_own_side(law, upper, lower):
    facts = evidence(a=law)
    assert verdict(at_most("", "", "n * lg(n)", steps("a")), facts) == upper
    assert verdict(at_least("", "", "n * lg(n)", steps("a")), facts) == lower


def test_a_gain_of_log_log_cannot_be_told():
    claim = at_most("", "", "n", steps("a"), rather_than="n * lg(lg(n))")
    assert verdict(claim, evidence(a="n")) == CANNOT_TELL
    assert verdict(claim, evidence(a="n * lg(n)")) == "contradicted"
    assert verdict(claim, evidence(a="sqrt(n)")) == "consistent"


def test_a_machine_cheaper_than_m_can_still_outgrow_it():
    facts = evidence(a="n^1.5 / lg(n) / 1000")
    assert verdict(at_most("", "", "M(n)", steps("a")), facts) == "contradicted"


def test_errors_slips_and_other_models_are_kept_apart_and_summarised():
    false, true = (at_most(place, "It takes {}", place, steps("a")) for place in ("n", "n^2"))
    claims = [
        true.fails_as("slip", "Never shown.").with_remark("A remark."),
        false.fails_as("slip", "A small repair."),
        true.but_on_tapes(false.test, "Tapes differ."),
        true.but_on_tapes(true.test, "Never shown."),
        false.fails_as("error", "A large repair."),
    ]
    findings = tapesim.Findings(judge(evidence(a="n^2"), {"Paper": claims}))
    assert [(each.verdict, each.kind, each.note) for each in findings] == [
        ("consistent", None, "A remark."),
        ("contradicted", "slip", "A small repair."),
        ("consistent", "another model", "Tapes differ."),
        ("consistent", None, ""),
        ("contradicted", "error", "A large repair."),
    ]
    summary = findings.render().partition("\nsource")[0]
    assert (
        summary.index("A large repair.") < summary.index("Tapes differ.") < summary.index("Slips")
    )


def test_stopped_runs_are_no_evidence():
    runs = [record("a", 2**k, 4**k, outcome="step-limit") for k in range(10, 20)]
    facts = Evidence(runs={"a": runs}, reach=10)
    assert verdict(at_most("", "", "n", steps("a")), facts) == CANNOT_TELL
    assert cheaper("a", "a")(facts).verdict == CANNOT_TELL


def test_to_be_behind_at_small_sizes_refutes_nothing():
    facts = evidence(a="n^2", b="1e9 * n")
    assert cheaper("a", "b")(facts).verdict == "consistent"
    assert cheaper("b", "a")(facts).verdict == CANNOT_TELL
