"""Each machine's steps against n: as they are, over the best machine's, and over its bound."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from tapesim.analysis.ranking import least_steps, ranking
from tapesim.analysis.series import Comparison, Series
from tapesim.notation.formula import Formula
from tapesim.notation.typeset import as_tex, as_text
from tapesim.report.figures import COLOURS, plain, size_axis

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import SubFigure

_TITLES = {"steps": "steps", "best": "steps / fewest steps", "ratio": "steps / bound"}
_WIDTHS = 6.4, 10.5, 14.0
_MARKERS = "os^Dv<>PX*h"
_DASHES = "-", "--", ":", "-."
_MOST_MARKED = 40
_CHARACTERS_AN_INCH = 13
_MULTIPLES = 1, 1.1, 1.25, 1.5, 2, 3, 5, 10, 20, 50, 100, 200, 500
_STRETCH = 0.85
"""The multiples' axis is logarithmic in multiple − 0.85, which spreads the close rivals."""


class CurveBand:
    """A row of panels with one legend. Panels that have nothing to show are left out."""

    def __init__(self, comparison: Comparison, panels: Sequence[str]) -> None:
        self._comparison = comparison
        self._least = least_steps(comparison)
        order = ranking(comparison)
        self._series = [*order.ranked, *order.absent] if order else []
        self._panels = [
            panel for panel in panels if any(self._units(each, panel) for each in self._series)
        ]
        self.columns = len(self._panels)
        self._most_inputs = max(map(len, comparison.samples), default=0)

    @property
    def width(self) -> float:
        return _WIDTHS[self.columns - 1]

    @property
    def height(self) -> float:
        return 4.0 + 0.24 * (math.ceil(len(self._series) / self._legend_columns()) + 1)

    def _units(self, series: Series, panel: str) -> Mapping[int, float]:
        """What the steps are divided by, at each size that a logarithmic axis has a place for."""
        sizes = [size for size, steps in series.steps.items() if size and steps]
        if panel == "steps":
            return dict.fromkeys(sizes, 1)
        if panel == "best":
            return {size: self._least[size] for size in sizes if self._least.get(size)}
        if not series.latest.bound:
            return {}
        bound = Formula(series.latest.bound)
        return {size: value for size in sizes if (value := bound(size))}

    def _bound(self, series: Series) -> str | None:
        return series.latest.bound if "ratio" in self._panels else None

    def _legend_columns(self) -> int:
        lengths = [
            len(series.label) + (len(as_text(bound)) if (bound := self._bound(series)) else 0)
            for series in self._series
        ]
        return max(1, min(4, int(_CHARACTERS_AN_INCH * self.width) // (max(lengths) + 10)))

    def _style(self, series: Series) -> dict[str, Any]:
        """An algorithm keeps its marker. Its variants differ in dashes, or else in colour."""
        names = [each.latest.algorithm for each in self._comparison.series]
        place = sorted(set(names)).index(series.latest.algorithm)
        variants = [
            each.label
            for each in self._comparison.series
            if each.latest.algorithm == series.latest.algorithm
        ]
        latest, hue = [each.latest for each in self._comparison.series], place
        lacks_dashes = max(map(names.count, names)) > len(_DASHES)
        if any(run.varied or run.input_family for run in latest) and (
            lacks_dashes or len(set(names)) == 1
        ):
            hue, variants = self._comparison.series.index(series), [series.label]
        return {
            "color": COLOURS[hue % len(COLOURS)],
            "marker": _MARKERS[place % len(_MARKERS)] if len(series.runs) <= _MOST_MARKED else None,
            "linestyle": _DASHES[variants.index(series.label) % len(_DASHES)],
            "markersize": 3.5,
            "linewidth": 1.3,
        }

    def draw(self, part: SubFigure) -> None:
        lines = {}
        row = part.subplots(1, self.columns, squeeze=False)[0]
        for axes, panel in zip(row, self._panels, strict=True):
            for series in self._series:
                if units := self._units(series, panel):
                    bound = self._bound(series)
                    label = plain(series.label) + (f":  ${as_tex(bound)}$" if bound else "")
                    lines[label] = self._draw_curve(axes, series, units)
            axes.set_title(plain(f"{self._comparison.title}: {_TITLES[panel]}"), loc="left")
            axes.set_ylabel(_TITLES[panel])
            size_axis(axes, [series.latest.size_unit for series in self._series])
            _scale(axes, panel)
        spread = f"Means of up to {self._most_inputs} inputs; a band runs from least to most."
        part.legend(
            lines.values(),
            lines,
            loc="outside lower center",
            ncols=self._legend_columns(),
            frameon=False,
            fontsize=9,
            handlelength=2.8,
            title=spread if self._most_inputs > 1 else None,
            title_fontsize=9,
        )

    def _draw_curve(self, axes: Axes, series: Series, units: Mapping[int, float]) -> Any:
        sizes, style, steps = list(map(float, units)), self._style(series), series.steps
        (line,) = axes.plot(sizes, [steps[n] / unit for n, unit in units.items()], **style)
        if any(len(series.samples[size]) > 1 for size in units):
            counts = [[run.steps / unit for run in series.samples[n]] for n, unit in units.items()]
            least, most = list(map(min, counts)), list(map(max, counts))
            axes.fill_between(sizes, least, most, color=style["color"], alpha=0.2, linewidth=0)
        return line


def _scale(axes: Axes, panel: str) -> None:
    import numpy as np
    from matplotlib.ticker import FixedLocator, LogLocator, NullFormatter, StrMethodFormatter

    low, high = axes.dataLim.intervaly
    if panel == "ratio" and high < 10 * low:
        axes.set_ylim(0, 1.1 * high)
        return
    if panel == "best" and low <= _STRETCH + 0.05 and high < 4:
        return  # bands of seeds reach well below 1, and a linear axis suits so small a range
    if panel == "best" and low > _STRETCH + 0.05:
        axes.set_yscale(
            "function",
            functions=(
                lambda multiple: np.log(np.maximum(multiple - _STRETCH, 1e-9)),
                lambda height: np.exp(height) + _STRETCH,
            ),
        )
        axes.set_ylim(min(low, 1) - 0.02, max(1.25, 1 + 1.25 * (high - 1)))
        far = [10**power for power in range(3, math.ceil(math.log10(high)) + 1)]
        axes.yaxis.set_major_locator(FixedLocator([*_MULTIPLES[:: 1 + (high > 300)], *far]))
    else:
        axes.set_yscale("log")
        if panel == "steps":
            return
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.yaxis.set_minor_formatter(NullFormatter())
