"""Fits and crossovers as tables."""

import math
from collections.abc import Iterable, Iterator

from tapesim.analysis import verdicts
from tapesim.analysis.crossovers import Crossover
from tapesim.analysis.fits import Fit, Law
from tapesim.analysis.outlook import Outlook
from tapesim.analysis.summary import Analysis
from tapesim.machine.cost import UNNAMED_PHASE
from tapesim.notation.digits import size_label
from tapesim.notation.typeset import as_text
from tapesim.report.comparison import measured_table, size_cell
from tapesim.report.notes import input_notes, verification_notes
from tapesim.report.predictions import rounded
from tapesim.report.table import Cell, Figure, Table, percent

LEGEND = (
    "Steps are about constant × bound, and error is the typical relative difference.",
    "Excess: the count named under 'of', over the bound, grows like lg n to this power; "
    "in brackets is its 98% interval.",
    "Miss: how far that count's largest sizes are from what the law predicts from the rest.",
    "Consistent means that the data support the bound, and rule out a logarithm more.",
)

_RIVALS_SHOWN = 4
_PHASE_SHOWN = 0.01


def analysis_tables(analysis: Analysis) -> list[Table]:
    return [*fit_tables(analysis), *crossover_tables(analysis)]


def fit_tables(analysis: Analysis) -> list[Table]:
    opening = [
        likely_sentence(fit.label, fit, fit.sizes[-1], fit.variable) for fit in analysis.fits
    ]
    tables = [Table("", [], [], opening)] if opening else []
    for fit in analysis.fits:
        tables += [
            _law_table(fit),
            *_phase_table(fit),
            *forecast_table(fit.label, fit, fit.variable),
        ]
    comparison = analysis.comparison
    notes = input_notes(comparison) + verification_notes(comparison) if tables else []
    return tables + ([Table("", [], [], notes)] if notes else [])


def likely_sentence(
    label: str, outlook: Outlook, largest: int, variable: str = "n", what: str = "steps"
) -> str:
    """`largest` is the largest size that was run."""
    if not outlook.likely:
        return f"{label}: no likely law; the sizes are too few, or the {what} follow no simple one."
    text = f"{label}: the {what} likely grow like {as_text(outlook.likely)}"
    text += f", or perhaps {as_text(outlook.or_faster)}" if outlook.or_faster else ""
    if outlook.line:
        text += f", set by {outlook.line}" if ":" in outlook.line else f", set by '{outlook.line}'"
        if size := outlook.takes_over:
            verb = "takes over from" if size <= largest else "should take over near"
            text += f", which {verb} {variable} = {size_label(size)}"
    short = f" (provisional: the runs end at {variable} = {size_label(largest)})"
    return text + short * outlook.provisional + "."


def forecast_table(label: str, outlook: Outlook, variable: str = "n") -> list[Table]:
    rows: list[list[Cell]] = [
        [size_cell(each.size), rounded(each.steps), _share(each.error, signed=True)]
        for each in outlook.forecasts
    ]
    columns = [variable, "predicted steps", "error on the largest run"]
    note = "The error is that of the same forecast, made from as far below the largest run."
    return [Table(f"{label}: forecast (not measured)", columns, rows, [note])] if rows else []


def crossover_tables(analysis: Analysis) -> list[Table]:
    if not analysis.comparison.rivals:
        return []
    title = analysis.comparison.title
    measured = measured_table(title, [item for item in analysis.crossovers if item.measured])
    if not measured.rows:
        measured = Table(measured.title, [], [], ["None at the sizes that were run."])
    foretold = [item for item in analysis.crossovers if not item.measured]
    return [measured, *([_extrapolated_table(title, foretold)] if foretold else [])]


def declared_table(fits: Iterable[Fit]) -> Table:
    """A row for each machine that declares a bound."""
    rows: list[list[Cell]] = [
        [
            *(
                fit.label,
                as_text(law.bound),
                law.constant,
                _span(fit),
                _excess_cell(law),
                law.basis,
            ),
            law.verdict + (f"; try {size_label(law.needs)}" if law.needs else ""),
            _dominant(fit) or ("cannot tell" if _names_phases(fit) else "no phases"),
        ]
        for fit in fits
        if (law := fit.declared)
    ]
    columns = ["algorithm", "bound", "constant", "over n", "excess", "of", "verdict"]
    return Table("", [*columns, "will dominate"], rows)


def _span(fit: Fit) -> str:
    return " to ".join(map(size_label, sorted({fit.sizes[0], fit.sizes[-1]})))


