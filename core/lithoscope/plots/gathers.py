"""Gathers, and the spectra of stacks."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from lithoscope.arrays import Array
from lithoscope.plots.images import draw_grid
from lithoscope.plots.style import COLOUR_MAPS, INK, Figure, new_figure


def clip_level(traces: Array) -> float:
    """The amplitude at which colours saturate."""
    live = np.abs(traces[np.isfinite(traces)])
    return (float(np.percentile(live, 99.5)) if live.size else 0.0) or 1.0


def draw_traces(plot: Any, across: Array, times: Array, traces: Array, limit: float) -> Any:
    """Traces ``[trace, sample]`` in colour, with time down and an impedance increase in blue."""
    mesh = draw_grid(
        plot, across, times * 1e3, traces.T, cmap=COLOUR_MAPS["amplitude"], vmin=-limit, vmax=limit
    )
    plot.set(ylim=(times[-1] * 1e3, times[0] * 1e3), facecolor="#dde2e7")
    return mesh


def gather_panels(
    gathers: Mapping[str, Array], angles: Array, times: Array, ranges: Sequence[Sequence[float]]
) -> Figure:
    """Versions of one gather ``[trace, sample]``, with the limits of the stacks among its samples' angles."""
    figure, (plots,) = new_figure(1, len(gathers), 6, width=2 + 3.5 * len(gathers), sharey=True)
    limit, numbers = clip_level(next(iter(gathers.values()))), np.arange(1, len(angles) + 1)
    for plot, (title, traces) in zip(plots, gathers.items(), strict=True):
        draw_traces(plot, numbers, times, traces, limit)
        if np.isfinite(angles).any() and min(traces.shape) > 1:
            lines = plot.contour(
                numbers, times * 1e3, angles.T, np.unique(ranges), colors=INK, linewidths=0.7
            )
            plot.clabel(lines, fmt="%g°", fontsize=8)
        plot.set_xlabel("Trace, from near to far")
        plot.set_title(title, size=10)
    plots[0].set_ylabel("Two-way time (ms)")
    return figure


def spectra_panels(hertz: Array, spectra: Mapping[str, Array], angles: Sequence[float]) -> Figure:
    """Versions of the stacks' power spectra ``[stack, frequency]``, each against its own peak."""
    figure, (plots,) = new_figure(1, len(spectra), 3.2, sharey=True, sharex=True)
    for plot, (title, power) in zip(plots, spectra.items(), strict=True):
        level = 10 * np.log10(np.maximum(power / power.max(axis=1, keepdims=True), 1e-9))
        plot.plot(hertz, level.T, label=[f"{angle:g}°" for angle in angles])
        plot.set(xlabel="Frequency (Hz)", ylim=(-35, 2))
        plot.set_title(title, size=10)
    plots[0].set(ylabel="Power (dB)", xlim=(0, min(hertz[-1], 150)))
    plots[0].legend(fontsize=8)
    return figure
