"""Everything that is fitted to one comparison."""

from collections.abc import Sequence

import attrs

from tapesim.analysis.crossovers import (
    Crossover,
    extrapolated_crossovers,
    measured_crossovers,
)
from tapesim.analysis.fits import Fit, fit_steps
from tapesim.analysis.observations import observe
from tapesim.analysis.series import Comparison


@attrs.frozen
class Analysis:
    """The fits and crossovers of one comparison."""

    comparison: Comparison
    fits: Sequence[Fit]
    crossovers: Sequence[Crossover]
    unfitted: Sequence[str]


def analyse(
    comparison: Comparison, bounds: Sequence[str] = (), smallest: int | None = None
) -> Analysis:
    fits = {}
    for series in comparison.series:
        label, declared, seen = series.label, series.latest.bound, observe(series.halted)
        if fit := fit_steps(seen, label=label, declared=declared, bounds=bounds, smallest=smallest):
            fits[label] = fit
    return Analysis(
        comparison,
        list(fits.values()),
        [*measured_crossovers(comparison), *extrapolated_crossovers(comparison, fits)],
        [series.label for series in comparison.series if series.label not in fits],
    )
