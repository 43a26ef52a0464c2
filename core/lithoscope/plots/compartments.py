"""The map of compartments."""

import numpy as np
from matplotlib.colors import ListedColormap

from lithoscope.data.compartments import Compartments
from lithoscope.data.horizon import Horizon
from lithoscope.data.plan import Plan
from lithoscope.plots.images import draw_map
from lithoscope.plots.style import INK, TAG, Figure, Margins, facies_colours, new_figure


def compartment_map(found: Compartments, top: Horizon | None = None, plan: Plan | None = None) -> Figure:
    """The compartments under a horizon's contours, or along it on a 2D line."""
    figure, ((plot,),) = new_figure(1, 1, 4.5, 7.0, Margins(top=0.35))
    plan, colours = plan or Plan.of(None), facies_colours([""] * len(found))
    times = top.at(found.inlines[:, None], found.crosslines) * 1e3 if top else np.zeros(found.labels.shape)
    if min(found.labels.shape) > 1:
        x, y = plan.place(found.inlines[:, None], found.crosslines)
        if np.ptp(times):
            plot.clabel(plot.contour(x, y, times, 8, colors=INK, linewidths=0.5), fontsize=7, fmt="%.0f")
        shades = {"cmap": ListedColormap(colours), "vmin": -0.5, "vmax": len(found) - 0.5, "alpha": 0.55}
        draw_map(plot, plan, found.inlines, found.crosslines, found.labels, **shades)
        crests = np.array(plan.place(*found.crests.T[:2]))
    else:
        along = int(len(found.crosslines) > 1)
        x, y = (found.inlines, found.crosslines)[along].reshape(times.shape), times
        plot.scatter(x, y, s=8, c=[colours[k] for k in found.labels.ravel()])
        plot.set(xlabel=("Inline", "Crossline")[along], ylabel="Two-way time (ms)")
        plot.invert_yaxis()
        crests = (found.crests[:, [along, 2]] * [1, 1e3]).T
    if top:
        plot.plot(*crests, "^", color="white", markeredgecolor=INK)
    for number, name in enumerate(found.names):
        inside = found.labels == number
        plot.text(np.median(x[inside]), np.median(y[inside]), name, ha="center", size=9, bbox=TAG)
    return figure
