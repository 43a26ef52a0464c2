"""The map of compartments."""

import numpy as np
from matplotlib.colors import ListedColormap

from lithoscope.arrays import Array
from lithoscope.data.compartments import Compartments
from lithoscope.data.horizon import Horizon
from lithoscope.plots.style import INK, Figure, facies_colours, new_figure

_TAG = {"facecolor": "white", "alpha": 0.8, "pad": 1, "linewidth": 0}


def compartment_map(found: Compartments, top: Horizon | None = None) -> Figure:
    """The compartments under a horizon's contours, or along it on a 2D line."""
    figure, axes = new_figure(1, 1, 4.5, 7.0)
    plot, colours = axes[0, 0], facies_colours([""] * len(found))
    times = top.at(found.inlines[:, None], found.crosslines) * 1e3 if top else np.zeros(found.labels.shape)
    x: Array
    if min(found.labels.shape) > 1:
        shades = {"cmap": ListedColormap(colours), "vmin": -0.5, "vmax": len(found) - 0.5, "alpha": 0.55}
        plot.pcolormesh(found.crosslines, found.inlines, found.labels, shading="nearest", **shades)
        if np.ptp(times):
            contours = plot.contour(found.crosslines, found.inlines, times, 10, colors=INK, linewidths=0.5)
            plot.clabel(contours, fontsize=7, fmt="%.0f")
        plot.set(xlabel="Crossline", ylabel="Inline")
        y, x = np.meshgrid(found.inlines, found.crosslines, indexing="ij")
        crests = found.crests[:, 1::-1]
    else:
        along = int(len(found.crosslines) > 1)
        x, y = (found.inlines, found.crosslines)[along].reshape(times.shape), times
        plot.scatter(x, y, s=8, c=[colours[k] for k in found.labels.ravel()])
        plot.set(xlabel=("Inline", "Crossline")[along], ylabel="Two-way time (ms)")
        plot.invert_yaxis()
        crests = found.crests[:, [along, 2]] * [1, 1e3]
    if top:
        plot.plot(*crests.T, "^", color="white", markeredgecolor=INK)
    for number, name in enumerate(found.names):
        inside = found.labels == number
        plot.text(np.median(x[inside]), np.median(y[inside]), name, ha="center", size=9, bbox=_TAG)
    return figure
