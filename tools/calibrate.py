"""Fits the rates of the cost models to the stored runs, but for each machine's three largest.

    python -m tools.calibrate

It prints how far each model is from each run, and writes papers/costs/calibration.json.
"""

import itertools
import json

import click
import numpy as np
from scipy.optimize import nnls

from tapesim.analysis.series import comparisons
from tapesim_algorithms.papers.costs import BILLS, CALIBRATION
from tapesim_algorithms.papers.costs.bill import REST
from tools.results_page.family import current_runs
from tools.stale_runs import RESULTS

UNSEEN = 3
FITTED = 9
"""Smaller runs than the last so many are mostly start-up costs."""


def stored_runs():
    runs = [run for run in current_runs(RESULTS) if not run.seed]
    return {series.label: series.halted for each in comparisons(runs) for series in each.series}


def new_rates(labelled_runs, known):
    """Least squares on each phase's error, as a share of its run's steps. No rate is negative."""
    equations = []
    for label, run in labelled_runs:
        bills = BILLS[label](run.size)
        rest = run.steps - sum(run.phases.get(phase, 0) for phase in bills)
        for phase, bill in bills.items():
            units = {unit: float(count) / run.steps for unit, count in bill.units.items()}
            share = (rest if phase == REST else run.phases.get(phase, 0)) / run.steps
            priced = sum(known[unit] * units[unit] for unit in units if unit in known)
            equations.append((units, share - priced))
    if not (names := sorted({unit for units, _ in equations for unit in units} - known.keys())):
        return {}
    matrix = np.array([[units.get(name, 0) for name in names] for units, _ in equations])
    rates, _ = nnls(matrix, np.array([share for _, share in equations]))
    return {name: float(f"{rate:.4g}") for name, rate in zip(names, rates, strict=True)}


def rates_from(stored):
    """The variants of one model, which are partial calls of one function, are fitted together."""
    rates = {}
    for _, labels in itertools.groupby(BILLS, lambda each: getattr(BILLS[each], "func", each)):
        rates |= new_rates(
            [(each, run) for each in labels for run in stored[each][:-UNSEEN]], rates
        )
    return rates


@click.command(help=__doc__.partition("\n")[0])
def main():
    stored = {label: runs[-FITTED - UNSEEN :] for label, runs in stored_runs().items()}
    rates, machines = rates_from(stored), {}
    for label, bills_of in BILLS.items():
        runs = stored[label]
        unseen = [[run.size, run.steps] for run in runs[-UNSEEN:]]
        machines[label] = {"smallest": runs[0].size, "unseen": unseen}
        totals = (sum(bill.steps(rates) for bill in bills_of(run.size).values()) for run in runs)
        errors = (f"{total / run.steps - 1:+.1%}" for total, run in zip(totals, runs, strict=True))
        click.echo(f"{label}: {' '.join(errors)}")
    lines = (f"  {json.dumps(label)}: {json.dumps(each)}" for label, each in machines.items())
    text = ",\n".join(lines)
    CALIBRATION.write_text(
        f'{{"machines": {{\n{text}\n}},\n"rates": {json.dumps(rates, indent=2)}}}\n', "utf-8"
    )


if __name__ == "__main__":
    main()
