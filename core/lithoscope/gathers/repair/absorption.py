"""Absorption, from the fall of frequency with time, and the filter that undoes it around the target."""

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.filters import apply_filters
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.spectra import frequencies
from lithoscope.gathers.repair.windows import HOP, Sample
from lithoscope.modelling.wavelets import centred_taps
from lithoscope.records import record

HALF_LENGTH = 16
"""Samples above and below that the filter reaches."""

_GATE, _FEWEST_GATES = 0.096, 4
_MOST_BOOST = 3.0
_KNOTS = 5


@record
class Absorption:
    """A constant ``inverse_q``, undone from the two-way time ``top`` to ``base`` and held beyond.

    The wavelet at the ``reference`` time is left as it is, and ``frequency`` Hz is not moved.
    """

    inverse_q: float
    top: float
    reference: float
    base: float
    frequency: float

    def __post_init__(self) -> None:
        if not (0 <= self.inverse_q < 1 and -99 < self.top < self.base < 99 and 0 < self.frequency < 1e4):
            raise ValueError("the absorption is out of range")

    def undone(self, traces: Array, axis: TimeAxis) -> Array:
        """Traces ``[..., sample]`` with one wavelet throughout: stabilised inverse Q filtering (Wang, 2002)."""
        knots, hertz = np.linspace(self.top, self.base, _KNOTS), frequencies(axis.interval)
        path = (knots[:, None] - self.reference) * self.inverse_q
        loss, floor = np.exp(-np.pi * hertz * path), 1 / (2 * _MOST_BOOST) ** 2
        dispersion = 2 * hertz * path * np.log(np.maximum(hertz, 1e-3) / self.frequency)
        taps = centred_taps((loss + floor) / (loss**2 + floor) * np.exp(-1j * dispersion), HALF_LENGTH)
        result = np.zeros_like(traces)
        for number, each in enumerate(taps):
            share = np.interp(axis.times, knots, np.arange(_KNOTS) == number).astype(np.float32)
            if len(used := np.flatnonzero(share)):
                span = slice(max(used[0] - HALF_LENGTH, 0), used[-1] + 1 + HALF_LENGTH)
                result[..., span] += share[span] * apply_filters(each[None, None], traces[None, ..., span])[0]
        return np.where(np.isnan(traces), np.nan, result)


def measure_absorption(sample: Sample) -> tuple[Absorption | None, float]:
    """The absorption, if any, and its significance in standard errors.

    Absorption lowers the mean frequency at the rate 2π σ² / Q, where σ² is the variance of the power spectrum
    (Quan and Harris, 1997). Thick beds lower it too, so the target is left out where there is enough else.
    """
    axis, levels = sample.axis, sample.structure.levels
    length = round(_GATE / axis.interval)
    traces = sample.traces[:, :: 1 + sample.traces.shape[1] // 400]
    flattened = sample.flattened[:: 1 + sample.traces.shape[1] // 400]
    inside = np.interp(flattened, sample.windows.times, sample.target * 1.0) > 0.99
    hertz, bell = np.fft.rfftfreq(4 * length, axis.interval), np.hanning(length + 2)[1:-1]
    rows = []
    for first in range(0, axis.count - length + 1, max(length // 2, 1)):
        gate = traces[..., first : first + length]
        live = np.isfinite(gate).all(axis=(0, 2))
        if live.mean() > 0.3:
            spectra = np.fft.rfft(gate[:, live] * bell, 4 * length)
            spectra /= np.linalg.norm(spectra, axis=-1, keepdims=True) + 1e-30
            # What one stack shares with the next has no random noise in it, which would not fade with time.
            power = np.abs(
                (spectra[:-1] * spectra[1:].conj() if len(spectra) > 1 else spectra * spectra.conj()).mean(
                    axis=1
                )
            )
            power = power.sum(axis=0) / (power.sum() + 1e-30)
            mean = hertz @ power
            rows.append(
                (
                    axis.times[first + length // 2],
                    mean,
                    (hertz - mean) ** 2 @ power,
                    inside[:, first : first + length].mean(),
                )
            )
    if len(rows) < _FEWEST_GATES:
        return None, 0.0
    times, means, variances, targeted = np.array(rows).T
    if (outside := targeted < 0.35).sum() >= _FEWEST_GATES:
        times, means, variances = times[outside], means[outside], variances[outside]
    slope, offset = np.polyfit(times, means, 1)
    scatter = np.sqrt(np.sum((means - offset - slope * times) ** 2) / (len(times) - 2))
    # The gates overlap by half, and no two intervals of rock have quite the same colour.
    error = np.hypot(np.sqrt(2) * scatter / np.sqrt(len(times)), 0.02 * means.mean()) / times.std()
    # The gate's own bell widens the spectrum.
    variance = max(variances.mean() - 1 / (3 * _GATE**2), 0.5 * variances.mean())
    significance = float(-slope / error)
    inverse_q = min(-slope / (2 * np.pi * variance) * (1 - 1 / max(significance, 1) ** 2), 0.05)
    top, base = sample.windows.start, sample.windows.end + HOP
    reference = float(np.clip(levels[[0, -1]].mean(), top, base)) if len(levels) else (top + base) / 2
    found = Absorption(float(inverse_q), top, reference, base, float(means.mean())) if inverse_q > 0 else None
    return found, significance
