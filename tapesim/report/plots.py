"""Plots of a sweep: which panels there are, and how they share one figure."""

from __future__ import annotations

import typing
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Literal

from tapesim.machine.errors import InputError
from tapesim.report.figures import new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from tapesim.analysis.series import Comparison
    from tapesim.report.phase_plots import PhaseStyles

Panel = Literal["steps", "best", "ratio", "phases", "vary"]
PANELS: tuple[Panel, ...] = typing.get_args(Panel)


def check_panels(panels: str | Iterable[str]) -> tuple[Panel, ...]:
    names = {name.strip() for name in (panels.split(",") if isinstance(panels, str) else panels)}
    if not names or not names <= set(PANELS):
        raise InputError(f"the panels are {', '.join(PANELS)}")
    return tuple(panel for panel in PANELS if panel in names)


def draw(
    comparisons: Sequence[Comparison],
    panels: Sequence[Panel] = PANELS,
    styles: PhaseStyles | None = None,
) -> Figure | None:
    """A band of curves and a band of phases for each comparison. None if there is nothing.

    `styles` lets several figures give a phase the same colour.
    """
    # Every command's options name the panels, and few commands draw.
    from tapesim.report.axis_plot import AxisBand
    from tapesim.report.curve_plots import CurveBand
    from tapesim.report.phase_plots import PhaseBand, phase_styles

    styles = styles or phase_styles(comparisons)
    bands: list[AxisBand | CurveBand | PhaseBand] = []
    for comparison in comparisons:
        on_axis = "vary" in panels and (axis := AxisBand(comparison)).columns
        bands += [axis] if on_axis else []
        if not on_axis or len(comparison.sizes) > 1:
            curves = [panel for panel in panels if panel not in ("phases", "vary")]
            bands.append(CurveBand(comparison, curves))
        # A panel of phases for each value would bury the rest, so it has to be asked for.
        if "phases" in panels and not (on_axis and tuple(panels) == PANELS):
            bands.append(PhaseBand(comparison, styles))
    if not (bands := [band for band in bands if band.columns]):
        return None
    heights = [band.height for band in bands]
    figure = new_figure(max(band.width for band in bands), sum(heights))
    parts = figure.subfigures(len(bands), squeeze=False, height_ratios=heights)[:, 0]
    for part, band in zip(parts, bands, strict=True):
        band.draw(part)
    return figure
