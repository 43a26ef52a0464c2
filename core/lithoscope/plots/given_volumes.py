"""A user's own volumes against the logs."""

from collections.abc import Mapping

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.traces import low_pass
from lithoscope.inversion.comparison import FOLLOWS, Comparison
from lithoscope.plots.style import ACCENT, INK, QUIET, Figure, new_figure

_AXES = {
    "ai": ("AI\n(km/s)·(g/cm³)", 1e-6),
    "si": ("SI\n(km/s)·(g/cm³)", 1e-6),
    "vpvs": ("Vp/Vs", 1.0),
    "density": ("Density (g/cm³)", 1e-3),
}


def volumes_at_wells(kind: str, wells: Mapping[str, tuple[Array, Array]], cutoff: float | None) -> Figure:
    """For each well its times, and the logarithms ``[2, sample]`` of the volume and the log, in SI.

    With a ``cutoff`` in Hz, both lose the frequencies below it and are standardised.
    """
    figure, (axes,) = new_figure(1, len(wells), 4.5, width=max(5.0, 1.7 * len(wells)), sharex=True)
    label, scale = _AXES[kind]
    for plot, (name, (times, pair)) in zip(axes, wells.items(), strict=True):
        if cutoff:
            fast = pair - low_pass(pair, times[1] - times[0], cutoff)
            volume, log = fast / np.nanstd(fast, axis=1, keepdims=True)
        else:
            volume, log = scale * np.exp(pair)
        plot.plot(log, 1e3 * times, color=INK, lw=0.8, label="log")
        plot.plot(volume, 1e3 * times, color=ACCENT, lw=1, label="your volume")
        plot.set_xlabel("Standard deviations" if cutoff else label)
        plot.set_title(name, size=10, loc="left")
        plot.invert_yaxis()
    axes[0].set_ylabel("Two-way time (ms)")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False)
    return figure


def coherences(found: Mapping[str, Comparison]) -> Figure:
    figure, ((plot,),) = new_figure(1, 1, 3.0, width=6.5)
    for name, each in found.items():
        plot.plot(each.hertz, each.coherence, label=name)
    plot.axhline(FOLLOWS, color=QUIET, linestyle="--", lw=1)
    plot.set(xlabel="Frequency (Hz)", ylabel="Coherence with the logs", ylim=(-0.5, 1.02))
    plot.set_xlim(0, min(150, *(each.hertz[-1] for each in found.values())))
    plot.legend(frameon=False, fontsize=9)
    return figure
