"""One problem's runs, as docs/results.md shows them."""

import itertools
import sys
from types import SimpleNamespace

import attrs

from tapesim.analysis.claims.evidence import Evidence
from tapesim.analysis.claims.growth import at_most, steps
from tapesim.analysis.crossovers import measured_crossovers
from tapesim.analysis.series import comparisons
from tapesim.analysis.summary import analyse
from tapesim.notation.digits import size_label
from tapesim.report.comparison import count_tables
from tapesim.report.fits import crossover_tables
from tapesim.report.table import Table, percent
from tapesim.sweeps.results_file import read_records

LEAST_CROSSOVER = 2**8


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


def evidence_of(series):
    runs = {label: each.halted for label, each in series.items()}
    return Evidence(runs={"multiply": [], **runs}, reach=0)


def sparse(sizes):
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
        self.analysis = analyse(self._round)
        measured = list(measured_crossovers(comparison))
        seen = {(each.winner, each.loser) for each in measured}
        foretold = [
            each
            for each in self.analysis.crossovers
            if not each.measured and (each.winner, each.loser) not in seen
        ]
        self.crossovers = [*measured, *foretold]

    def crossover_tables(self):
        """Without the smallest sizes, or `multiply`, which only follows the best of the rest."""
        kept = [
            each
            for each in self.crossovers
            if each.low >= LEAST_CROSSOVER and "multiply" not in (each.winner, each.loser)
        ]
        return crossover_tables(attrs.evolve(self.analysis, crossovers=kept))

    def sizes(self):
        """As far as the leader ran. Beyond that, a row's winner would be an empty honour."""
        return [size for size in self._round.sizes if size <= self.leader().last]

    def steps(self):
        sizes = self.sizes()
        ends = {min(max(series.runs), sizes[-1]) for series in self._round.series}
        shown = {*sparse(sizes), *ends}
        (comparison,) = comparisons(run for run in self.round_runs if run.size in shown)
        return count_tables(comparison)[0]

    def ranking(self):
        """The runs at the largest size that most machines reached, the cheapest first."""
        sizes = [run.size for run in self.round_runs]
        size = max(sizes, key=lambda size: (sizes.count(size), size))
        runs = [run for run in self.round_runs if run.size == size]
        return sorted(runs, key=lambda run: run.steps)

    def leader(self):
        """The machine that ends ahead of the most others, and the sizes at which it last won."""

        def ends_ahead(one, other):
            last = max(one.steps.keys() & other.steps.keys(), default=None)
            return last is not None and one.steps[last] < other.steps[last]

        field = self._round.series
        winner = max(field, key=lambda one: sum(ends_ahead(one, other) for other in field))
        won = list(
            itertools.takewhile(lambda n: winner in self._round.winners(n), reversed(winner.runs))
        )
        return SimpleNamespace(
            name=winner.label, since=min(won, default=None), last=max(winner.runs)
        )

    def dispatch_loss(self):
        """The most that `multiply` takes above the best machine at a size."""
        own = self.series["multiply"].steps
        return (
            max(own[n] / min(s.steps.get(n, own[n]) for s in self.series.values()) for n in own) - 1
        )

    def against_measured(self, multipliers, *others):
        """The bounds in M, with the steps of `multiply` for M. None if there are none."""
        everything = {
            label: series
            for family in (multipliers, self, *others)
            for label, series in family.series.items()
        }
        evidence = evidence_of(everything)
        rows = [
            [label, bound, *at_most("", "", bound, steps(label)).test(evidence)]
            for family in (self, *others)
            for label, series in family.series.items()
            if "M(" in (bound := series.latest.bound or "")
        ]
        columns = ["algorithm", "bound", "steps / bound", "verdict"]
        return Table("With the measured steps of multiply for M", columns, rows) if rows else None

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
