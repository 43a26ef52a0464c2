"""Maps and sections of reservoir properties, on scales that can be compared."""

from collections.abc import Mapping, Sequence
from dataclasses import field
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap

from lithoscope.arrays import Array
from lithoscope.data.plan import Plan
from lithoscope.plots.images import Places, colour_bar, draw_grid, draw_map, map_shape, mark_wells
from lithoscope.plots.sections import TIME, panel_grid
from lithoscope.plots.style import COLOUR_MAPS, INK, TAG, Figure, facies_colours
from lithoscope.records import record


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
    pictures: Sequence[Picture], inlines: Array, crosslines: Array, wells: Places, plan: Plan | None = None
) -> Figure:
    """Pictures ``[inline, crossline]``, with wells by inline and crossline."""
    plan = plan or Plan.of(None)
    figure, plots = panel_grid(len(pictures), map_shape(plan, inlines, crosslines), *plan.labels)
    for plot, picture in zip(plots, pictures, strict=True):
        image = draw_map(plot, plan, inlines, crosslines, picture.values, **colour_scale(picture, pictures))
        mark_wells(plot, plan, wells, named=plot is plots[0])
        plot.set_title(picture.title, size=10)
        colour_bar(plot, image, names=picture.names)
    return figure


def section_row(
    pictures: Sequence[Picture],
    along: Array,
    times: Array,
    wells: Mapping[str, float],
    across: str = "Crossline",
) -> Figure:
    """Pictures ``[trace, time]``, with wells by their positions along the line."""
    figure, plots = panel_grid(len(pictures), 0.85, across, TIME)
    for plot, picture in zip(plots, pictures, strict=True):
        image = draw_grid(plot, along, times * 1e3, picture.values.T, **colour_scale(picture, pictures))
        plot.set_ylim(times[-1] * 1e3, times[0] * 1e3)
        for name, position in wells.items():
            plot.axvline(position, color=INK, linewidth=0.8, linestyle="--")
            plot.text(position, times[0] * 1e3, name, va="top", size=8, bbox=TAG)
        plot.set_title(picture.title, size=10)
        colour_bar(plot, image, names=picture.names)
    return figure


def colour_scale(picture: Picture, pictures: Sequence[Picture] = ()) -> dict[str, Any]:
    """The colour table of a picture, and a range that suits all the pictures of its quantity."""
    if picture.names:
        table = ListedColormap(facies_colours(picture.names)).with_extremes(under="black")
        return {"cmap": table, "vmin": 0.5, "vmax": len(picture.names) + 0.5}
    values = np.concatenate(
        [p.values.ravel() for p in pictures or [picture] if p.quantity == picture.quantity]
    )
    low, high = 0.0, 1.0
    if picture.quantity != "probability" and np.isfinite(values).any():
        low, high = np.percentile(values[np.isfinite(values)], [0.5, 99.5])
    if picture.quantity == "thickness":
        low, high = 0.0, max(high, 1.0)
    colours = COLOUR_MAPS.get(picture.quantity, COLOUR_MAPS["property"])
    return {"cmap": colours, "vmin": float(low), "vmax": float(max(high, low + 1e-6))}
