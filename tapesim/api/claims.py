"""The papers' claims, put to the test."""

import math
import time
from collections.abc import Sequence

import attrs

from tapesim.analysis.claims.evidence import Evidence, Specimen
from tapesim.analysis.claims.findings import Finding, installed_claims, judge
from tapesim.api.sweeps import compare
from tapesim.notation.numbers import Number, parse_seconds
from tapesim.registry.catalogue import find
from tapesim.report.claims import Findings
from tapesim.runs.record import Record
from tapesim.sweeps.results_file import FilePath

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
    findings: list[Finding] = []
    for claim_set in installed_claims():
        runs = _measure(claim_set.specimens, full, results, deadline, jobs)
        evidence = Evidence(runs=runs, reach=_FULL_REACH if full else _QUICK_REACH)
        findings += judge(evidence, claim_set.papers)
    return Findings(findings)


def _measure(
    specimens: Sequence[Specimen],
    full: bool,
    results: FilePath | None,
    deadline: float,
    jobs: Number | None,
) -> dict[str, list[Record]]:
    runs: dict[str, list[Record]] = {}
    for option in dict.fromkeys(specimen.option for specimen in specimens):
        group = [specimen for specimen in specimens if specimen.option == option]
        records = compare(
            *(attrs.evolve(find(each.algorithm), sizes=each.sizes(full)) for each in group),
            options=dict([option] if option else []),
            results=results,
            budget=max(deadline - time.monotonic(), _MOMENT),
            jobs=jobs,
        )
        runs |= {each.label: list(records.only(find(each.algorithm).name)) for each in group}
    return runs
