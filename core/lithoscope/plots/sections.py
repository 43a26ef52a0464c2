"""Sections and maps of volumes."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.ticker import MaxNLocator

from lithoscope.arrays import Array
from lithoscope.data.plan import Plan
from lithoscope.plots.images import Places, colour_bar, draw_grid, draw_map, map_shape, mark_wells
from lithoscope.plots.style import COLOUR_MAPS, INK, TAG, WIDTH, Figure, Margins, facies_colours, new_figure
from lithoscope.records import record

TIME = "Two-way time (ms)"
_COLUMNS = 3
_TITLES = {"ai": "AI", "vpvs": "Vp/Vs", "facies": "Most likely facies"}


@record
class Panel:
    """Values to show. ``names`` are those of the codes, for facies."""

    name: str
    values: Array
    unit: str
    colours: str
    names: Mapping[int, str]

    @property
    def title(self) -> str:
        title = _TITLES.get(self.name, self.name.replace("probability_", "probability of ").replace("_", " "))
        return title[0].upper() + title[1:] + (f", {self.unit}" if self.unit else "")

    @property
    def classes(self) -> list[str]:
        return list(self.names.values()) if self.colours == "facies" else []

    def coloured(self) -> tuple[Array, dict[str, Any]]:
        """The values to draw, and their colour table and its range. A probability's is always 0 to 1."""
        values, colours = self.values, COLOUR_MAPS.get(self.colours)
        if self.colours == "facies":
            places = np.select([values == code for code in self.names], range(len(self.names)), np.nan)
            table = ListedColormap(facies_colours(self.classes))
            return places, {"cmap": table, "vmin": -0.5, "vmax": len(self.names) - 0.5}
        live = values[np.isfinite(values)]
        low, high = (
            np.percentile(live, [1, 99]) if len(live) and self.colours != "probability" else (0.0, 1.0)
        )
        if self.colours in ("amplitude", "fluid_factor"):
            low, high = -max(-low, high), max(-low, high)
        return values, {"cmap": colours, "vmin": low, "vmax": high if high > low else low + 1}


@record
class WellMark:
    """A well on a section: its position ``along`` it at some times, and perhaps a ``log`` at those."""

    name: str
    along: Array
    times: Array
    log: Array | None = None


def sections(
    panels: Sequence[Panel],
    along: Array,
    times: Array,
    horizons: Array,
    wells: Sequence[WellMark],
    across: str = "Crossline",
) -> Figure:
    """Panels ``[trace, time]`` along one line, with horizon times ``[trace, horizon]``."""
    figure, axes = panel_grid(len(panels), 0.85, across, TIME)
    for number, (plot, panel) in enumerate(zip(axes, panels, strict=True)):
        values, colours = panel.coloured()
        image = draw_grid(plot, along, times * 1e3, values.T, **colours)
        plot.plot(along, horizons * 1e3, color=INK, linewidth=0.7)
        for well in wells:
            plot.plot(well.along, well.times * 1e3, color=INK, linewidth=0.8, linestyle="--")
            if not number:
                plot.text(well.along[0], times[0] * 1e3, well.name, va="top", ha="center", size=8, bbox=TAG)
        plot.set(xlim=image.get_extent()[:2], ylim=(times[-1] * 1e3, times[0] * 1e3))
        plot.set_title(panel.title, size=10)
        colour_bar(plot, image, names=panel.classes)
    return figure


def maps(
    panels: Sequence[Panel], inlines: Array, crosslines: Array, wells: Places, plan: Plan | None = None
) -> Figure:
    """Panels ``[inline, crossline]``."""
    plan = plan or Plan.of(None)
    figure, axes = panel_grid(len(panels), map_shape(plan, inlines, crosslines), *plan.labels)
    for number, (plot, panel) in enumerate(zip(axes, panels, strict=True)):
        values, colours = panel.coloured()
        image = draw_map(plot, plan, inlines, crosslines, values, **colours)
        mark_wells(plot, plan, wells, named=not number)
        plot.set_title(panel.title, size=10)
        colour_bar(plot, image, names=panel.classes)
    return figure


def panel_grid(count: int, shape: float, across: str, down: str) -> tuple[Figure, list[Any]]:
    """Plots whose height is ``shape`` times their width, with a colour bar each. The outer ones have axes."""
    columns = 2 if count == 4 else min(count, _COLUMNS)
    rows = -(-count // columns)
    width, margins = (7.0, 10.0, WIDTH)[columns - 1], Margins(right=0.95, across=0.9, down=0.4)
    height = shape * (width - margins.left - margins.right - (columns - 1) * margins.across) / columns
    figure, axes = new_figure(rows, columns, rows * (height + margins.down) + 0.45, width, margins)
    for number, plot in enumerate(axes.flat):
        if number >= count:
            plot.remove()
            continue
        plot.set(xlabel=across, ylabel=down)
        for axis, shown in ((plot.xaxis, number + columns >= count), (plot.yaxis, not number % columns)):
            axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
            axis.set_visible(shown)
    return figure, list(axes.flat[:count])
