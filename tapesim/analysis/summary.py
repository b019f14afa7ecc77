"""Everything that is fitted to one comparison."""

import contextlib
from collections.abc import Mapping, Sequence

import attrs

from tapesim.analysis.axes import Axis, axes_of
from tapesim.analysis.crossovers import (
    Crossover,
    extrapolated_crossovers,
    measured_crossovers,
)
from tapesim.analysis.fits import Fit, Law, fit_steps, fitted_sizes
from tapesim.analysis.observations import observe
from tapesim.analysis.ranking import commonest_size
from tapesim.analysis.series import Comparison, Series
from tapesim.machine.errors import InputError
from tapesim.notation.digits import size_label
from tapesim.notation.formula import Formula, with_values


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
    """The bounds may use the names that were varied."""
    fits, shown = {}, []
    along_axes = [fit for axis in axes_of(comparison) if (fit := _fit_along(axis, bounds))]
    fitted = [] if along_axes and len(comparison.sizes) == 1 else comparison.series
    for series in fitted:
        label, declared, seen = series.label, series.latest.bound, observe(series.halted)
        given = _in_n_alone(bounds, _numbers(series))
        if fit := fit_steps(seen, label=label, declared=declared, bounds=given, smallest=smallest):
            fits[label] = fit
            shown.append(_reworded(fit, given, "n"))
    return Analysis(
        comparison,
        [*shown, *along_axes],
        [*measured_crossovers(comparison), *extrapolated_crossovers(comparison, fits)],
        [series.label for series in fitted if series.label not in fits],
    )


def _fit_along(axis: Axis, bounds: Sequence[str]) -> Fit | None:
    """How the steps grow with the varied number, at the largest size that most values finished."""
    series, name = list(axis.series.values()), axis.name
    finished = [size for each in series for size in each.steps]
    if not (axis.numbers and finished and name.isidentifier()) or name in ("n", "N"):
        return None
    size = commonest_size(finished)
    pairs = zip(axis.numbers, series, strict=True)
    counts = {value: each.steps[size] for value, each in pairs if size in each.steps}
    if len(fitted_sizes(counts)) < 3:
        return None
    using = [bound for bound in bounds if with_values(bound, {name: ""}) != bound]
    given = _in_n_alone(using, _numbers(series[0]) | {"n": str(size), "N": str(size), name: "n"})
    fit = fit_steps(counts, label=f"{axis.label} at n = {size_label(size)}", bounds=given)
    return fit and _reworded(fit, given, name)


def _numbers(series: Series) -> dict[str, str]:
    settings = series.latest.settings.items()
    return {name: value for name, value in settings if value.isdigit() and name not in ("n", "N")}


def _in_n_alone(bounds: Sequence[str], values: Mapping[str, str]) -> dict[str, str]:
    """From each bound with the values put in, to the bound as given. One that lacks any is out."""
    found = {}
    for bound in bounds:
        with contextlib.suppress(InputError):
            found[Formula(with_values(bound, values)).text] = bound
    return found


def _reworded(fit: Fit, given: Mapping[str, str], variable: str) -> Fit:
    def worded(law: Law) -> str:
        return given[law.bound] if law.role == "given" else with_values(law.bound, {"n": variable})

    laws = tuple(attrs.evolve(law, bound=worded(law)) for law in fit.laws)
    likely, faster = (
        text and with_values(text, {"n": variable}) for text in (fit.likely, fit.or_faster)
    )
    return attrs.evolve(fit, laws=laws, variable=variable, likely=likely, or_faster=faster)
