"""A value at each node of an even grid over a survey."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.layer_cube import Nodes
from lithoscope.plots.style import COLOUR_MAPS, INK, Figure, new_figure


def draw_nodes(plot: Any, nodes: Nodes, values: Array, title: str, unit: str, **colours: Any) -> None:
    """Values of the live nodes as a map, or on a 2D line as a profile."""
    grid = nodes.gridded(np.asarray(values, dtype=float), np.nan)
    plot.set_title(title, size=10)
    if min(grid.shape) > 1:
        mesh = plot.pcolormesh(nodes.crosslines, nodes.inlines, grid, shading="nearest", **colours)
        plot.figure.colorbar(mesh, ax=plot, label=unit).ax.tick_params(labelsize=8)
        plot.set(xlabel="Crossline", ylabel="Inline")
    else:
        along = int(len(nodes.crosslines) > 1)
        plot.plot((nodes.inlines, nodes.crosslines)[along], grid.ravel(), color=INK)
        plot.set(xlabel=("Inline", "Crossline")[along], ylabel=unit, ylim=(colours["vmin"], colours["vmax"]))


def node_maps(nodes: Nodes, maps: Mapping[str, tuple[Array, str, float]], wells: Array) -> Figure:
    """Maps by their titles, each with its unit and the top of its scale. ``wells`` are ``[well, 2]`` line numbers."""
    figure, (plots,) = new_figure(1, len(maps), 3.6)
    for plot, (title, (values, unit, most)) in zip(plots, maps.items(), strict=True):
        draw_nodes(plot, nodes, values, title, unit, cmap=COLOUR_MAPS["probability"], vmin=0, vmax=most)
        if min(nodes.rows.shape) > 1:
            plot.plot(*wells.T[::-1], "o", color="white", markeredgecolor=INK)
    return figure
