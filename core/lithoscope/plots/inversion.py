"""Inversion against logs."""

from collections.abc import Mapping

import numpy as np

from lithoscope.arrays import Array
from lithoscope.plots.style import ACCENT, INK, QUIET, Figure, Margins, new_figure

_TRACKS = (("AI,\n(m/s)·(g/cm³)", 1e-3), ("Vp/Vs", 1.0))


def inverted_logs(wells: Mapping[str, tuple[Array, Array]]) -> Figure:
    """For each well its times, and ``[curve, property, sample]`` of AI (SI) and perhaps Vp/Vs.

    The curves are the log, the inversion, the low-frequency model and half the relative 90% interval.
    """
    tracks = next(iter(wells.values()))[1].shape[1]
    columns = tracks * len(wells) if tracks * len(wells) <= 10 else 8
    rows = -(-tracks * len(wells) // columns)
    margins = Margins(bottom=1.05, across=0.15, down=1.0)
    figure, axes = new_figure(rows, columns, 5 * rows, min(max(6.5, 1.375 * columns), 11), margins)
    shown = np.concatenate([times[np.isfinite(curves[0, 0])] for times, curves in wells.values()]) * 1e3
    limits = (shown.max() + 20, shown.min() - 20) if len(shown) else (1, 0)
    for plot in axes.flat[tracks * len(wells) :]:
        plot.remove()
    for number, (name, (times, curves)) in enumerate(wells.items()):
        for k, (label, scale) in enumerate(_TRACKS[:tracks]):
            plot, ms = axes.flat[tracks * number + k], times * 1e3
            log, result, background = curves[:3, k] * scale
            low, high = result * np.exp(-curves[3, k]), result * np.exp(curves[3, k])
            plot.plot(log, ms, color=INK, lw=0.8, label="log")
            plot.plot(result, ms, color=ACCENT, lw=1, label="inversion")
            plot.fill_betweenx(ms, low, high, color=ACCENT, alpha=0.15, lw=0, label="90% interval")
            plot.plot(background, ms, color=QUIET, linestyle="--", lw=1, label="low-frequency model")
            plot.set(xlabel=label, ylim=limits)
            plot.locator_params(axis="x", nbins=3 if columns > 3 else 4, steps=[1, 2, 5, 10], min_n_ticks=1)
            plot.tick_params(axis="x", labelsize=7.5 if columns > 3 else 9)
            plot.set_title("" if k else name, size=10, loc="left")
            plot.yaxis.set_visible(not (tracks * number + k) % columns)
    for plot in axes[:, 0]:
        plot.set_ylabel("Two-way time (ms)")
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    return figure


def compared_methods(times: Array, curves: Mapping[str, Array]) -> Figure:
    """Relative ln AI of each method, over the curve named ``log``."""
    methods = [name for name in curves if name != "log"]
    figure, (axes,) = new_figure(
        1, len(methods), 5, width=max(5.5, 2.0 * len(methods)), sharex=True, sharey=True
    )
    for plot, name in zip(axes, methods, strict=True):
        plot.plot(curves["log"], times * 1e3, color=QUIET, lw=1)
        plot.plot(curves[name], times * 1e3, color=ACCENT, lw=1)
        plot.set_title(name, size=10)
        plot.set_xlabel("Relative ln AI")
    axes[0].set_ylabel("Two-way time (ms)")
    axes[0].invert_yaxis()
    return figure
