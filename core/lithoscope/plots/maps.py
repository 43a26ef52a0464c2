"""A value at each node of an even grid over a survey."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.layer_cube import Nodes
from lithoscope.data.plan import Plan
from lithoscope.plots.images import colour_bar, draw_map, map_shape, mark_wells
from lithoscope.plots.style import COLOUR_MAPS, INK, Figure, Margins, new_figure


def draw_nodes(
    plot: Any, plan: Plan, nodes: Nodes, grid: Array, title: str, unit: str, **colours: Any
) -> None:
    """Values ``[inline, crossline]`` as a map, or on a straight 2D line as a profile."""
    grid = np.where(nodes.rows >= 0, grid, np.nan)
    plot.set_title(title, size=10)
    if min(grid.shape) > 1:
        colour_bar(plot, draw_map(plot, plan, nodes.inlines, nodes.crosslines, grid, **colours), unit)
    else:
        along = int(len(nodes.crosslines) > 1)
        plot.plot((nodes.inlines, nodes.crosslines)[along], grid.ravel(), color=INK)
        plot.set(xlabel=("Inline", "Crossline")[along], ylabel=unit, ylim=(colours["vmin"], colours["vmax"]))


def node_maps(plan: Plan, nodes: Nodes, maps: Mapping[str, tuple[Array, str, float]], wells: Array) -> Figure:
    """Maps by their titles, each with its unit and the top of its scale. ``wells`` are ``[well, 2]`` line numbers."""
    height = 0.85 + 3.5 * map_shape(plan, nodes.inlines, nodes.crosslines)
    figure, (plots,) = new_figure(1, len(maps), height, 10.0, Margins(right=0.8, across=1.45))
    for plot, (title, (values, unit, most)) in zip(plots, maps.items(), strict=True):
        grid = nodes.gridded(np.asarray(values, dtype=float), np.nan)
        draw_nodes(plot, plan, nodes, grid, title, unit, cmap=COLOUR_MAPS["error"], vmin=0, vmax=most)
        if min(nodes.rows.shape) > 1:
            mark_wells(plot, plan, {str(k): tuple(place) for k, place in enumerate(wells)}, named=False)
    return figure