def _law_table(fit: Fit) -> Table:
    """The best few bounds, and those that were declared or given wherever they rank."""
    rows: list[list[Cell]] = [
        [
            *(law.bound, law.role, law.constant, _share(law.error), _share(law.miss, signed=True)),
            *(_excess_cell(law), law.basis, law.verdict),
        ]
        for rank, law in enumerate(fit.laws, 1)
        if rank <= _RIVALS_SHOWN or law.role != "rival" or law in fit.consistent
        if law.role != "rival" or law.verdict != "too few sizes" or law.bound == fit.likely
    ]
    columns = ["bound", "role", "constant", "error", "miss", "excess", "of", "verdict"]
    title = f"{fit.label}: constants over {fit.variable} = {_span(fit)}"
    notes = list(_conclusions(fit))
    return Table(title, columns, rows, notes) if rows else Table("", [], [], notes)


def _share(share: float | None, *, signed: bool = False) -> Cell:
    return Figure(share, ">1000%") if share and share >= 10 else percent(share, signed=signed)


def _excess_cell(law: Law) -> Cell:
    if law.excess is None or law.verdict == "too few sizes":
        return None
    return Figure(law.excess, verdicts.excess_text(law.excess, law.excess_low, law.excess_high))


def _conclusions(fit: Fit) -> Iterator[str]:
    """What the data say of the bounds, in a few sentences."""
    if all(law.verdict == "too few sizes" for law in fit.laws):
        yield "A verdict on a bound takes three sizes or more, spanning a factor of 8."
        return
    match list({as_text(law.bound): law.bound for law in fit.consistent}.values()):
        case [] if fit.best.verdict == "cannot tell":
            yield "These sizes decide for none of these bounds."
        case []:
            yield "None of these bounds fits at these sizes."
        case [only]:
            yield f"Of these bounds, only {only} is consistent."
        case [first, second]:
            yield f"The data cannot tell {first} from {second}."
        case several:
            yield f"The data cannot tell the {len(several)} consistent bounds apart."
    named = [law for law in fit.laws if law.role != "rival"]
    for law in named:
        if law.verdict == "cannot tell":
            yield f"{law.bound}: {verdicts.remedy(law.basis, law.needs)}."
    if any(law.basis in (verdicts.VOLUME, verdicts.LONGEST, verdicts.OUTSIDE) for law in named):
        yield (
            "A bound in M is judged by V, the operands' total bits, by X, the longest operand, "
            "and by the steps outside the products."
        )
        yield "Bounds without M describe only this multiplier, at sizes where its cutoffs matter."


def _names_phases(fit: Fit) -> bool:
    """False also for a machine that leaves nearly all its steps outside any phase."""
    unnamed = sum(phase.share for phase in fit.phases if phase.name == UNNAMED_PHASE)
    named = {phase.name for phase in fit.phases} - {UNNAMED_PHASE, "input", "output"}
    return bool(named) and unnamed <= verdicts.NEARLY_ALL


def _dominant(fit: Fit) -> str | None:
    leaders = (phase.name for phase in fit.phases if phase.dominant)
    return next(leaders, None) if _names_phases(fit) else None


def _phase_table(fit: Fit) -> list[Table]:
    phases = [phase for phase in fit.phases if phase.share >= _PHASE_SHOWN or phase.dominant]
    if not (leader := _dominant(fit)):
        return []
    conclusion = f"The phase '{leader}' will dominate."
    if len(phases) == 1:
        return [Table("", [], [], [conclusion])]
    rows: list[list[Cell]] = [
        [phase.name, percent(phase.share), phase.bound or "cannot tell"] for phase in phases
    ]
    columns = ["phase", f"share at {size_label(fit.sizes[-1])}", "grows like"]
    return [Table(f"{fit.label}: each phase by itself", columns, rows, [conclusion])]


def _extrapolated_table(title: str, crossovers: Iterable[Crossover]) -> Table:
    def near(size: float | None) -> Figure:
        text = f"past 2^{verdicts.HORIZON}" if size is None else f"2^{math.log2(size):.0f}"
        return Figure(size, text)

    ordered = sorted(crossovers, key=lambda item: item.size)
    rows: list[list[Cell]] = [
        [item.winner, item.loser, near(item.size), near(item.low), near(item.high)]
        for item in ordered
    ]
    bounds = {
        label: bound
        for item in ordered
        for label, bound in zip((item.winner, item.loser), item.along or (), strict=True)
    }
    notes = [
        f"{label} is continued part by part, and likely grows like {bound}."
        for label, bound in bounds.items()
    ]
    return Table(
        f"{title}: extrapolated crossovers (not measured)",
        ["algorithm", "would overtake", "near", "earliest", "latest"],
        rows,
        [*notes, "Earliest and latest try the faster and slower laws that each part allows."],
    )
