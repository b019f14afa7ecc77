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
    runs = [tapesim.run("eratosthenes", 2**k) for k in range(12, 17)]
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
        ("n", "consistent", CANNOT_TELL),
        ("sqrt(n)", "consistent", "contradicted"),
        ("n * lg(n) * lg(lg(n))", CANNOT_TELL, "consistent"),
        ("n * lg(n)^2", CANNOT_TELL, "consistent"),
        ("n^1.5", "contradicted", "consistent"),
    ],
)
def test_a_bound_fails_only_on_its_own_side(law, upper, lower):
    facts = evidence(a=law)
    assert verdict(at_most("", "", "n * lg(n)", steps("a")), facts) == upper
    assert verdict(at_least("", "", "n * lg(n)", steps("a")), facts) == lower


def test_a_missing_logarithm_shows_once_it_has_doubled():
    facts = evidence((8, 12, 16, 20), a="n * lg(n)^2")
    assert verdict(at_most("", "", "n * lg(n)", steps("a")), facts) == "contradicted"


@pytest.mark.parametrize(
    ("weaker", "expected"), [("n * lg(lg(n))", CANNOT_TELL), ("n^2", "consistent")]
)
def test_a_gain_of_log_log_cannot_be_told(weaker, expected):
    claim = at_most("", "", "n", steps("a"), rather_than=weaker)
    assert verdict(claim, evidence(a="n")) == expected


def test_m_is_the_measured_cost_and_is_never_extrapolated():
    facts = evidence(multiply="n^2", a="3 * n^2", b="n^3", cheap="n^3 / 2^30")
    assert facts.multiplication_cost(3000) == pytest.approx(3000**2)
    assert facts.multiplication_cost(2**20 + 1) is facts.multiplication_cost(1023) is None
    measurement, found = at_most("", "", "M(4 * n)", steps("a")).test(facts)
    assert measurement == "ratio 0.188 at n = 2^14 and 0.188 at 2^18, like lg(n)^0.00"
    assert found == "consistent"
    assert verdict(at_most("", "", "M(n)", steps("b")), facts) == "contradicted"
    assert verdict(at_most("", "", "M(n)", steps("cheap")), facts) == CANNOT_TELL


def test_stopped_runs_are_no_evidence():
    runs = [record("a", 2**k, 4**k, outcome="step-limit") for k in range(10, 20)]
    facts = Evidence(runs={"a": runs}, reach=10)
    assert verdict(at_most("", "", "n", steps("a")), facts) == CANNOT_TELL
    assert cheaper("a", "a")(facts).verdict == CANNOT_TELL


def test_to_be_behind_at_small_sizes_refutes_nothing():
    facts = evidence(a="n^2", b="1e9 * n")
    assert cheaper("a", "b")(facts).verdict == "consistent"
    assert cheaper("b", "a")(facts).verdict == CANNOT_TELL
