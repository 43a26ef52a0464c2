"""AVO crossplots, and maps along horizons."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import ListedColormap
from matplotlib.ticker import MaxNLocator

from lithoscope.arrays import Array
from lithoscope.data.geometry import Geometry
from lithoscope.data.plan import Plan
from lithoscope.plots.images import colour_bar, draw_map
from lithoscope.plots.style import ACCENT, COLOUR_MAPS, INK, Figure, Margins, facies_colours, new_figure

_MOST_POINTS = 6000
_MOST_CELLS = 1000
_NINETY_FIVE = 2.4477
"""The radius, in standard deviations, of the ellipse that holds 95% of a two-dimensional Gaussian."""


def ellipse(covariance: Array, centre: Array | None = None) -> Array:
    """Points ``[2, n]`` around 95% of a Gaussian."""
    variances, axes = np.linalg.eigh(covariance)
    turn = np.linspace(0, 2 * np.pi, 121)
    outline = _NINETY_FIVE * axes * np.sqrt(np.maximum(variances, 0)) @ [np.cos(turn), np.sin(turn)]
    return outline if centre is None else outline + centre[:, None]


def cross_hairs(plot: Any, across: str = "Intercept") -> None:
    plot.axhline(0, color=INK, linewidth=0.5)
    plot.axvline(0, color=INK, linewidth=0.5)
    plot.set(xlabel=across, ylabel="Gradient")
    plot.xaxis.set_major_locator(MaxNLocator(7))


def intercept_gradient(
    intercept: Array,
    gradient: Array,
    fluid_factor: Array,
    mean_sin2: float,
    slope: float,
    noise: Array | None,
) -> Figure:
    """Samples by fluid factor, with the background's ``slope`` and the ellipse of the ``noise`` covariance.

    The second panel has the full stack, at ``mean_sin2``, whose noise is unrelated to the gradient's.
    """
    figure, (plots,) = new_figure(1, 2, 4.6, margins=Margins(right=1.0, top=0.1, across=0.2), sharey=True)
    live = np.flatnonzero(np.isfinite(intercept + gradient))
    shown = live[:: max(1, len(live) // _MOST_POINTS)]
    limit = np.percentile(np.abs(fluid_factor[shown]), 99) if len(shown) else 1.0
    for plot, across, sin2 in zip(plots, ("Intercept", "Full stack"), (0.0, mean_sin2), strict=True):
        shear = np.array([[1, sin2], [0, 1]])
        x, y = shear @ [intercept[shown], gradient[shown]]
        points = plot.scatter(
            x,
            y,
            c=fluid_factor[shown],
            s=9,
            linewidths=0,
            cmap=COLOUR_MAPS["fluid_factor"],
            vmin=-limit,
            vmax=limit,
        )
        plot.axline(
            (0, 0), tuple(1e-3 * limit * shear @ [1, slope]), color=INK, linestyle="--", label="Background"
        )
        if noise is not None:
            plot.plot(*shear @ ellipse(noise), color=ACCENT, label="95% of the noise")
        cross_hairs(plot, across)
        plot.set_facecolor("#dde2e7")
    plots[0].legend(fontsize=8, loc="upper right")
    plots[1].set_ylabel("")
    colour_bar(plots[1], points, "Fluid factor")
    return figure


def horizon_map(
    geometry: Geometry,
    values: Array,
    label: str,
    *,
    colours: str | None = None,
    marks: Mapping[str, tuple[float, float]] | None = None,
) -> Figure:
    """A value for each trace, as a map or along a 2D line. ``marks`` are names at an inline and a crossline."""
    figure, ((plot,),) = new_figure(1, 1, 5.2, 8.0, Margins(left=0.9, right=1.1, top=0.15))
    if min(len(geometry.inlines), len(geometry.crosslines)) == 1:
        across = len(geometry.inlines) == 1
        along = geometry.crossline if across else geometry.inline
        order = np.argsort(along)
        plot.plot(along[order], values[order], color=INK, linewidth=1, marker="." if len(order) < 50 else "")
        plot.set(xlabel="Crossline" if across else "Inline", ylabel=label)
        for name, place in (marks or {}).items():
            plot.annotate(name, (place[across], np.interp(place[across], along[order], values[order])))
        return figure
    inlines, crosslines = (n[:: -(-len(n) // _MOST_CELLS)] for n in (geometry.inlines, geometry.crosslines))
    rows, live = geometry.rows(inlines[:, None], crosslines), values[np.isfinite(values)]
    low, high = np.percentile(live, [0.5, 99.5]) if len(live) else (0.0, 1.0)
    colours = colours or ("amplitude" if low < 0 < high else "property")
    if colours in ("amplitude", "fluid_factor"):
        low, high = -max(-low, high), max(-low, high)
    palette, codes = colormaps[COLOUR_MAPS[colours]], np.unique(live)
    if coded := 0 < len(codes) <= 10 and np.ptp(codes) < 10 and not (codes % 1).any():
        low, high = codes[0] - 0.5, codes[-1] + 0.5
        palette = ListedColormap(facies_colours([""] * round(high - low)))
    grid = np.where(rows >= 0, values[rows], np.nan)
    plan = Plan.of(geometry if geometry.bends is None else None)
    image = draw_map(plot, plan, inlines, crosslines, grid, cmap=palette, vmin=low, vmax=high)
    for name, place in (marks or {}).items():
        box = {"boxstyle": "circle", "facecolor": "white", "alpha": 0.85}
        plot.text(*plan.place(*place), name, ha="center", va="center", size=8, bbox=box)
    plot.set_facecolor("#b8bfc7")
    colour_bar(plot, image, label, [f"{code:.0f}" for code in np.arange(low + 0.5, high)] if coded else ())
    return figure
