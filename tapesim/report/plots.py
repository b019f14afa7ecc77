"""Plots of a sweep: steps against n, steps over the bound, and each phase's share."""

from __future__ import annotations

import itertools
import math
import operator
import re
import typing
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal

from tapesim.analysis.series import Comparison, Series
from tapesim.machine.cost import UNNAMED_PHASE
from tapesim.machine.errors import InputError
from tapesim.report.figures import COLOURS, new_figure, plain, tidy
from tapesim.report.table import POWER

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure

Panel = Literal["steps", "ratio", "phases"]
PANELS: tuple[Panel, ...] = typing.get_args(Panel)

_MARKERS = "os^Dv<>PX*h"
_PHASE_COLUMNS = 3
_VISIBLE_SHARE = 0.01


def check_panels(panels: str | Iterable[str]) -> tuple[Panel, ...]:
    names = {name.strip() for name in (panels.split(",") if isinstance(panels, str) else panels)}
    if not names or not names <= set(PANELS):
        raise InputError(f"the panels are {', '.join(PANELS)}")
    return tuple(panel for panel in PANELS if panel in names)


def draw(comparisons: Iterable[Comparison], panels: Sequence[Panel] = PANELS) -> Figure | None:
    """A band of curves and a band of phases for each comparison. None if there is nothing."""
    bands: list[tuple[Comparison, Sequence[Panel], float]] = []
    for comparison in comparisons:
        present = [series for series in comparison.series if _steps(series)]
        curves: list[Panel] = ["steps"] if "steps" in panels and present else []
        if "ratio" in panels and any(map(_ratios, present)):
            curves.append("ratio")
        if curves:
            legend_rows = math.ceil(len(present) / _legend_columns(comparison, curves))
            bands.append((comparison, curves, 4.0 + 0.21 * legend_rows))
        if "phases" in panels and (phased := _phased(comparison)):
            bands.append((comparison, [], 0.3 + 2.9 * math.ceil(len(phased) / _PHASE_COLUMNS)))
    if not bands:
        return None
    heights = [height for _, _, height in bands]
    wide = any(
        len(curves) == 2 if curves else len(_phased(comparison)) > 1
        for comparison, curves, _ in bands
    )
    figure = new_figure(10.5 if wide else 6.4, sum(heights))
    parts = figure.subfigures(len(bands), squeeze=False, height_ratios=heights)[:, 0]
    for part, (comparison, shown, _) in zip(parts, bands, strict=True):
        if shown:
            _draw_curves(part, comparison, shown)
        else:
            _draw_phases(part, comparison)
    return figure


def _steps(series: Series) -> dict[int, float]:
    """Logarithmic axes have no place for 0."""
    return {size: count for size, count in series.steps.items() if size and count}


def _ratios(series: Series) -> dict[int, float]:
    return {size: ratio for size in _steps(series) if (ratio := series.ratio(size))}


def _shares(series: Series) -> dict[str, list[float]]:
    """Each phase's share by size, the largest first. Those too thin to see go into one."""
    runs = [series.runs[size] for size in _steps(series)]
    shares: dict[str, list[float]] = {}
    for name in dict.fromkeys(name for run in runs for name in run.phases):
        own = [run.phases.get(name, 0) / run.steps for run in runs]
        name = name if max(own) >= _VISIBLE_SHARE else UNNAMED_PHASE
        shares[name] = list(map(operator.add, own, shares.get(name, [0] * len(runs))))
    visible = [item for item in shares.items() if max(item[1]) >= _VISIBLE_SHARE / 4]
    return dict(sorted(visible, key=lambda item: -item[1][-1]))


def _phased(comparison: Comparison) -> list[Series]:
    return [series for series in comparison.series if _shares(series).keys() - {UNNAMED_PHASE}]


def _legend_label(series: Series, curves: Sequence[Panel]) -> str:
    if not series.latest.bound or "ratio" not in curves:
        return plain(series.label)
    bound = re.sub(POWER, r"$^{\1}$", plain(series.latest.bound)).replace(" * ", " ")
    return f"{plain(series.label)}:  {bound}"


def _legend_columns(comparison: Comparison, curves: Sequence[Panel]) -> int:
    longest = max(len(_legend_label(series, curves)) for series in comparison.series)
    return max(1, min(4, (135 if len(curves) == 2 else 80) // (longest + 8)))


def _size_axis(axes: Axes) -> None:
    axes.set_xscale("log", base=2)
    axes.set_xlabel("size n")
    tidy(axes)


def _draw_curves(part: SubFigure, comparison: Comparison, curves: Sequence[Panel]) -> None:
    from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

    lines = {}
    for axes, panel in zip(part.subplots(1, len(curves), squeeze=False)[0], curves, strict=True):
        styles = zip(itertools.cycle(COLOURS), itertools.cycle(_MARKERS))
        for series, (colour, marker) in zip(comparison.series, styles, strict=False):
            if points := (_steps if panel == "steps" else _ratios)(series):
                style: dict[str, Any] = {"marker": marker if len(points) <= 40 else None}
                style |= {"color": colour, "markersize": 4, "linewidth": 1.3}
                (line,) = axes.plot(list(map(float, points)), list(points.values()), **style)
                lines[_legend_label(series, curves)] = line
        what = "steps" if panel == "steps" else "steps / bound"
        axes.set_title(plain(f"{comparison.title}: {what}"), loc="left")
        axes.set_ylabel(what)
        _size_axis(axes)
        low, high = axes.dataLim.intervaly
        if panel == "ratio" and high < 10 * low:
            axes.set_ylim(0, 1.1 * high)
            continue
        axes.set_yscale("log")
        if panel == "ratio":
            axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
            axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
            axes.yaxis.set_minor_formatter(NullFormatter())
    columns = _legend_columns(comparison, curves)
    part.legend(
        lines.values(), lines, loc="outside lower center", ncols=columns, frameon=False, fontsize=9
    )


def _draw_phases(part: SubFigure, comparison: Comparison) -> None:
    from matplotlib.ticker import PercentFormatter
    from matplotlib.transforms import ScaledTranslation

    phased = _phased(comparison)
    columns = min(len(phased), _PHASE_COLUMNS)
    grid = part.subplots(math.ceil(len(phased) / columns), columns, squeeze=False)
    part.suptitle(plain(f"{comparison.title}: share of the steps by phase"), x=0.01, ha="left")
    known = list(dict.fromkeys(name for series in phased for name in _shares(series)))
    for axes, series in itertools.zip_longest(grid.flat, phased):
        if series is None:
            axes.set_visible(False)
            continue
        names, shares = zip(*_shares(series).items(), strict=True)
        sizes = list(map(float, _steps(series)))
        if len(sizes) == 1:
            sizes, shares = [sizes[0] / 1.2, sizes[0] * 1.2], tuple(row * 2 for row in shares)
        # A phase keeps its colour from panel to panel, as far as the colours go round.
        order = known if len(known) <= len(COLOURS) else names
        colours = [COLOURS[order.index(name) % len(COLOURS)] for name in names]
        areas = axes.stackplot(sizes, shares, colors=colours, alpha=0.8, linewidth=0)
        axes.set_title(plain(series.label), loc="left", fontsize=10)
        _size_axis(axes)
        axes.set(xlim=(sizes[0], sizes[-1]), ylim=(0, 1))
        axes.grid(False)
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.legend(
            areas,
            map(plain, names),
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=axes.transAxes + ScaledTranslation(0, -0.45, part.dpi_scale_trans),
            ncols=2,
            frameon=False,
            fontsize=8,
        )
