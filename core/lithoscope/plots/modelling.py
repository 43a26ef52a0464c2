"""Figures of forward models."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from lithoscope.arrays import Array
from lithoscope.avo import ChiScan
from lithoscope.data import Wavelet
from lithoscope.modelling import Feasibility, TimeLogs, Wedge
from lithoscope.plots.avo import cross_hairs, ellipse
from lithoscope.plots.gathers import clip_level, draw_traces
from lithoscope.plots.style import ACCENT, INK, QUIET, Figure, new_figure

_FLUIDS = {"brine": "#0072b2", "oil": "#009e73", "gas": "#d55e00", "residual gas": "#e69f00"}


def reflection_curves(angles: Array, curves: Mapping[str, Array], critical: float) -> Figure:
    """Coefficients against angle. Those named as exact are drawn solid."""
    figure, ((plot,),) = new_figure(1, 1, 4.5, width=7.5)
    for name, values in curves.items():
        plot.plot(angles, values, "-" if name.startswith("exact") else "--", label=name.replace("_", " "))
    if critical <= angles[-1]:
        plot.axvline(critical, color=QUIET, label="critical angle")
    plot.axhline(0, color=INK, linewidth=0.5)
    plot.set(xlabel="Angle of incidence (°)", ylabel="Reflection coefficient (real part)")
    plot.legend(fontsize=8)
    return figure


def wedge_panels(wedge: Wedge) -> Figure:
    """The wedge at its nearest and its farthest angle, and the amplitude of its top at each."""
    shown = sorted({0, len(wedge.angles) - 1})
    figure, (plots,) = new_figure(1, len(shown) + 1, 3.8, sharex=True)
    for plot, k in zip(plots, shown, strict=False):
        draw_traces(plot, wedge.thickness, wedge.axis.times, wedge.traces[:, k], clip_level(wedge.traces))
        plot.plot(
            wedge.thickness, np.column_stack([0 * wedge.base, wedge.base * 1e3]), color=INK, linewidth=0.7
        )
        plot.set(xlabel="Thickness (m)", ylabel="Time below the top (ms)")
        plot.set_title(f"{wedge.angles[k]:g}°", size=10)
    for angle, amplitude, thick in zip(wedge.angles, wedge.amplitude.T, wedge.reflection, strict=True):
        (line,) = plots[-1].plot(wedge.thickness, amplitude, label=f"{angle:g}°")
        plots[-1].axhline(thick, color=line.get_color(), linewidth=0.6, linestyle=":")
    plots[-1].set(xlabel="Thickness (m)", ylabel="Amplitude of the top")
    plots[-1].legend(fontsize=8)
    return figure


def synthetic_gather(logs: TimeLogs, angles: Array, times: Array, gathers: Mapping[str, Array]) -> Figure:
    """The logs, and versions of their gather ``[angle, sample]`` on the scale of the first."""
    ratios = [1, 1] + [3 if len(gathers) == 1 else 2] * len(gathers)
    figure, (plots,) = new_figure(1, len(ratios), 7, width=8 + len(gathers), sharey=True, width_ratios=ratios)
    curves = {"AI, (m/s)·(g/cm³)": logs.rock.ai / 1e3, "Vp/Vs": logs.rock.vpvs}
    for plot, (label, values) in zip(plots, curves.items(), strict=False):
        plot.plot(values, logs.axis.times * 1e3, color=INK, linewidth=0.6)
        plot.set_xlabel(label)
    limit = clip_level(next(iter(gathers.values())))
    for plot, (title, traces) in zip(plots[2:], gathers.items(), strict=True):
        mesh = draw_traces(plot, angles, times, traces, limit)
        plot.set_xlabel("Angle of incidence (°)")
        plot.set_title(title, size=10)
    figure.colorbar(mesh, label="Amplitude")
    plots[0].set_ylabel("Two-way time (ms)")
    return figure


def synthetic_section(traces: Array, angles: Sequence[float], times: Array, wells: Sequence[str]) -> Figure:
    """Traces ``[trace, angle, sample]``, with evenly spaced wells from the first trace to the last."""
    figure, axes = new_figure(len(angles), 1, 1 + 2.6 * len(angles), sharex=True)
    numbers, places = np.arange(1, len(traces) + 1), np.linspace(1, len(traces), len(wells))
    for k, plot in enumerate(axes.flat):
        mesh = draw_traces(plot, numbers, times, traces[:, k], clip_level(traces))
        plot.vlines(places, times[0] * 1e3, times[-1] * 1e3, color=INK, linewidth=0.7)
        plot.set(ylabel=f"{angles[k]:g}°: time below the top (ms)")
        plot.set_xticks(places, wells)
    figure.colorbar(mesh, ax=axes, label="Amplitude", pad=0.02, aspect=40)
    return figure


def overburden_losses(angles: Array, wavelets: Sequence[Wavelet]) -> Figure:
    figure, ((shapes, amplitudes),) = new_figure(1, 2, 3.8, width=9)
    gains = np.array([each.gain for each in wavelets])
    for k, colour in ((0, INK), (-1, ACCENT)):
        shapes.plot(
            1e3 * wavelets[k].times, wavelets[k].amplitudes / gains[0], color=colour, label=f"{angles[k]:g}°"
        )
    shapes.set(
        xlabel="Time (ms)",
        ylabel="Amplitude, of that at 0°",
        xlim=np.array([-2e3, 2e3]) / wavelets[0].frequency,
    )
    shapes.legend(fontsize=8)
    amplitudes.plot(angles, gains / gains[0], color=INK)
    amplitudes.set(xlabel="Angle of incidence (°)", ylabel="Peak of the envelope, of that at 0°")
    return figure


def chi_correlations(scan: ChiScan, depth: Array, target: Array, estimate: Array) -> Figure:
    figure, ((left, right),) = new_figure(1, 2, 5, width=9, width_ratios=[2, 1])
    left.plot(scan.angles, scan.correlations, color=INK)
    left.plot(scan.chi, scan.correlation, "o", color=ACCENT)
    left.axhline(0, color=QUIET, linewidth=0.5)
    left.set(xlabel="χ (°)", ylabel=f"Correlation of ln EEI with {scan.target}", ylim=(-1, 1), xlim=(-90, 90))
    right.plot(target, depth, color=INK, linewidth=0.6, label="Log")
    right.plot(estimate, depth, color=ACCENT, linewidth=0.6, label=f"From EEI at {scan.chi:g}°")
    right.set(xlabel=scan.target, ylabel="Measured depth (m)")
    right.invert_yaxis()
    right.legend(fontsize=8)
    return figure


def feasibility_panels(result: Feasibility) -> Figure:
    """Each case's synthetic stacks, and the amplitude and the crossplot of its top."""
    count = len(result.angles)
    figure, axes = new_figure(2, count, 8.5, sharex="row", sharey="row")
    tracks, halves = axes[0], axes[0, 0].get_gridspec()[1, :].subgridspec(1, 2)
    for plot in axes[1]:
        plot.remove()
    curves, cross = (figure.add_subplot(half) for half in halves)
    for plot in (curves, cross):
        plot.tick_params(labelsize=8)
    times, noise = result.axis.times * 1e3, np.sqrt(np.diag(result.noise))
    for name, case in result.cases.items():
        style: dict[str, Any] = {"color": _FLUIDS.get(name), "label": name}
        for track, trace in zip(tracks, case.gather, strict=True):
            track.plot(trace, times, linewidth=1, **style)
        spread = np.sqrt(np.diag(result.noise + case.scatter))
        curves.errorbar(result.angles, case.amplitudes, spread, marker="o", capsize=3, **style)
        centre, covariance = result.terms(name)
        (line,) = cross.plot(*ellipse(covariance, centre), **style)
        cross.plot(*centre, "o", color=line.get_color())
    for track, angle, level in zip(tracks, result.angles, noise, strict=True):
        track.axvspan(-level, level, color=QUIET, alpha=0.25, linewidth=0)
        for time, dashes in ((0, "-"), (result.thickness, "-"), (result.pick, ":")):
            track.axhline(time * 1e3, color=INK, linewidth=0.6, linestyle=dashes)
        track.set(xlabel=f"Amplitude at {angle:g}°; noise in grey", ylim=(times[-1], times[0]))
    tracks[0].set_ylabel("Time below the top (ms)")
    curves.axhline(0, color=INK, linewidth=0.5)
    curves.set(xlabel="Angle of incidence (°)", ylabel="Amplitude of the top, ± one std")
    cross_hairs(cross)
    cross.legend(fontsize=8, title="95% of the traces", title_fontsize=8)
    return figure
