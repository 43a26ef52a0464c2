"""A waveform inversion beside the linear one."""

from collections.abc import Sequence

import numpy as np

from lithoscope.arrays import Array
from lithoscope.plots.gathers import clip_level
from lithoscope.plots.style import ACCENT, INK, Figure, new_figure


def waveform_panels(
    times: Array, angles: Sequence[float], gather: Array, synthetic: Array,
    mean: Array, std: Array, linear: Array, logs: Array | None,
) -> Figure:  # fmt: skip
    """The fit to the gather ``[angle, sample]``, and AI in SI and Vp/Vs ``[property, sample]`` with their spread."""
    figure, (plots,) = new_figure(1, 3, 5, sharey=True)
    ms, scale = 1e3 * times, 0.6 * np.ptp(angles) / (len(angles) - 1) / clip_level(gather)
    for traces, colour in ((gather, INK), (synthetic, ACCENT)):
        plots[0].plot(scale * traces.T + angles, ms, color=colour, linewidth=0.9)
    plots[0].set(xlabel="Angle of incidence (°)", ylabel="Two-way time (ms)", ylim=(ms[-1] + 1, ms[0] - 1))
    for k, (plot, label, unit) in enumerate(((plots[1], "AI, (m/s)·(g/cm³)", 1e3), (plots[2], "Vp/Vs", 1.0))):
        low, high = mean[k] / unit * np.exp([-2 * std[k], 2 * std[k]])
        plot.fill_betweenx(
            ms, low, high, color=ACCENT, alpha=0.2, linewidth=0, label="Two standard deviations"
        )
        plot.plot(mean[k] / unit, ms, color=ACCENT, label="Waveform inversion")
        plot.plot(linear[k] / unit, ms, color="#0072b2", linewidth=1, label="Linear inversion")
        if logs is not None:
            plot.plot(logs[k] / unit, ms, color=INK, linewidth=1, label="Measured")
        plot.set_xlabel(label)
    figure.legend(*plots[1].get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False)
    return figure
