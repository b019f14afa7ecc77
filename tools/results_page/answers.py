"""The questions that docs/results.md and the README answer, worked out from the records."""

import math
from types import SimpleNamespace

from tapesim.analysis.models import model_of, standings
from tapesim.analysis.observations import observe
from tapesim.analysis.series import comparisons
from tapesim.analysis.verdicts import rule
from tapesim.notation.digits import size_label
from tapesim.report.overview import shown_sizes
from tapesim.report.table import Table
from tools.results_page.plan import RIVALS, WHEEL

WITH_WHEEL = f" ({'='.join(WHEEL)})"


def gain_over_schonhage(sieves):
    """Schönhage's steps over the filtered sieve's, without and with a wheel."""
    labels = "atkin-filtered", "schonhage", "schonhage" + WITH_WHEEL
    if not all(label in sieves.series for label in labels):
        return None
    filtered, plain, alike = (sieves.series[label].steps for label in labels)
    size = max(filtered.keys() & plain.keys() & alike.keys())
    return SimpleNamespace(
        size=size, plain=plain[size] / filtered[size], alike=alike[size] / filtered[size]
    )


def late_start(family, label, phase):
    """The first size at which a machine enters a phase, unless that is the first size run."""
    runs = family.series[label].halted if label in family.series else []
    first = next((run for run in runs if run.phases.get(phase)), None)
    return first.size if first and first is not runs[0] else None


def duel(sieves, suffix=""):
    """Eratosthenes against Schönhage, or None unless both were run."""
    pair = [sieves.series.get(name + suffix) for name in RIVALS]
    if not all(pair):
        return None
    plain, merged = (series.steps for series in pair)
    ratios = {size: plain[size] / merged[size] for size in plain if size in merged}
    crossings = sieves.where(lambda series: series in pair).analysis.crossovers
    ahead = ratios[max(ratios)] > 1
    overtakings = [
        each for each in crossings if each.winner == pair[1].label and each.measured == ahead
    ]
    crossing = overtakings[-1] if overtakings else None
    best = min(ratios, key=ratios.get)
    return SimpleNamespace(
        ratios=ratios,
        ahead=ahead,
        largest=max(ratios),
        best=best,
        greatest_lead=1 / ratios[best],
        crossing=crossing,
        exponent=math.log2(crossing.size) if crossing else None,
    )


def other_model(family, name):
    """Each machine's count in the family's other cost model, at the size of the family's table."""
    model = model_of(name)
    runs = [run for run in family.defaults().runs if run.size == family.ranking.size]
    if model.largest:
        runs = [run for run in runs if run.algorithm in model.algorithms]
    return {each.algorithm: each.count for each in standings(model, runs)}


def operand_bits(factorials):
    """The operands' bits over n lg n, for the bounds in M, and the verdict on M(n lg n)."""
    fast = factorials.where(lambda series: "M(" in (series.latest.bound or ""))
    if not fast.ranking:
        return None
    sizes = shown_sizes(fast.ranking.shared_sizes)
    rows = []
    for series in fast.ranking.ranked:
        seen = observe(series.halted)
        if seen.products:
            ratios = [seen.products.volume[n] / (n * math.log2(n)) for n in sizes]
            rows.append([series.label, *ratios, rule(seen, "M(n * lg(n))").verdict])
    columns = ["operands' bits / (n lg n)", *map(size_label, sizes), "against M(n lg n)"]
    return Table("", columns, rows) if rows else None


def factorial_costs(factorials, sieves):
    """P(n) against the multiplications, in the cheapest factorial that uses a prime table."""
    users = [run for run in factorials.runs if "prime table" in run.phases]
    if not users:
        return None
    run = max(users, key=lambda run: (run.size, -run.steps))
    tables = {label: series.steps.get(run.size) for label, series in sieves.series.items()}
    tables = {label: steps for label, steps in tables.items() if steps}
    dearest = max(tables, key=tables.get, default=None)
    return SimpleNamespace(
        run=run,
        primes=run.phases["prime table"],
        multiplying=run.tally_steps.get("multiplications", 0),
        dearest=dearest,
        dearest_steps=tables.get(dearest),
    )


def spreads(runs):
    """The relative standard deviation of each machine at a size that ran with several seeds."""
    return [
        SimpleNamespace(label=series.label, size=size, seeds=len(sample), share=series.spread(size))
        for comparison in comparisons(runs)
        for series in comparison.series
        for size, sample in series.samples.items()
        if len(sample) > 1
    ]
