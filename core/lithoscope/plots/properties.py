"""Maps and sections of reservoir properties, on scales that can be compared."""

from collections.abc import Mapping, Sequence
from dataclasses import field
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.ticker import MaxNLocator

from lithoscope.arrays import Array
from lithoscope.plots.style import COLOUR_MAPS, INK, Figure, facies_colours, new_figure
from lithoscope.records import record

_COLUMNS = 3
_TAG = {"facecolor": "white", "alpha": 0.8, "pad": 1, "linewidth": 0}


@record
class Picture:
    """``values`` to draw, or the ``volume`` to read them from. Pictures of one ``quantity`` share a colour scale.

    The quantity ``probability`` runs from 0 to 1. With ``names``, the values are their numbers from 1.
    """

    title: str
    quantity: str
    values: Array = field(default_factory=lambda: np.empty((0, 0)))
    volume: str = ""
    names: Sequence[str] = ()


def map_row(
    pictures: Sequence[Picture], inlines: Array, crosslines: Array, wells: Mapping[str, tuple[float, float]]
) -> Figure:
    """Pictures ``[inline, crossline]``, with wells by inline and crossline."""
    figure, plots = _drawn(pictures, crosslines, inlines, [each.values for each in pictures], "Inline")
    for plot in plots:
        plot.yaxis.set_major_locator(MaxNLocator(6, integer=True))
        for name, (inline, crossline) in wells.items():
            plot.plot(crossline, inline, "o", color="white", markeredgecolor=INK, markersize=5)
            plot.annotate(name, (crossline, inline), (5, 5), textcoords="offset points", size=8, bbox=_TAG)
    return figure


def section_row(
    pictures: Sequence[Picture], crosslines: Array, times: Array, wells: Mapping[str, float]
) -> Figure:
    """Pictures ``[crossline, time]``, with wells by crossline."""
    images = [each.values.T for each in pictures]
    figure, plots = _drawn(pictures, crosslines, times * 1e3, images, "Two-way time (ms)")
    for plot in plots:
        plot.set_ylim(times[-1] * 1e3, times[0] * 1e3)
        for name, crossline in wells.items():
            plot.axvline(crossline, color=INK, linewidth=0.8, linestyle="--")
            plot.text(crossline, times[0] * 1e3, name, va="top", size=8, bbox=_TAG)
    return figure


def _drawn(
    pictures: Sequence[Picture], x: Array, y: Array, images: list[Array], down: str
) -> tuple[Figure, list[Any]]:
    rows, columns = -(-len(pictures) // _COLUMNS), min(len(pictures), _COLUMNS)
    figure, axes = new_figure(rows, columns, 0.4 + 2.7 * rows, 2 + 3 * columns, sharey=True)
    plots = list(axes.flat[: len(pictures)])
    for spare in axes.flat[len(pictures) :]:
        spare.remove()
    for plot, picture, image in zip(plots, pictures, images, strict=True):
        colours, low, high = _scale(picture, pictures)
        mesh = plot.pcolormesh(x, y, image, cmap=colours, vmin=low, vmax=high, shading="nearest")
        bar = figure.colorbar(mesh, ax=plot, pad=0.02)
        bar.ax.tick_params(labelsize=8)
        if picture.names:
            bar.set_ticks(
                range(1, len(picture.names) + 1), labels=[n.replace("_", "\n") for n in picture.names]
            )
        plot.set_title(picture.title, size=10)
        plot.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    for plot in plots[-columns:]:
        plot.set_xlabel("Crossline")
    for plot in axes[:, 0]:
        plot.set_ylabel(down)
    return figure, plots


def _scale(picture: Picture, pictures: Sequence[Picture]) -> tuple[Any, float, float]:
    if picture.names:
        return (
            ListedColormap(facies_colours(picture.names)).with_extremes(under="black"),
            0.5,
            len(picture.names) + 0.5,
        )
    if picture.quantity == "probability":
        return COLOUR_MAPS["probability"], 0.0, 1.0
    values = np.concatenate([each.values.ravel() for each in pictures if each.quantity == picture.quantity])
    low, high = (
        np.percentile(values[np.isfinite(values)], [0.5, 99.5]) if np.isfinite(values).any() else (0, 1)
    )
    return COLOUR_MAPS["property"], float(low), float(max(high, low + 1e-6))
