"""Logs against porosity, with the rock models that were fitted to them."""

from typing import Any

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.plots.style import ACCENT, INK, QUIET, Figure, Margins, new_figure
from lithoscope.plots.template import scatter_groups

_COLOURS = (ACCENT, "#0072b2", "#882255", "#332288")
_PANELS = ("vp", "vs", "vpvs")


def diagnostics(reservoir: rp.Reservoir) -> Figure:
    """Velocities against porosity with all sands brought to brine, the best frames, and the bounds."""
    figure, (plots,) = new_figure(1, 3, 4.6, margins=Margins(top=0.1, bottom=1.0, across=0.8), sharex=True)
    sand = reservoir.sand
    if reservoir.samples:
        samples = reservoir.samples.thinned(4000)
        wet = rp.what_if(samples, sand, rp.Scenario(saturation=1.0)).after
        rock, porosity = samples.rock.where(samples.saturation == 1, wet), samples.porosity_in(sand)
        for plot, name in zip(plots, _PANELS, strict=True):
            values = getattr(rock, name)
            scatter_groups(plot, porosity, values, samples.groups)
            if np.isfinite(values).any():
                low, high = np.nanpercentile(values, [0.5, 99.5])
                plot.set_ylim(low - 0.25 * (high - low) - 0.01, high + 0.4 * (high - low) + 0.01)
        if np.isfinite(porosity).any():
            low, high = np.nanpercentile(porosity, [0.5, 99.5])
            plots[0].set_xlim(max(low - 0.08, 0), high + 0.06)
    for fit, colour in zip(reservoir.fits, _COLOURS, strict=False):
        _curve(plots, fit.model, f"{fit.model.frame.title}, misfit {fit.misfit:.1%}", color=colour)
    _curve(plots, reservoir.shale, "shale line", color=INK, linestyle="--")
    _bounds(plots[0], sand)
    figure.legend(*plots[0].get_legend_handles_labels(), loc="outside lower center", ncols=5, frameon=False,
                  fontsize=8, markerscale=2.5)  # fmt: skip
    for plot, name in zip(plots, _PANELS, strict=True):
        plot.set(xlabel="Porosity", ylabel=f"{rp.ATTRIBUTES[name].label}, with brine")
        if plot.get_legend():
            plot.get_legend().remove()
    return figure


def _curve(plots: Any, model: rp.RockModel, label: str, **style: Any) -> None:
    porosity = np.linspace(*model.porosity_range, 80)
    rock = model.rock(porosity)
    for plot, name in zip(plots, _PANELS, strict=True):
        plot.plot(porosity, getattr(rock, name), label=label, linewidth=1.4, **style)


def _bounds(plot: Any, model: rp.RockModel) -> None:
    porosity, solid = np.linspace(0.001, 0.6, 120), model.solid()
    bounds = rp.hashin_shtrikman([1 - porosity, porosity], [solid.k, model.brine.k], [solid.g, 0])
    density = rp.bulk_density(porosity, solid.density, model.brine.density)
    for bound, label in ((bounds.lower, "Hashin-Shtrikman bounds"), (bounds.upper, None)):
        plot.plot(porosity, np.sqrt(bound.m / density), ":", color=QUIET, label=label)
