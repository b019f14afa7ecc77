"""One problem's runs, as docs/results.md shows them."""

import functools
import sys

import attrs

from tapesim.analysis.ranking import leading_since, ranking
from tapesim.analysis.series import Comparison, comparisons
from tapesim.analysis.summary import analyse
from tapesim.report.comparison import count_tables
from tapesim.report.fits import crossover_tables, declared_table
from tapesim.report.overview import overview_table
from tapesim.sweeps.results_file import read_records
from tools.results_page.plan import varied_options

LEAST_CROSSOVER = 2**8
DISPATCHERS = "multiply", "f2-multiply"


def current_runs(path):
    """The finished runs of each variant's last machine in the file, named by their variant."""
    records = list(map(_without_defaults, read_records(path)))

    def variant(run):
        return run.algorithm, tuple(sorted(run.options.items()))

    last = {variant(record): record.machine for record in records}
    kept = {run.key: run for run in records if run.halted and run.machine == last[variant(run)]}
    if left_out := len(records) - len(kept):
        print(f"{left_out} runs are stopped, repeated or of older machines", file=sys.stderr)

    def place(run):
        """The machine as printed comes before its variants, and wheel=6 before wheel=30."""
        settings = [(name, len(value), value) for name, value in variant(run)[1]]
        return run.problem, run.algorithm, len(settings), settings, run.size

    return sorted(kept.values(), key=place)


def _without_defaults(run):
    """So that the machine as printed is `schonhage`, and a variant `schonhage (wheel=30)`."""
    varied = varied_options(run.algorithm)
    names = {name for name, _ in varied}
    kept = [item for item in run.options.items() if item in varied or item[0] not in names]
    return attrs.evolve(run, options=dict(kept))


def sparse(sizes):
    """Every other size, counted from the largest, so that a table fits on a screen."""
    return sorted(sizes)[::-2][::-1]


def is_variant(series):
    return series.label != series.latest.algorithm


class Family:
    """Some machines that solve one problem."""

    def __init__(self, comparison):
        self.name = comparison.title
        self.comparison = comparison
        self.series = {series.label: series for series in comparison.series}
        self.runs = [run for series in comparison.series for run in series.halted]
        self.ranking = ranking(comparison)

    def where(self, wanted):
        return Family(Comparison(self.name, list(filter(wanted, self.comparison.series))))

    def printed(self):
        """Without the variants."""
        return self.where(lambda series: not is_variant(series))

    def competing(self):
        """Without the machines that stop far short of the others, and would stretch a plot."""
        start = self.ranking.shared_sizes[0]
        return self.where(lambda series: max(series.steps) >= start)

    @functools.cached_property
    def analysis(self):
        return analyse(self.comparison)

    def overview(self):
        """The page says once what the command line repeats under each table."""
        table = overview_table(self.comparison)
        return attrs.evolve(table, title="", notes=[n for n in table.notes if "left out" in n])

    def steps(self):
        """As far as the leader ran. Beyond that, a row's winner would be an empty honour."""
        family = self.competing()
        last = max(family.ranking.ranked[0].steps)
        sizes = [size for size in family.comparison.sizes if size <= last]
        ends = {min(max(series.runs), last) for series in family.comparison.series}
        (comparison,) = comparisons(
            run for run in family.runs if run.size in {*sparse(sizes), *ends}
        )
        table = count_tables(comparison)[0]
        gaps = any(None in row for row in table.rows)
        return attrs.evolve(table, title="", notes=["An empty cell was not run."] * gaps)

    def bounds(self, *others):
        return declared_table(fit for family in (self, *others) for fit in family.analysis.fits)

    def verdict(self, label):
        return next(fit.declared.verdict for fit in self.analysis.fits if fit.label == label)

    def crossover_tables(self):
        """Without the smallest sizes, or a dispatcher, which only follows the best of the rest.
        The cost models say what comes after the runs."""
        kept = [
            each
            for each in self.analysis.crossovers
            if each.low >= LEAST_CROSSOVER and not {each.winner, each.loser} & set(DISPATCHERS)
            if each.measured
        ]
        return crossover_tables(attrs.evolve(self.analysis, crossovers=kept)) if kept else []

    def leading_since(self):
        return leading_since(self.comparison, self.ranking.ranked[0], self.ranking.size)

    def dispatch_loss(self, name):
        """The most that a dispatcher takes above the best machine at a size."""
        own = self.series[name].steps
        return max(own[n] / self.comparison.winners(n)[0].steps[n] for n in own) - 1

    def machines(self):
        return [f"`{label}` {series.latest.machine[:8]}" for label, series in self.series.items()]
