"""Everything that is fitted to one comparison."""

from collections.abc import Sequence

import attrs

from tapesim.analysis.crossovers import (
    Crossover,
    extrapolated_crossovers,
    measured_crossovers,
)
from tapesim.analysis.fits import Fit, fit_steps
from tapesim.analysis.series import Comparison


@attrs.frozen
class Analysis:
    """The fits and crossovers of one comparison."""

    title: str
    fits: Sequence[Fit]
    crossovers: Sequence[Crossover]
    unfitted: Sequence[str]
    has_rivals: bool


def analyse(
    comparison: Comparison, bounds: Sequence[str] = (), smallest: int | None = None
) -> Analysis:
    fits = {}
    for series in comparison.series:
        label, declared = series.label, series.latest.bound
        if fit := fit_steps(
            series.steps, label=label, declared=declared, bounds=bounds, smallest=smallest
        ):
            fits[label] = fit
    return Analysis(
        comparison.title,
        list(fits.values()),
        [*measured_crossovers(comparison), *extrapolated_crossovers(comparison, fits)],
        [series.label for series in comparison.series if series.label not in fits],
        len(comparison.series) > 1,
    )
