"""The questions that docs/results.md and the README answer, worked out from the records."""

import math
from types import SimpleNamespace

import tapesim
from tapesim.analysis.crossovers import measured_crossovers
from tapesim.analysis.models import model_of, standings
from tapesim.analysis.series import Comparison
from tapesim.notation.digits import size_label
from tapesim.report.comparison import size_cell
from tapesim.report.models import fullest, side_by_side
from tapesim.report.table import Figure, Table, percent
from tools.results_page.family import evidence_of, sparse

LARGEST_TWIN = 2**20
HEADLINE_SIZES = 4


def headline(sieves):
    shared = [size for size in sieves.sizes() if size <= sieves.ranking()[0].size]
    sizes = shared[::-4][:HEADLINE_SIZES][::-1]
    least = {
        size: min(run.steps for run in sieves.round_runs if run.size == size) for size in sizes
    }
    rows = []
    for run in sieves.ranking():
        series = sieves.series[run.algorithm]
        counts = [(series.steps.get(size), least[size]) for size in sizes]
        cells = [steps and Figure(steps, f"{steps:,}", steps == best) for steps, best in counts]
        rows.append([series.label, series.latest.bound, *cells])
    columns = ["steps for the primes up to n", "bound", *(f"n = {size_label(n)}" for n in sizes)]
    return Table("", columns, rows)


def duel(sieves):
    """Eratosthenes against Schönhage, or None unless both were run."""
    pair = [sieves.series.get(name) for name in ("eratosthenes", "schonhage")]
    if not all(pair):
        return None
    plain, merged = (series.steps for series in pair)
    ratios = {size: plain[size] / merged[size] for size in plain if size in merged}
    crossings = list(measured_crossovers(Comparison("", pair)))
    foretold = [
        crossover
        for crossover in sieves.crossovers
        if not crossover.measured
        and (crossover.winner, crossover.loser) == ("schonhage", "eratosthenes")
    ]
    wins = [size for size, ratio in ratios.items() if ratio < 1]
    near = [size for size in ratios if 4 * size >= max(ratios)]
    return SimpleNamespace(
        ratios=ratios,
        wins=wins,
        losses=[size for size in ratios if size not in wins],
        best=min(ratios, key=ratios.get),
        largest=max(ratios),
        crossing=crossings[-1] if crossings and ratios[max(ratios)] > 1 else None,
        exponent=math.log2(crossings[-1].size) if crossings else None,
        foretold=round(math.log2(foretold[0].size)) if foretold else None,
        table=Table(
            "",
            ["n", "eratosthenes", "schonhage", "ratio"],
            [
                [size_cell(n), plain[n], merged[n], Figure(ratios[n], f"{ratios[n]:.3f}")]
                for n in near
            ],
        ),
    )


def other_model(family, name):
    """The two rankings, at the largest size that all reached and that the twins count quickly."""
    model = model_of(name)
    runs = family.round_runs
    if model.largest:
        runs = [run for run in runs if run.algorithm in model.algorithms]
    size = min(family.ranking()[0].size, LARGEST_TWIN if model.largest else math.inf)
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


def factorial_costs(factorials, sieves, multipliers):
    """P(n) against the multiplications, in the cheapest factorial that uses a prime table."""
    users = [run for run in factorials.round_runs if "prime table" in run.phases]
    if not users:
        return None
    last = max(users, key=lambda run: (run.size, -run.steps))
    runs = {run.size: run for run in users if run.algorithm == last.algorithm}
    evidence = evidence_of(multipliers.series)

    def multiplying(run):
        return run.phases.get("products", 0) + run.phases.get("squarings", 0)

    def one_product(n):
        cost = evidence.multiplication_cost(n * math.log2(n))
        return cost and round(cost)

    rows = [
        [
            size_cell(size),
            *(run.phases["prime table"], multiplying(run), one_product(size)),
            *(percent(part / run.steps) for part in (run.phases["prime table"], multiplying(run))),
        ]
        for size, run in runs.items()
        if size in sparse(runs)
    ]
    columns = ["n", "P(n)", "products and squarings", "M(n lg n)", "share of P(n)"]
    tables = {label: series.steps.get(last.size) for label, series in sieves.series.items()}
    tables = {label: steps for label, steps in tables.items() if steps}
    dearest = max(tables, key=tables.get, default=None)
    return SimpleNamespace(
        run=last,
        primes=last.phases["prime table"],
        multiplying=multiplying(last),
        dearest=dearest,
        dearest_steps=tables.get(dearest),
        table=Table(last.algorithm, [*columns, "share of multiplying"], rows),
    )
