"""What every plot shares: its look, and how it is saved. Imports matplotlib only when asked."""

from __future__ import annotations

import io
import os
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from tapesim.machine.errors import InputError
from tapesim.report.files import writable, write_file

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

COLOURS = (
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00"),
    *("#56b4e9", "#222222", "#7b52ab", "#8c8c00", "#888888"),
)
# Without dates, the same plot is the same file.
_METADATA: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}


def plot_path(path: str | os.PathLike[str]) -> Path:
    """A path that a plot can be saved to."""
    if Path(path).suffix[1:].lower() not in _METADATA:
        raise InputError(f"a plot's name must end in .png, .svg or .pdf, unlike {path}")
    return writable(path)


def new_figure(width: float, height: float) -> Figure:
    """A figure of so many inches, which needs no display."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(width, height), layout="constrained")
    # Without this, a notebook shows a figure only after `%matplotlib inline`.
    vars(figure)["_repr_png_"] = partial(figure_bytes, figure, "png")
    return figure


def tidy(axes: Axes) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e4e4e4", linewidth=0.6)
    axes.set_axisbelow(True)


def size_axis(axes: Axes, units: Sequence[str] = ()) -> None:
    axes.set_xscale("log", base=2)
    axes.set_xlabel(f"$n$: {plain(units[0])}" if len(set(units)) == 1 and units[0] else "size $n$")
    tidy(axes)


def plain(text: str) -> str:
    """A user's text, which matplotlib is not to read as mathematics or hide from a legend."""
    text = "".join(character if character.isprintable() else " " for character in text)
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def figure_bytes(figure: Figure, kind: str) -> bytes:
    import matplotlib

    from tapesim.lang.host.settings import exclusively

    out = io.BytesIO()
    # Publishers refuse the Type 3 fonts that PDFs get by default.
    with exclusively(), matplotlib.rc_context({"svg.hashsalt": "tapesim", "pdf.fonttype": 42}):
        figure.savefig(out, format=kind, dpi=150, metadata=_METADATA[kind])
    return out.getvalue()


def save_figure(figure: Figure, path: str | os.PathLike[str]) -> None:
    """Save as PNG, SVG or PDF, by the end of the name."""
    path = plot_path(path)
    write_file(path, [figure_bytes(figure, path.suffix[1:].lower())])
