"""One problem's runs, as docs/results.md shows them."""

import functools
import itertools
import sys

import attrs

from tapesim.analysis.ranking import ranking
from tapesim.analysis.series import Comparison
from tapesim.analysis.summary import analyse
from tapesim.notation.digits import size_label
from tapesim.notation.typeset import as_text
from tapesim.report.comparison import size_cell
from tapesim.report.overview import shown_sizes
from tapesim.report.table import Table
from tapesim.sweeps.results_file import read_records
from tools.results_page.plan import varied_options

BOUND_COLUMNS = "bound", "constant", "verdict", "run up to"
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
        """The default machine comes before its variants, and wheel=6 before wheel=30."""
        settings = [(name, len(value), value) for name, value in variant(run)[1]]
        return run.problem, run.algorithm, len(settings), settings, run.size

    return sorted(kept.values(), key=place)


def _without_defaults(run):
    """So that the default machine is `schonhage`, and a variant `schonhage (wheel=30)`."""
    varied = varied_options(run.algorithm)
    names = {name for name, _ in varied}
    kept = [item for item in run.options.items() if item in varied or item[0] not in names]
    return attrs.evolve(run, options=dict(kept))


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

    def defaults(self):
        """Without the variants that an option makes."""
        return self.where(lambda series: series.label == series.latest.algorithm)

    def methods(self):
        """Without a dispatcher, which wins or loses by a hair against the method that it picks."""
        return self.where(lambda series: series.label not in DISPATCHERS)

    def competing(self):
        """Without the machines that stop far short of the others, and would stretch a plot."""
        start = self.ranking.shared_sizes[0]
        return self.where(lambda series: max(series.steps) >= start)

    @functools.cached_property
    def analysis(self):
        return analyse(self.comparison)

    def overview(self, summaries):
        """The steps at a few sizes, beside a few words on each machine."""
        sizes = shown_sizes(self.ranking.shared_sizes)
        rows = [
            [each.label, summaries.get(each.label), as_text(each.latest.bound)]
            + [each.steps[size] for size in sizes]
            for each in self.ranking.ranked
        ]
        columns = ["sieve", "method", "growth", *(f"n = {size_label(size)}" for size in sizes)]
        return Table("", columns, rows)

    def table(self, **other_counts):
        """The cheapest first, at the largest size that all ran. Each keyword adds a column."""
        order = self.ranking
        rows = [
            [
                each.label,
                *self.bound_cells(each.label),
                each.steps[order.size],
                order.multiple(each),
            ]
            + [counts.get(each.label) for counts in other_counts.values()]
            for each in order.ranked
        ]
        steps = f"steps at {size_label(order.size)}"
        return Table("", ["machine", *BOUND_COLUMNS, steps, "× best", *other_counts], rows)

    def bound_cells(self, label):
        law = self.law(label)
        return (
            as_text(law.bound),
            law.constant,
            law.verdict,
            size_cell(max(self.series[label].steps)),
        )

    def law(self, label):
        """Its declared bound, as the fit judges it."""
        return next(fit.declared for fit in self.analysis.fits if fit.label == label)

    def leaders(self):
        """Each machine that takes the lead, and the size at which it does."""
        rivals = self.competing().methods().comparison
        sizes = [size for size in rivals.sizes if size <= self.ranking.size]
        reigns = itertools.groupby(sizes, lambda size: rivals.winners(size)[0].label)
        return [(label, next(reign)) for label, reign in reigns]

    def dispatch_loss(self, name):
        """The most that a dispatcher takes above the best machine at a size."""
        own = self.series[name].steps
        return max(own[n] / self.comparison.winners(n)[0].steps[n] for n in own) - 1


def unranked_table(families):
    """The machines that have no rival at their sizes."""
    rows = [
        [label, *family.bound_cells(label), series.steps[max(series.steps)]]
        for family in families
        for label, series in family.series.items()
        if len(family.series) == 1 or series in family.ranking.absent
    ]
    return Table("", ["machine", *BOUND_COLUMNS, "steps there"], rows)
