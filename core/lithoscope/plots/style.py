"""The look that all figures share. Colours are safe for colour-blind readers."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import Colormap, ListedColormap
from matplotlib.figure import Figure as Figure
from matplotlib.text import Text
from matplotlib.ticker import FixedFormatter, FuncFormatter

from lithoscope.data.facies import Facies

WIDTH = 11.0
INK, ACCENT, QUIET = "#1d2733", "#d55e00", "#8a96a3"
COLOUR_MAPS = {
    "amplitude": "RdBu",
    "fluid_factor": "PuOr",
    "property": "viridis",
    "template": "cividis",
    "probability": "magma_r",
    "thickness": "YlGn",
    "depth": "Spectral",
    "error": "Purples",
}
STACK_COLOURS = ("#0072b2", "#009e73", "#d55e00", "#cc79a7", "#e69f00")
REMOVED = "#e6b450"
"""Of the samples of a log that were taken out or changed."""
TAG = {"facecolor": "white", "alpha": 0.8, "pad": 1, "linewidth": 0}

# Okabe and Ito's palette, and Tol's after it.
_PALETTE = (
    "#999999",
    "#56b4e9",
    "#009e73",
    "#e69f00",
    "#d55e00",
    "#0072b2",
    "#cc79a7",
    "#f0e442",
    "#332288",
    "#882255",
)
_CUSTOMARY = {"shale": 0, "brine": 1, "oil": 2, "hydrocarbon": 2, "cemented_sand": 3, "gas": 4}


def facies_colours(names: Sequence[str]) -> list[str]:
    """A colour for each facies: grey shale, blue brine, green oil and red gas."""
    chosen: dict[int, int] = {}
    for k, facies in enumerate(map(Facies, names)):
        meaning = (facies.lithology, facies.fluid)
        fitting = [n for word, n in _CUSTOMARY.items() if word in meaning and n not in chosen.values()]
        chosen |= {k: fitting[0]} if fitting else {}
    spare = [n for n in (3, 5, 6, 7, 8, 9, 1, 4, 2, 0) if n not in chosen.values()] or [0]
    others = (spare[k % len(spare)] for k in range(len(names)))
    return [_PALETTE[chosen[k] if k in chosen else next(others)] for k in range(len(names))]


def over_seismic(name: str) -> Colormap:
    """A colour table for probabilities that lets the seismic show through the low ones."""
    shares = np.linspace(0, 1, 256)
    colours = colormaps[name](shares)
    colours[:, 3] = np.interp(shares, [0.03, 0.35, 1], [0, 0.8, 0.95])
    return ListedColormap(colours)


@dataclass(frozen=True)
class Margins:
    """In inches: around the plots, and between them. Solving for margins takes longer than drawing."""

    left: float = 0.75
    right: float = 0.15
    top: float = 0.3
    bottom: float = 0.55
    across: float = 0.6
    down: float = 0.85


class _Plot(Axes):
    def set_title(self, label: str, *place: Any, **style: Any) -> Text:
        """With its height given, a title does not measure every tick to find it."""
        style.setdefault("y", 1.0)
        return super().set_title(label, *place, **style)


class _NotebookFigure(Figure):
    """It shows itself in a notebook, with no need of pyplot."""

    def _repr_png_(self) -> bytes:
        return png(self)


def new_figure(
    rows: int,
    columns: int,
    height: float,
    width: float = WIDTH,
    margins: Margins | None = None,
    **options: Any,
) -> tuple[Figure, Any]:
    """A figure with a two-dimensional array of axes. Sizes are in inches. Without margins, they are solved for."""
    figure = _NotebookFigure(figsize=(width, height), dpi=100, layout=None if margins else "constrained")
    if m := margins:
        wide = (width - m.left - m.right - (columns - 1) * m.across) / columns
        tall = (height - m.top - m.bottom - (rows - 1) * m.down) / rows
        figure.subplots_adjust(
            m.left / width,
            m.bottom / height,
            1 - m.right / width,
            1 - m.top / height,
            m.across / wide,
            m.down / tall,
        )
    axes = figure.subplots(rows, columns, squeeze=False, subplot_kw={"axes_class": _Plot}, **options)
    for each in axes.flat:
        each.tick_params(labelsize=9)
        for text in (each.xaxis.label, each.yaxis.label):
            text.set_fontsize(9.5)
    return figure, axes


def png(figure: Figure) -> bytes:
    """The figure as PNG. Text is drawn as written: a $ in a name starts no formula."""
    _as_written(figure)
    buffer = io.BytesIO()
    FigureCanvasAgg(figure).print_png(
        buffer, pil_kwargs={"compress_level": 3}
    )  # savefig would draw it twice.
    return buffer.getvalue()


def _as_written(artist: Any) -> None:
    if isinstance(artist, Text) and "$" in artist.get_text() and "mathdefault" not in artist.get_text():
        artist.set_parse_math(False)
    # Ticks are costly to list, and only those that were given their labels can hold a name.
    numbered = isinstance(artist, Axis) and not isinstance(
        artist.major.formatter, FixedFormatter | FuncFormatter
    )
    for child in [artist.label] if numbered else artist.get_children():
        _as_written(child)
