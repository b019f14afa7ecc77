import csv
import io
import json
import math
import re

import attrs
import pytest
from bench import command

import tapesim
from tapesim.analysis.claims.claim import CANNOT_TELL, UNMEASURED
from tapesim.analysis.claims.evidence import Evidence, Specimen
from tapesim.analysis.claims.findings import ClaimSet, judge
from tapesim.analysis.claims.growth import at_most, steps
from tapesim.api import claims as api
from tapesim_algorithms.papers.claims import PAPERS, SPECIMENS, lattice, products
from tapesim_algorithms.papers.claims.factorials import cancelled
from tapesim_algorithms.papers.claims.lower_bound import packed_squares

SLIPS = {
    ("§3.1", "at n = 65,536 the table is wrong at 2, 3, 5, 7"),
    ("Lemma 3.6, Corollary 3.7", "count / bound is"),
    ("Lemma 3.8", "count / bound is"),
    ("Lemma 4.2", "4-bit operands at indices 0, 2 read 15 × 15 as 226"),
    ("Lemma 4.2", "8-bit operands at indices 0, 2, 4 read 1 × 1 as 3"),
    ("Lemma 4.2", "with e = 1/2: 32 numbers up to k = 122 have no progression, and √k is 11"),
    ("§5.1", "it gives C(24, 12) = 13520780, not 2704156"),
    ("equation 10", "it gives 3! = 9, not 6"),
    ("§3", "equation 1 gives 0.12 n at n = 2^12, and 3.1e-05 n at 2^48"),
    ("equation 1", "at n = 7 and p = 2 they make 9, not 8"),
}


@pytest.fixture(scope="module")
def findings():
    """Of the claims that need no machine."""
    nothing = Evidence(runs={each.label: [] for each in SPECIMENS}, reach=16)
    return tapesim.Findings(judge(nothing, PAPERS))


def test_arithmetic_contradicts_just_the_known_slips(findings):
    wrong = [each for each in findings if each.verdict == "contradicted"]
    places = {(each.source, re.sub("(?<=bound is).*", "", each.measurement)) for each in wrong}
    assert places == SLIPS
    assert all(each.kind == "slip" and each.note for each in wrong)


def test_a_claim_without_its_runs_is_left_open(findings):
    unmeasured = [each for each in findings if each.measurement == UNMEASURED.measurement]
    assert {each.verdict for each in unmeasured} == {CANNOT_TELL}


def test_the_corrections_hold():
    assert all(cancelled(n, -2) == math.comb(n, n // 2) for n in range(24, 500, 24))
    assert packed_squares(15, (0, 1, 3, 4), 2 * 4 + 2, 4) == [225] * 4
    for n in (2**16, 2**32, 2**128):
        assert lattice.last_level_terms(n, offsets=True) == pytest.approx(n, rel=0.1)


def test_the_lattice_at_a_million():
    assert lattice.lattice_points(2**20) == 1_084_330
    assert len(lattice.values_in_classes(2**20)) == 351_313
    assert lattice.filtered_values(2**20) == 232_996


@pytest.mark.parametrize(
    ("name", "compute"),
    [
        ("naive", products.naive),
        ("boiten", products.boiten),
        ("difference", products.linear_difference),
        ("partition", lambda n: products.partition(n, products.best_partition(n))),
    ],
)
def test_plain_python_multiplies_as_often_as_the_machine(name, compute):
    for n in (7, 64, 101):
        tallies = tapesim.run(f"factorial-{name}", n).tallies
        assert compute(n) == (math.factorial(n), tallies["multiplications"])


def test_every_format_holds_every_claim(findings):
    rows = [attrs.asdict(each) for each in findings]
    assert json.loads(findings.render("json")) == rows
    assert list(csv.DictReader(io.StringIO(findings.render("csv")))) == [
        row | {"kind": row["kind"] or ""} for row in rows
    ]
    assert findings.render("markdown").count("| contradicted") == len(SLIPS)
    assert findings._repr_html_().count(">contradicted (slip)<") == len(SLIPS)
    assert max(map(len, findings.render().splitlines())) <= 110
    assert all(ord(character) < 256 for character in findings.render("latex"))


def test_the_command_runs_what_it_lacks_and_goes_further_when_full(tmp_path, monkeypatch):
    claim = at_most("§1", "It takes {} steps", "sqrt(n)", steps("eratosthenes"))
    own = ClaimSet(papers={"A paper": [claim]}, specimens=[Specimen("eratosthenes", 6, 12, 13)])
    monkeypatch.setattr(api, "installed_claims", lambda: [own])
    path = tmp_path / "runs.jsonl"

    def row(*words):
        return json.loads(command("claims", "--results", path, "--format", "json", *words).out)[0]

    assert row("--budget", "0.000001")["verdict"] == CANNOT_TELL
    quick = row("-j", 1)
    assert quick["verdict"] == "contradicted"
    assert row("--budget", "0.000001") == quick
    assert "at 2^13" in row("--full", "-j", 1)["measurement"]
    assert len(tapesim.load(path)) == 8
