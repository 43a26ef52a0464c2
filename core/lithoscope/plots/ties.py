"""Well ties and wavelets."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from lithoscope.data import Well
from lithoscope.data.spectra import frequencies
from lithoscope.data.traces import sample_at
from lithoscope.plots.style import ACCENT, INK, STACK_COLOURS, Figure, Margins, new_figure
from lithoscope.ties import Calibration, WellTie, WellTraces
from lithoscope.ties.by_hand import drift, sonic_times


def tie_panels(wells: Sequence[WellTraces], calibration: Calibration) -> Figure:
    """Each well's stacks with their synthetics over them."""
    columns = len(wells) if len(wells) <= 5 else 4
    rows = -(-len(wells) // columns)
    figure, axes = new_figure(
        rows, columns, 5 * rows, min(max(5.5, 2.75 * columns), 11), Margins(bottom=0.65, down=0.6)
    )
    for plot in axes.flat[len(wells) :]:
        plot.remove()
    for plot, well in zip(axes.flat, wells, strict=False):
        position = np.arange(0, well.axis.count - 1, 0.25)
        times = (well.axis.start + position * well.axis.interval) * 1e3
        synthetic = np.where(well.window, calibration.synthetic(well.reflectivity), np.nan)
        for k, pair in enumerate(zip(well.seismic, synthetic, strict=True)):
            scale = 0.5 / np.abs(pair[0][well.window]).max()
            for trace, colour, label in zip(pair, (INK, ACCENT), ("seismic", "synthetic"), strict=True):
                plot.plot(
                    k + scale * sample_at(trace, position), times, colour, lw=0.9, label=None if k else label
                )
        plot.set_xticks(range(len(well.angles)), [f"{angle:g}°" for angle in well.angles])
        plot.set_title(well.name, size=10)
        plot.set_ylim(*_around_window(well))
        plot.locator_params(axis="y", nbins=6)
    for plot in axes[:, 0]:
        plot.set_ylabel("Two-way time (ms)")
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False)
    return figure


def drift_panels(wells: Sequence[Well], ties: Sequence[WellTie]) -> Figure:
    """Each well's checkshots and tied times, less the integrated sonic hung from the top of the tie."""
    figure, (plots,) = new_figure(
        1, len(wells), 3.8, max(4.0, min(2.2 * len(wells), 11.0)), Margins(bottom=0.85)
    )
    for plot, well, tie in zip(plots, wells, ties, strict=True):
        logs = tie.traces.logs
        found = drift(well, logs, sonic_times(well, logs))
        plot.plot(found.tied * 1e3, found.md, ACCENT, label="tied")
        plot.plot(found.shots * 1e3, found.shot_md, ".", color=INK, ms=4, label="checkshots")
        plot.set(xlabel="Drift (ms)", ylim=(logs.md[-1], logs.md[0]))
        plot.set_title(well.name, size=10)
        plot.locator_params(nbins=4)
    plots[0].set_ylabel("Measured depth (m)")
    figure.legend(*plots[0].get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False)
    return figure


def wavelet_panels(calibration: Calibration) -> Figure:
    """Each stack's wavelet and its amplitude spectrum."""
    figure, ((shape, spectrum),) = new_figure(1, 2, 3, margins=Margins(top=0.1, across=0.8))
    _draw_wavelets(shape, spectrum, calibration)
    return figure


def well_tie(tie: WellTie, calibration: Calibration) -> Figure:
    """One well on one stack: its impedance, its synthetic beside the seismic and over it, and the wavelet."""
    well, wavelet = tie.traces, calibration.wavelets[0]
    figure, ((log, panel, overlay, last),) = new_figure(1, 4, 7.5, width_ratios=[1, 1.5, 1, 1.8])
    log.plot(well.logs.rock.ai / 1e3, well.logs.axis.times * 1e3, INK, lw=0.6)
    log.set(xlabel="AI, (m/s)·(g/cm³)", ylabel="Two-way time (ms)")
    log.locator_params(axis="x", nbins=3)
    position = np.arange(0, well.axis.count - 1, 0.25)
    times = (well.axis.start + position * well.axis.interval) * 1e3
    synthetic = np.where(well.window, calibration.synthetic(well.reflectivity)[0], np.nan)
    for k, (trace, colour) in enumerate(((synthetic, ACCENT), (well.seismic[0], INK))):
        wiggle = sample_at(trace, position)
        overlay.plot(wiggle, times, colour, lw=0.9)
        scaled = wiggle / np.abs(trace[well.window]).max()
        for place in 5 * k + np.arange(4):
            panel.plot(place + scaled, times, colour, lw=0.5)
            panel.fill_betweenx(times, place, place + np.maximum(scaled, 0), color=colour, lw=0)
    panel.set_xticks([1.5, 6.5], ["Synthetic", "Seismic"])
    panel.set_xlim(-1.5, 9.5)
    overlay.set(xlabel="Amplitude", xlim=1.1 * np.abs(well.seismic[0, well.window]).max() * np.array([-1, 1]))
    overlay.locator_params(axis="x", nbins=3)
    for plot in (log, panel, overlay):
        plot.set_ylim(*_around_window(well))
        plot.tick_params(labelleft=plot is log)
    grid = last.get_subplotspec().subgridspec(2, 1)
    last.remove()
    shape, spectrum = (figure.add_subplot(cell) for cell in grid)
    _draw_wavelets(shape, spectrum, calibration)
    figure.suptitle(
        f"{well.name}: correlation {tie.correlation[0]:.2f} cross-validated ({tie.fitted_correlation[0]:.2f} as "
        f"drawn), shift {tie.shift * 1e3:+.1f} ms, stretch {tie.stretch * 1e3:.0f} ms, phase {wavelet.phase:.0f}°",
        size=11,
    )
    return figure


def _around_window(well: WellTraces) -> tuple[float, float]:
    """The base and the top to show, in ms."""
    top, base = well.axis.times[well.window][[0, -1]]
    return min(base + 0.06, well.axis.end) * 1e3, max(top - 0.06, well.axis.start) * 1e3


def _draw_wavelets(shape: Axes, spectrum: Axes, calibration: Calibration) -> None:
    hertz = frequencies(calibration.interval)
    for k, (angle, wavelet) in enumerate(zip(calibration.angles, calibration.wavelets, strict=True)):
        position = np.arange(0, len(wavelet.amplitudes) - 1, 0.2)
        times, colour = (
            (wavelet.start + position * wavelet.interval) * 1e3,
            STACK_COLOURS[k % len(STACK_COLOURS)],
        )
        shape.plot(times, sample_at(wavelet.amplitudes, position) / wavelet.gain, colour, label=f"{angle:g}°")
        amplitude = np.abs(wavelet.spectrum(hertz))
        spectrum.plot(hertz, amplitude / amplitude.max(), colour)
    shape.set(xlabel="Time (ms)", ylabel="Amplitude / gain")
    shape.legend(frameon=False)
    spectrum.set(xlabel="Frequency (Hz)", ylabel="Relative amplitude", xlim=(0, min(hertz[-1], 150)))
    for plot in (shape, spectrum):
        plot.tick_params(labelsize=8)
        for label in (plot.xaxis.label, plot.yaxis.label):
            label.set_fontsize(9)
