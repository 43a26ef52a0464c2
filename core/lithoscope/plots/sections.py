"""Sections and maps of volumes."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap

from lithoscope.arrays import Array
from lithoscope.plots.style import COLOUR_MAPS, INK, WIDTH, Figure, facies_colours, new_figure
from lithoscope.records import record

_COLUMNS = 3
_TITLES = {"ai": "AI", "vpvs": "Vp/Vs", "facies": "Most likely facies"}
_LABEL_BOX = {"facecolor": "white", "alpha": 0.8, "pad": 1, "linewidth": 0}


@record
class Panel:
    """Values to show. ``names`` are those of the codes, for facies."""

    name: str
    values: Array
    unit: str
    colours: str
    names: Mapping[int, str]


@record
class WellMark:
    name: str
    inline: Array
    crossline: Array
    times: Array


def sections(
    panels: Sequence[Panel],
    crosslines: Array,
    times: Array,
    horizons: Array,
    wells: Sequence[WellMark],
    across: str = "Crossline",
) -> Figure:
    """Panels ``[crossline, time]`` along one inline, with horizon times ``[crossline, horizon]``."""
    figure, axes = _grid(len(panels), 2.9, across, "Two-way time (ms)")
    for plot, panel in zip(axes, panels, strict=True):
        _draw(plot, panel, crosslines, times * 1e3, panel.values.T, whole_range=True)
        plot.plot(crosslines, horizons * 1e3, color=INK, linewidth=0.7)
        for well in wells:
            plot.plot(well.crossline, well.times * 1e3, color=INK, linewidth=1, linestyle="--")
            plot.text(well.crossline[0], well.times[0] * 1e3, well.name, va="top", size=8, bbox=_LABEL_BOX)
        plot.set_ylim(times[-1] * 1e3, times[0] * 1e3)
    return figure


def maps(panels: Sequence[Panel], inlines: Array, crosslines: Array, wells: Sequence[WellMark]) -> Figure:
    """Panels ``[inline, crossline]``."""
    figure, axes = _grid(len(panels), 2.8, "Crossline", "Inline")
    for plot, panel in zip(axes, panels, strict=True):
        _draw(plot, panel, crosslines, inlines, panel.values, whole_range=False)
        for well in wells:
            position = float(well.crossline.mean()), float(well.inline.mean())
            plot.plot(*position, "o", color="white", markeredgecolor=INK, markersize=5)
            plot.annotate(well.name, position, (5, 5), textcoords="offset points", size=8, bbox=_LABEL_BOX)
    return figure


def _grid(count: int, height: float, across: str, down: str) -> tuple[Figure, list[Any]]:
    rows, columns = -(-count // _COLUMNS), min(count, _COLUMNS)
    figure, axes = new_figure(
        rows, columns, rows * height + (0.8 if rows == 1 else 0), 7.0 if count == 1 else WIDTH, sharey=True
    )
    # Margins in inches. Solving for them takes seconds with so many colour bars.
    width, tall = figure.get_size_inches()
    figure.set_layout_engine(None)
    figure.subplots_adjust(0.75 / width, 0.55 / tall, 1 - 1 / width, 1 - 0.3 / tall, wspace=0.4, hspace=0.25)
    for plot in axes.flat[count:]:
        plot.remove()
    for plot in axes.flat[max(0, count - columns) : count]:
        plot.set_xlabel(across)
    for plot in axes[:, 0]:
        plot.set_ylabel(down)
    return figure, list(axes.flat[:count])


def _draw(plot: Any, panel: Panel, x: Array, y: Array, values: Array, *, whole_range: bool) -> None:
    live = values[np.isfinite(values)]
    low, high = np.percentile(live, [1, 99]) if len(live) else (0.0, 1.0)
    colours: Any = COLOUR_MAPS.get(panel.colours)
    if panel.colours == "facies":
        colours = ListedColormap(facies_colours(list(panel.names.values())))
        values = np.select([values == code for code in panel.names], range(len(panel.names)), np.nan)
        low, high = -0.5, len(panel.names) - 0.5
    elif panel.colours == "probability":
        low, high = 0, 1 if whole_range else max(high, 0.05)
    elif panel.colours in ("amplitude", "fluid_factor"):
        low, high = -max(-low, high), max(-low, high)
    mesh = plot.pcolormesh(x, y, values, cmap=colours, vmin=low, vmax=high, shading="nearest")
    bar = plot.figure.colorbar(mesh, cax=plot.inset_axes((1.02, 0, 0.045, 1)))
    bar.ax.tick_params(labelsize=8)
    if panel.colours == "facies":
        bar.set_ticks(
            range(len(panel.names)),
            labels=[textwrap.fill(name.replace("_", " "), 9) for name in panel.names.values()],
        )
    title = _TITLES.get(panel.name, panel.name.replace("probability_", "probability of ").replace("_", " "))
    plot.set_title(title[0].upper() + title[1:] + (f", {panel.unit}" if panel.unit else ""), size=10)
