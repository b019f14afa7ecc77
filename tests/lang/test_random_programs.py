"""A few of the programs that `make soak` runs."""

from collections import Counter

import pytest

from tools.soak.cases import case_of
from tools.soak.judge import judge
from tools.soak.runners import RUNNERS


@pytest.mark.parametrize(("on", "seeds"), [("tapes", range(60)), ("ir", range(60, 200))])
def test_random_programs_do_what_cpython_does(on, seeds):
    outcomes = Counter()
    for seed in seeds:
        case = case_of(seed)
        verdict = judge(case, RUNNERS[on])
        assert not verdict.failed, f"seed {seed}: {verdict.details}\n{case.source}"
        outcomes[verdict.outcome] += 1
    assert outcomes["refused"] <= 0.15 * len(seeds)
