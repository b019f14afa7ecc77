"""Each phase's share of a machine's steps, against n."""

from __future__ import annotations

import itertools
import math
import operator
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from tapesim.analysis.series import Comparison, Series
from tapesim.machine.cost import UNNAMED_PHASE
from tapesim.report.figures import plain, size_axis

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import SubFigure

PhaseStyles = Mapping[str, tuple[str, str]]
"""A colour and a hatching for each phase."""

_COLOURS = (
    *("#3b8fc2", "#e07b39", "#35b08a", "#d694b8", "#edc948", "#8a6bb8", "#9c6b4e"),
    *("#a6d8f0", "#c23b4a", "#b5d66b", "#2b4a7a", "#ffc9a0", "#2f6b4f", "#d9ccf0"),
)
_HATCHES = "", "///", "...", "xxx", "\\\\\\", "---"
_UNNAMED_STYLE = "#c8c8c8", ""
_COLUMNS = 3
_VISIBLE_SHARE = 0.01


def phase_styles(comparisons: Iterable[Comparison]) -> PhaseStyles:
    """The phases that cover the most get the plain colours, and the rest are hatched.

    Two phases of one machine differ in colour, and not only in hatching, while colours last.
    """
    panels = [_shares(series) for comparison in comparisons for series in comparison.series]
    areas: dict[str, float] = defaultdict(float)
    for name, shares in (item for panel in panels for item in panel.items()):
        areas[name] += sum(shares) / len(shares)
    styles = {UNNAMED_PHASE: _UNNAMED_STYLE}
    unused: list[tuple[str, str]] = []
    for name in sorted(areas.keys() - {UNNAMED_PHASE}, key=lambda name: (-areas[name], name)):
        unused = unused or [(colour, hatch) for hatch in _HATCHES for colour in _COLOURS]
        neighbours = {other for panel in panels if name in panel for other in panel}
        near = {styles[other][0] for other in neighbours if other in styles}
        styles[name] = next((style for style in unused if style[0] not in near), unused[0])
        unused.remove(styles[name])
    return styles


def _sizes(series: Series) -> list[int]:
    return [size for size, steps in series.steps.items() if size and steps]


def _shares(series: Series) -> dict[str, list[float]]:
    """Each phase's share by size, the largest first. Those too thin to see go into one."""
    runs = [series.runs[size] for size in _sizes(series)]
    shares: dict[str, list[float]] = {}
    for name in dict.fromkeys(name for run in runs for name in run.phases):
        own = [run.phases.get(name, 0) / run.steps for run in runs]
        name = name if max(own) >= _VISIBLE_SHARE else UNNAMED_PHASE
        shares[name] = list(map(operator.add, own, shares.get(name, [0] * len(runs))))
    visible = [item for item in shares.items() if max(item[1]) >= _VISIBLE_SHARE / 4]
    return dict(sorted(visible, key=lambda item: -item[1][-1]))


class PhaseBand:
    """A panel for each machine that names its phases."""

    def __init__(self, comparison: Comparison, styles: PhaseStyles) -> None:
        self._title, self._styles = comparison.title, styles
        self._series = [
            series for series in comparison.series if _shares(series).keys() - {UNNAMED_PHASE}
        ]
        self.columns = min(len(self._series), _COLUMNS)

    @property
    def width(self) -> float:
        return 10.5 if self.columns > 1 else 6.4

    @property
    def height(self) -> float:
        legend_rows = max(math.ceil(len(_shares(series)) / 2) for series in self._series)
        return 0.3 + (2.5 + 0.18 * legend_rows) * math.ceil(len(self._series) / _COLUMNS)

    def draw(self, part: SubFigure) -> None:
        grid = part.subplots(math.ceil(len(self._series) / _COLUMNS), self.columns, squeeze=False)
        part.suptitle(plain(f"{self._title}: share of the steps by phase"), x=0.01, ha="left")
        for axes, series in itertools.zip_longest(grid.flat, self._series):
            if series is None:
                axes.set_visible(False)
            else:
                self._draw_panel(axes, series)

    def _draw_panel(self, axes: Axes, series: Series) -> None:
        from matplotlib.ticker import PercentFormatter
        from matplotlib.transforms import ScaledTranslation

        names, shares = zip(*_shares(series).items(), strict=True)
        sizes = list(map(float, _sizes(series)))
        if len(sizes) == 1:
            sizes, shares = [sizes[0] / 1.2, sizes[0] * 1.2], tuple(row * 2 for row in shares)
        colours = [self._styles[name][0] for name in names]
        areas = axes.stackplot(sizes, shares, colors=colours, edgecolor="white", linewidth=0.3)
        for area, name in zip(areas, names, strict=True):
            area.set_hatch(self._styles[name][1])
        axes.set_title(plain(series.label), loc="left", fontsize=10)
        size_axis(axes)
        axes.set(xlim=(sizes[0], sizes[-1]), ylim=(0, 1))
        axes.grid(False)
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        below = ScaledTranslation(0, -0.45, axes.figure.dpi_scale_trans)
        axes.legend(
            areas,
            map(plain, names),
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=axes.transAxes + below,
            ncols=2,
            frameon=False,
            fontsize=8,
        )
