"""Each head's position against time, with the phases shaded."""

from __future__ import annotations

import itertools
import os
from typing import TYPE_CHECKING

import attrs

from tapesim.machine.cost import UNNAMED_PHASE
from tapesim.report.figures import COLOURS, figure_bytes, new_figure, plain, save_figure
from tapesim.report.table import Cell, Format, Table, render, to_json
from tapesim.runs.head_paths import HeadPathsRecord

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_INK = "#1b2a3a"
_SHADE = 0.25


@attrs.frozen(kw_only=True, repr=False)
class HeadPaths(HeadPathsRecord):
    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw the paths as PNG, SVG or PDF, by the end of the name."""
        save_figure(self.figure(), path)

    def figure(self) -> Figure:
        """The plot as a matplotlib figure, with a panel for each tape."""
        from matplotlib.patches import Patch
        from matplotlib.ticker import EngFormatter, MaxNLocator, StrMethodFormatter

        tapes, first, last = len(self.slices[0].heads), self.slices[0].start, self.slices[-1].stop
        figure = new_figure(10, 1.8 + 1.4 * tapes)
        panels = figure.subplots(tapes, sharex=True, squeeze=False)[:, 0]
        bands = self._phase_bands()
        colours = dict(zip(bands, itertools.cycle(COLOURS), strict=False))
        for tape, axes in enumerate(panels):
            for phase, spans in bands.items():
                axes.broken_barh(
                    spans,
                    (0, 1),
                    transform=axes.get_xaxis_transform(),
                    facecolor=(colours[phase], _SHADE),
                    linewidth=0,
                )
            self._draw_head(axes, tape)
            axes.spines[["top", "right"]].set_visible(False)
            axes.set_ylabel(f"tape {tape}")
            axes.yaxis.set_major_locator(MaxNLocator(4, integer=True, min_n_ticks=1))
            axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        panels[-1].set_xlim(0, max(last - first, 1))
        panels[-1].set_xlabel(f"steps after step {first:,}" if first else "steps")
        panels[-1].xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        panels[-1].xaxis.set_major_formatter(EngFormatter())
        figure.align_ylabels()
        figure.supylabel("head position (cells from the start)", fontsize="medium")
        panels[0].set_title(plain(self._caption()))
        if bands:
            keys = [Patch(facecolor=(colours[p], _SHADE), label=plain(p)) for p in bands]
            figure.legend(handles=keys, loc="outside lower center", ncols=5, frameon=False)
        return figure

    def _draw_head(self, axes: Axes, tape: int) -> None:
        # Counted from the first slice, so that a window far into a run has short labels.
        steps = [piece.stop - self.slices[0].start for piece in self.slices]
        lowest = [piece.lowest[tape] for piece in self.slices]
        highest = [piece.highest[tape] for piece in self.slices]
        axes.plot(steps, [piece.heads[tape] for piece in self.slices], color=_INK, linewidth=0.7)
        if steps[-1] >= len(steps):
            axes.fill_between(steps, lowest, highest, step="pre", color=_INK, linewidth=0)
        margin = max(0.05 * (max(highest) - min(lowest)), 0.5)
        axes.set_ylim(min(lowest) - margin, max(highest) + margin)

    def _phase_bands(self) -> dict[str, list[tuple[int, int]]]:
        """The start and length of each stretch of slices in which a phase takes the most steps."""
        bands: dict[str, list[tuple[int, int]]] = {}
        stretches = itertools.groupby(
            self.slices[1:], key=lambda piece: max(piece.phases, key=piece.phases.__getitem__)
        )
        for phase, group in stretches:
            pieces = list(group)
            start, length = pieces[0].start, pieces[-1].stop - pieces[0].start
            if phase != UNNAMED_PHASE:
                bands.setdefault(phase, []).append((start - self.slices[0].start, length))
        return bands

    def _caption(self) -> str:
        first, last = self.slices[0].start, self.slices[-1].stop
        whole = not first and self.outcome != "step-limit"
        return f"{self.name}: " + (f"{last:,} steps" if whole else f"steps {first:,} to {last:,}")

    def render(self, format: Format = "text") -> str:
        """Each head's range. CSV and JSON give it for every slice of the run."""
        if format == "json":
            return to_json(attrs.asdict(self))
        tapes = range(len(self.slices[0].heads))
        rows: list[list[Cell]]
        if format == "csv":
            rows = [
                [piece.start, piece.stop, k, piece.lowest[k], piece.highest[k], piece.heads[k]]
                for piece in self.slices
                for k in tapes
            ]
            columns = ["start", "stop", "tape", "lowest", "highest", "head"]
            return render(Table("", columns, rows), format)
        rows = [
            [k, min(s.lowest[k] for s in self.slices), max(s.highest[k] for s in self.slices)]
            for k in tapes
        ]
        return render(Table(self._caption(), ["tape", "lowest", "highest"], rows), format)

    def __repr__(self) -> str:
        return f"<HeadPaths of {self._caption()}>"

    def _repr_png_(self) -> bytes:
        return figure_bytes(self.figure(), "png")
