"""A user's package adds claims and cost models as the bundled one does."""

import subprocess
import sys

import pytest

import tapesim
from tapesim.analysis.claims.findings import installed_claims
from tapesim.analysis.models import installed_models

ENTRY_POINTS = """
[tapesim.claims]
mine = my_papers:CLAIMS
[tapesim.models]
mine = my_papers:MODEL
missing = my_papers:MISSING
mistaken = my_papers:CLAIMS
"""
MODULE = """
from tapesim.analysis.claims import Claim, ClaimSet, exactly
from tapesim.analysis.models import Model

CLAIMS = ClaimSet(papers={"Mine": [Claim("§1", "2 + 2 = 5", lambda _: exactly(False, "it is 4"))]})
MODEL = Model(
    family="sorting", unit="items", count=lambda r: r.size, algorithms=("merge-sort",), sizes="4"
)
"""


@pytest.fixture
def package(tmp_path, monkeypatch):
    (tmp_path / "mine-1.dist-info").mkdir()
    (tmp_path / "mine-1.dist-info/METADATA").write_text("Name: mine\nVersion: 1\n")
    (tmp_path / "mine-1.dist-info/entry_points.txt").write_text(ENTRY_POINTS)
    (tmp_path / "my_papers.py").write_text(MODULE, "utf-8")
    monkeypatch.syspath_prepend(tmp_path)


def test_its_claims_follow_the_bundled_ones(package, monkeypatch):
    bundled, mine = installed_claims()
    assert "Borwein" in bundled.papers
    monkeypatch.setattr("tapesim.api.claims.installed_claims", lambda: [mine])
    assert [(each.paper, each.verdict) for each in tapesim.claims()] == [("Mine", "contradicted")]


def test_its_models_join_and_broken_ones_are_left_out(package):
    with pytest.warns(tapesim.TapesimWarning, match="is left out") as caught:
        assert {"sieves", "sorting"} <= set(installed_models())
    assert len(caught) == 2
    with pytest.warns(tapesim.TapesimWarning):
        assert [each.count for each in tapesim.models("sorting", jobs=1)] == [4]


def test_the_catalogue_does_not_load_the_papers():
    loaded = "any(name.startswith('tapesim_algorithms.papers.') for name in sys.modules)"
    program = f"import sys, tapesim; tapesim.catalogue(); sys.exit({loaded})"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
