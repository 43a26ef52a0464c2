"""The look that all figures share. Colours are safe for colour-blind readers."""

import io
from collections.abc import Sequence
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure as Figure
from matplotlib.text import Text

from lithoscope.data.facies import Facies

WIDTH = 11.0
INK, ACCENT, QUIET = "#1d2733", "#d55e00", "#8a96a3"
COLOUR_MAPS = {
    "amplitude": "RdBu",
    "fluid_factor": "PuOr",
    "property": "viridis",
    "template": "cividis",
    "probability": "magma_r",
}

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


class _NotebookFigure(Figure):
    """It shows itself in a notebook, with no need of pyplot."""

    def _repr_png_(self) -> bytes:
        return png(self)


def new_figure(
    rows: int, columns: int, height: float, width: float = WIDTH, **options: Any
) -> tuple[Figure, Any]:
    """A figure with a two-dimensional array of axes. Sizes are in inches."""
    figure = _NotebookFigure(figsize=(width, height), dpi=100, layout="constrained")
    axes = figure.subplots(rows, columns, squeeze=False, **options)
    for each in axes.flat:
        each.tick_params(labelsize=8)
        for text in (each.xaxis.label, each.yaxis.label):
            text.set_fontsize(9)
    return figure, axes


def png(figure: Figure) -> bytes:
    """The figure as PNG. Text is drawn as written: a $ in a name starts no formula."""
    for text in figure.findobj(Text):
        if "mathdefault" not in text.get_text() and "$" in text.get_text():
            text.set_parse_math(False)
    buffer = io.BytesIO()
    FigureCanvasAgg(figure).print_png(buffer)  # savefig would draw it twice.
    return buffer.getvalue()
