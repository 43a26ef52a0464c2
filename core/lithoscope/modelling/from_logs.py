"""Synthetic gathers and sections straight from wells."""

from collections.abc import Sequence

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.wavelet import Wavelet
from lithoscope.data.well import Well
from lithoscope.errors import InputError
from lithoscope.modelling.layering import between_wells, hung_from
from lithoscope.modelling.synthetics import synthetic
from lithoscope.modelling.time_logs import TimeLogs, logs_in_time

_LAYERS_A_SAMPLE = 4


def gather_of(well: Well, angles: Array, wavelet: Wavelet, wave: str) -> tuple[TimeLogs, TimeAxis, Array]:
    """A well's layers, and the times and traces ``[angle, sample]`` of its gather, at the wavelet's sampling."""
    logs = logs_in_time(well, wavelet.interval / _LAYERS_A_SAMPLE)
    axis = _axis(logs.axis.start - 0.04, logs.axis.end + 0.04, wavelet.interval)
    return logs, axis, synthetic(logs, angles, wavelet, axis, wave=wave)


def section_through(
    wells: Sequence[tuple[Well, float, float]],
    angles: Sequence[float],
    wavelet: Wavelet,
    traces: int,
    *,
    full_wave: bool = False,
    q: float | None = None,
) -> tuple[TimeAxis, Array]:
    """The times and traces ``[trace, angle, sample]`` of a section through wells, flattened on a top.

    Each well comes with the measured depths of that top and of a base.
    """
    layers, markers = [], []
    for well, top, base in wells:
        logs = logs_in_time(hung_from(well, top), wavelet.interval / _LAYERS_A_SAMPLE)
        if not top < base <= logs.md[-1]:
            raise InputError(f"{well.name}: the base must lie below the top, and above {logs.md[-1]:.0f} m.")
        layers.append(logs)
        markers.append((0.0, np.interp(base, logs.md, logs.axis.times)))
    axis = _axis(-0.1, np.max(markers) + 0.1, wavelet.interval)
    return axis, synthetic(
        between_wells(layers, markers, traces), angles, wavelet, axis, full_wave=full_wave, q=q
    )


def _axis(first: float, last: float, interval: float) -> TimeAxis:
    start = np.floor(first * 100) / 100
    return TimeAxis(float(start), interval, int((last - start) / interval) + 2)
