"""Steps against a varied value, with a line for each size and a ring on its best value."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from tapesim.analysis.axes import Axis, axes_of
from tapesim.analysis.series import Comparison
from tapesim.notation.digits import size_label
from tapesim.report.figures import COLOURS, plain, tidy

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import SubFigure

_COLUMNS, _MOST_PANELS, _MOST_SIZES, _MOST_TICKS = 2, 12, 6, 12


class AxisBand:
    """A panel for each axis. Rivals that lack the value are level lines, at the largest size."""

    def __init__(self, comparison: Comparison) -> None:
        axes = axes_of(comparison)
        self._axes = [axis for axis in axes if _sizes(axis)][:_MOST_PANELS]
        on_axes = [series.label for axis in axes for series in axis.series.values()]
        self._rivals = [each for each in comparison.series if each.label not in on_axes]
        self.columns = min(len(self._axes), _COLUMNS)
        self._rows = math.ceil(len(self._axes) / _COLUMNS)
        self.width, self.height = 8.0 * self.columns, 4.0 * self._rows

    def draw(self, part: SubFigure) -> None:
        for place, axis in enumerate(self._axes, 1):
            self._draw_panel(part.add_subplot(self._rows, self.columns, place), axis)

    def _draw_panel(self, panel: Axes, axis: Axis) -> None:
        numbers, sizes = axis.numbers, _sizes(axis)
        places = dict(zip(axis.series, map(float, numbers or range(len(axis.series))), strict=True))
        for colour, size in zip(COLOURS, sizes, strict=False):
            steps = {value: each.steps.get(size) for value, each in axis.series.items()}
            points = sorted((places[value], count) for value, count in steps.items() if count)
            best = axis.best(size)[0]
            label = plain(f"n = {size_label(size)}: best {best}")
            style = "o-" if numbers else "o:"
            panel.plot(*zip(*points, strict=True), style, color=colour, markersize=4, label=label)
            panel.plot(places[best], steps[best] or 0, "o", color=colour, markersize=11, mfc="none")
        sources = {each.latest.input_source for each in axis.series.values()}
        for colour, rival in zip(COLOURS[::-1], self._rivals, strict=False):
            if (level := rival.steps.get(sizes[0])) and rival.latest.input_source in sources:
                label = plain(f"{rival.label}, n = {size_label(sizes[0])}")
                panel.axhline(level, color=colour, linestyle="--", linewidth=1.2, label=label)
        if numbers and max(numbers) >= 8 * min(numbers) > 0:
            panel.set_xscale("log", base=2)
        if not numbers or len(numbers) <= _MOST_TICKS:
            slant = 0 if sum(map(len, places)) < 45 else 30
            panel.set_xticks(list(places.values()), list(map(plain, places)), rotation=slant)
        low, high = panel.dataLim.intervaly
        if high > 10 * low:
            panel.set_yscale("log")
        else:
            panel.set_ylim(0, 1.1 * high)
            panel.yaxis.set_major_formatter("{x:,.0f}")
        panel.set_title(plain(f"{axis.label}: steps against {axis.name}"), loc="left")
        panel.set(xlabel=plain(axis.name), ylabel="steps")
        panel.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, fontsize=9)
        tidy(panel)


def _sizes(axis: Axis) -> list[int]:
    """The largest first, and a few spread evenly below it."""
    sizes = sorted({n for each in axis.series.values() for n, steps in each.steps.items() if steps})
    return sizes[:: -max(1, math.ceil(len(sizes) / _MOST_SIZES))]
