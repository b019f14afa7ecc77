"""The papers' claims, put to the test."""

import math
import time

import attrs

from tapesim.api.sweeps import compare
from tapesim.report.claims import Findings
from tapesim.study.catalogue import find
from tapesim.study.claims.evidence import SUBJECTS, Evidence
from tapesim.study.claims.papers import judge
from tapesim.study.numbers import Number, parse_seconds
from tapesim.study.record import Record
from tapesim.study.results_file import FilePath

_QUICK_REACH, _FULL_REACH = 18, 21
# Once the budget is spent, a sweep still reads what the results file has.
_MOMENT = 1e-9


def claims(
    *,
    full: bool = False,
    results: FilePath | None = None,
    budget: float | str | None = None,
    jobs: Number | None = None,
) -> Findings:
    """Measure each bound, count and identity that the papers claim, and give a verdict on it.

    `full` goes to larger sizes. The machines are run as `compare` runs them.
    """
    deadline = time.monotonic() + (math.inf if budget is None else parse_seconds(budget))
    runs: dict[str, list[Record]] = {}
    for option in dict.fromkeys(subject.option for subject in SUBJECTS):
        subjects = [subject for subject in SUBJECTS if subject.option == option]
        records = compare(
            *(attrs.evolve(find(each.algorithm), sizes=each.sizes(full)) for each in subjects),
            options=dict([option] if option else []),
            results=results,
            budget=max(deadline - time.monotonic(), _MOMENT),
            jobs=jobs,
        )
        runs |= {each.label: list(records.only(each.algorithm)) for each in subjects}
    return Findings(judge(Evidence(runs=runs, reach=_FULL_REACH if full else _QUICK_REACH)))
