"""What docs/results.md says, worked out from the records."""

import math
import sys
from types import SimpleNamespace

import attrs

import tapesim
from tapesim.report.comparison import size_cell, steps_table
from tapesim.report.fits import analyse
from tapesim.report.models import fullest, side_by_side
from tapesim.report.table import Figure, Table, percent
from tapesim.study.claims.evidence import Evidence
from tapesim.study.crossovers import measured_crossovers
from tapesim.study.digits import size_label
from tapesim.study.ram.models import MODELS, standings
from tapesim.study.results_file import read_records
from tapesim.study.series import Comparison, comparisons

LARGEST_TWIN = 2**20
HEADLINE_SIZES = 4


def current_runs(path):
    """The finished runs of each algorithm's last machine in the file."""
    records = read_records(path)
    last = {record.algorithm: record.machine for record in records}
    kept = {run.key: run for run in records if run.halted and run.machine == last[run.algorithm]}
    if left_out := len(records) - len(kept):
        print(f"{left_out} runs are stopped, repeated or of older machines", file=sys.stderr)
    return sorted(kept.values(), key=lambda run: (run.problem, run.algorithm, run.size))


def _is_round(size):
    return size.bit_count() == 1


def _sparse(sizes):
    """Every other size, counted from the largest, so that a table fits on a screen."""
    return sorted(sizes)[::-2][::-1]


class Family:
    """The runs of one problem. Fits and tables use the powers of two, and crossovers all sizes."""

    def __init__(self, comparison):
        self.name = comparison.title
        self.series = {series.label: series for series in comparison.series}
        self.round_runs = [
            run for series in comparison.series for run in series.halted if _is_round(run.size)
        ]
        (self._round,) = comparisons(self.round_runs)
        analysis = analyse(self._round)
        measured = list(measured_crossovers(comparison))
        foretold = [crossover for crossover in analysis.crossovers if not crossover.measured]
        seen = {(crossover.winner, crossover.loser) for crossover in measured}
        foretold = [each for each in foretold if (each.winner, each.loser) not in seen]
        self.analysis = attrs.evolve(analysis, crossovers=[*measured, *foretold])

    def _only(self, sizes):
        (comparison,) = comparisons(run for run in self.round_runs if run.size in sizes)
        return comparison

    def steps(self):
        ends = {max(series.runs) for series in self._round.series}
        return steps_table(self._only({*_sparse(self._round.sizes), *ends}))

    def ranking(self):
        """The runs at the largest size that most machines reached, the cheapest first."""
        sizes = [run.size for run in self.round_runs]
        size = max(sizes, key=lambda size: (sizes.count(size), size))
        runs = [run for run in self.round_runs if run.size == size]
        return sorted(runs, key=lambda run: run.steps)

    def leader(self):
        """Who wins at the largest size, and the size from which it has won every time."""
        *smaller, largest = self._round.sizes
        winner, since = self._round.winners(largest)[0], largest
        for size in reversed(smaller):
            if winner not in self._round.winners(size):
                break
            since = size
        return SimpleNamespace(name=winner.label, since=since, last=winner.runs[largest])

    def constants(self, *others):
        rows = [
            [
                fit.label,
                law.bound,
                law.constant,
                percent(law.drift, signed=True),
                f"{size_label(fit.sizes[0])} to {size_label(fit.sizes[-1])}",
                law.verdict,
            ]
            for family in (self, *others)
            for fit in family.analysis.fits
            if (law := fit.declared)
        ]
        return Table(
            "", ["algorithm", "bound", "constant", "drift", "fitted over", "verdict"], rows
        )

    def machines(self):
        return [f"`{label}` {series.latest.machine[:8]}" for label, series in self.series.items()]


def headline(sieves):
    sizes = sorted({run.size for run in sieves.round_runs})
    sizes = [size for size in sizes if size.bit_length() % 4 == sizes[-1].bit_length() % 4]
    sizes = sizes[-HEADLINE_SIZES:]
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
        for crossover in sieves.analysis.crossovers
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
    model = MODELS[name]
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
    multiply = multipliers.series.get("multiply")
    evidence = Evidence(runs={"multiply": multiply.halted if multiply else []}, reach=0)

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
        if size in _sparse(runs)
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
