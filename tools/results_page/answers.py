"""The questions that docs/results.md and the README answer, worked out from the records."""

import math
from types import SimpleNamespace

import tapesim
from tapesim.analysis.models import model_of, standings
from tapesim.analysis.observations import observe
from tapesim.analysis.series import comparisons
from tapesim.analysis.verdicts import rule
from tapesim.notation.digits import size_label
from tapesim.report.comparison import size_cell
from tapesim.report.models import fullest, side_by_side
from tapesim.report.table import Table, percent
from tools.results_page.family import is_variant, sparse
from tools.results_page.plan import RIVALS, RULERS, WHEEL

LARGEST_TWIN = 2**20
WITH_WHEEL, WITH_RULERS = (f" ({'='.join(option)})" for option in (WHEEL, RULERS))


def _is_tuned(series):
    return series.label.endswith((WITH_WHEEL, WITH_RULERS))


def headline(sieves):
    """The sieves as printed, and the two that lack a wheel again as they are tuned."""
    return sieves.where(lambda series: not is_variant(series) or _is_tuned(series))


def like_for_like(sieves):
    """The sieves that skip the multiples of small primes."""
    labels = "atkin-filtered", "gap-sieve"
    return sieves.where(lambda series: series.label in labels or _is_tuned(series))


def option_costs(sieves):
    """Each variant against its machine as printed, at the largest size that both ran."""
    rows = []
    for series in filter(is_variant, sieves.series.values()):
        base = sieves.series.get(series.latest.algorithm)
        if base and (shared := series.steps.keys() & base.steps.keys()):
            size = max(shared)
            steps, usual = series.steps[size], base.steps[size]
            rows.append([series.label, size_cell(size), steps, usual, steps / usual])
    rows.sort(key=lambda row: (row[0].split()[0], -row[-1]))
    return Table("", ["machine", "n", "steps", "without the option", "ratio"], rows)


def gain_over_schonhage(sieves):
    """Schönhage's steps over the filtered sieve's, without and with a wheel."""
    labels = "atkin-filtered", "schonhage", "schonhage" + WITH_WHEEL
    if not all(label in sieves.series for label in labels):
        return None
    filtered, printed, alike = (sieves.series[label].steps for label in labels)
    size = max(filtered.keys() & printed.keys() & alike.keys())
    return SimpleNamespace(
        size=size, printed=printed[size] / filtered[size], alike=alike[size] / filtered[size]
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
    """The two rankings, at the largest size that all reached and that the twins count quickly."""
    model = model_of(name)
    runs = family.runs
    if model.largest:
        runs = [run for run in runs if run.algorithm in model.algorithms]
    size = min(family.ranking.size, LARGEST_TWIN if model.largest else math.inf)
    rankings = tapesim.Rankings(
        name, model.unit, standings(model, [run for run in runs if run.size == size])
    )
    field = fullest(rankings)
    return SimpleNamespace(
        table=side_by_side(rankings),
        on_tape=field[0],
        elsewhere=min(field, key=lambda each: each.count),
        moved=sum(each.steps_rank != each.count_rank for each in field),
        count=len(field),
    )


def operand_bits(factorials):
    """V / (n lg n) for the factorials whose bounds are in M, and the verdict on M(n lg n)."""
    fast = factorials.where(lambda series: "M(" in (series.latest.bound or ""))
    if not fast.ranking:
        return None
    sizes = sparse(fast.ranking.shared_sizes)[-6:]
    rows = []
    for series in fast.ranking.ranked:
        seen = observe(series.halted)
        if seen.products:
            ratios = [seen.products.volume[n] / (n * math.log2(n)) for n in sizes]
            rows.append([series.label, *ratios, rule(seen, "M(n * lg(n))").verdict])
    columns = ["V / (n lg n)", *map(size_label, sizes), "against M(n lg n)"]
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
    """The machines and sizes that ran with several seeds."""
    rows = []
    for comparison in comparisons(runs):
        for series in comparison.series:
            for size, sample in series.samples.items():
                if len(sample) > 1:
                    counts = [run.steps for run in sample]
                    figures = [series.steps[size], percent(series.spread(size)), min(counts)]
                    rows.append([series.label, size_cell(size), len(sample), *figures, max(counts)])
    columns = ["algorithm", "n", "seeds", "mean", "standard deviation", "least", "most"]
    return Table("", columns, rows)
