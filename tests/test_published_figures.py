"""Every published figure belongs to a machine as it is today."""

import re

import pytest

import tapesim
from tools import figures
from tools.stale_runs import RESULTS, stale_machines

for_each_page = pytest.mark.parametrize("page", figures.pages(), ids=lambda page: page.name)


def test_the_stored_runs_are_of_todays_machines():
    assert not stale_machines(tapesim.load(RESULTS)), "make results"


def test_the_headline_quotes_the_stored_runs():
    readme = (figures.ROOT / "README.md").read_text("utf-8")
    headline = readme.partition("<!-- headline -->")[2].partition("<!-- /headline -->")[0]
    quoted = set(re.findall(r"\d+(?:,\d{3})+", headline))
    assert quoted
    assert quoted <= {f"{run.steps:,}" for run in tapesim.load(RESULTS)}, "make results"


@for_each_page
def test_the_figures_on_a_page_are_of_todays_machines(page):
    blocks = figures.BLOCK.finditer(page.read_text("utf-8"))
    assert not list(filter(None, map(figures.why_stale, blocks))), "python -m tools.figures"


@for_each_page
def test_every_count_on_a_page_is_tied_to_its_machine(page):
    assert not figures.loose_counts(page.read_text("utf-8")), "see docs/development.md#figures"
