"""A comparison at a glance: one table without gaps, and its findings in sentences."""

from collections.abc import Iterable, Sequence

import attrs

from tapesim.analysis.ranking import Ranking, commonest_size, leading_since, ranking
from tapesim.analysis.series import Comparison, Series
from tapesim.analysis.summary import Analysis
from tapesim.notation.digits import size_label
from tapesim.notation.typeset import as_text
from tapesim.registry.algorithm import Algorithm
from tapesim.report.comparison import steps_cell
from tapesim.report.notes import difference_note, input_notes, option_notes, verification_notes
from tapesim.report.table import Cell, Table, shown

_SIZES_SHOWN = 3
_NAMES_LISTED = 4
_VERDICT_PHRASES = {
    "consistent": "The runs support the declared bound{}.",
    "steps grow slower": "The steps grow more slowly than the declared bound{}.",
    "steps grow faster": "The steps grow faster than the declared bound{}.",
    "cannot tell": "These sizes cannot decide the declared bound{}.",
}


def shown_sizes(shared: Sequence[int]) -> list[int]:
    """The largest, and a few spread evenly below it."""
    stride = max(1, (len(shared) - 1) // (_SIZES_SHOWN - 1))
    return list(shared[::-stride][:_SIZES_SHOWN][::-1])


def narrowed(algorithms: Sequence[Algorithm]) -> tuple[list[Algorithm], list[Algorithm]]:
    """Those that the tables would show, each with only the sizes shown, and those left out."""
    shown, left_out = [], []
    for algorithm in algorithms:
        rivals = [each for each in algorithms if each.problem.name == algorithm.problem.name]
        size = commonest_size(size for each in rivals for size in each.sizes)
        if size in algorithm.sizes:
            others = (each.sizes for each in rivals if size in each.sizes)
            shared = sorted(set(algorithm.sizes).intersection(*others))
            shown.append(attrs.evolve(algorithm, sizes=tuple(shown_sizes(shared))))
        else:
            left_out.append(algorithm)
    return shown, left_out


def overview_table(comparison: Comparison, not_run: Iterable[Algorithm] = ()) -> Table:
    """A row for each machine, the cheapest first, at sizes that all of them finished."""
    title = f"{comparison.title}: steps on a Turing machine"
    if not (order := ranking(comparison)):
        return Table(title, [], [], ["No run finished."])
    sizes = shown_sizes(order.shared_sizes)
    bounds = [series.latest.bound and as_text(series.latest.bound) for series in order.ranked]
    rows: list[list[Cell]] = [
        [
            series.label,
            *([bound or "none declared"] if any(bounds) else []),
            *(steps_cell(series, n, series in comparison.winners(n)) for n in sizes),
            order.multiple(series),
        ]
        for series, bound in zip(order.ranked, bounds, strict=True)
    ]
    columns = ["algorithm", *(["bound"] if any(bounds) else [])]
    columns += [*(f"n = {size_label(size)}" for size in sizes), "× best"]
    notes = [f"× best: the steps at n = {size_label(order.size)}, over those of the first row."]
    if comparison.disagreement:
        columns, rows, notes = columns[:-1], [row[:-1] for row in rows], []
    if any(bounds):
        product = ", and M(x) the cost of multiplying x bits" * ("M(" in str(bounds))
        notes.append(f"A bound is the growth for large n; lg is the logarithm to base 2{product}.")
    notes += [_absence(series, order) for series in order.absent]
    notes += [
        f"{each.name} is left out: its usual sizes are from n = {size_label(each.sizes[0])} "
        f"to {size_label(each.sizes[-1])}."
        for each in not_run
        if each.problem.name == comparison.series[0].latest.problem
    ]
    notes += verification_notes(comparison)
    return Table(title, columns, rows, notes + option_notes(order.ranked) + input_notes(comparison))


def _absence(series: Series, order: Ranking) -> str:
    if stopped := series.runs.get(order.size):
        reason = f"its run at n = {size_label(order.size)} did not finish ({stopped.outcome})"
        return f"{series.label} is left out: {reason}."
    if not series.steps:
        return f"{series.label} is left out: none of its runs finished."
    last = max(series.steps)
    reach = "it ran only up to" if last < order.size else "it ran at other sizes, up to"
    cost = f"n = {size_label(last)}, where it takes {series.steps[last]:,} steps"
    return f"{series.label} is left out: {reach} {cost}."


def findings(analysis: Analysis) -> list[str]:
    """Who wins and by how much, and what the runs say of the declared bounds."""
    if not (order := ranking(analysis.comparison)):
        return ["No run finished."]
    best, *others = order.ranked
    at = f"n = {size_label(order.size)}"
    sentences = [f"{best.label} takes {best.steps[order.size]:,} steps at {at}."]
    if pair := analysis.comparison.disagreement:
        sentences = [difference_note(pair)]
    elif len(analysis.comparison.contests) > 1:
        sentences += (
            [f"{others[-1].label} takes {others[-1].steps[order.size]:,}."] if others else []
        )
    elif others and best.steps[order.size]:
        since = leading_since(analysis.comparison, best, order.size)
        span = f"from n = {size_label(since)} to {size_label(order.size)}"
        lead = f"{best.label} takes the fewest steps {span if since < order.size else f'at {at}'}."
        behind = (
            f"At {at}, {others[0].label} takes {shown(order.multiple(others[0]))} times as many"
        )
        if len(others) > 1:
            behind += (
                f", and the dearest, {others[-1].label}, {shown(order.multiple(others[-1]))} times"
            )
        sentences = [lead, f"{behind}."]
    laws = {fit.label: fit.declared for fit in analysis.fits}
    alone = len(analysis.comparison.series) == 1
    for verdict, phrase in _VERDICT_PHRASES.items():
        if labels := [label for label, law in laws.items() if law and law.verdict == verdict]:
            few = len(labels) <= _NAMES_LISTED or verdict == "steps grow faster"
            names = listed(labels) if few else f"{len(labels)} of the {len(laws)} machines"
            sentences.append(phrase.format("" if alone else f" of {names}"))
    return sentences


def listed(items: Sequence[str]) -> str:
    *rest, last = items
    return f"{', '.join(rest)} and {last}" if rest else last
