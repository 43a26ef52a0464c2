"""How a volume of a rock property compares with the logs of that property."""

from collections.abc import Sequence

import numpy as np

from lithoscope import avo
from lithoscope.arrays import Array, runs
from lithoscope.data.spectra import cross_spectra, frequencies
from lithoscope.data.traces import low_pass, sample_at
from lithoscope.modelling import convolve
from lithoscope.records import record
from lithoscope.ties.calibration import Calibration
from lithoscope.ties.well_traces import WellTraces

FOLLOWS = 0.6
"""The coherence from which a volume follows the logs at a frequency."""

_LAGS, _LARGEST_LAG = 0.1, 0.024


@record
class Comparison:
    """All of logarithms, so that sizes are fractions. ``bias`` and ``errors`` are by well.

    ``slow_error`` is the misfit below the cutoff, less its mean. Above it the volume has this ``correlation`` with
    the logs, and ``contrast`` times their RMS. It would match them best, with ``shifted_correlation``, if it were
    ``lag`` seconds earlier. ``coherence`` is at ``hertz``.
    """

    bias: Array
    errors: Array
    slow_error: float
    correlation: float
    contrast: float
    lag: float
    shifted_correlation: float
    hertz: Array
    coherence: Array

    @property
    def band(self) -> tuple[float, float] | None:
        """The widest range of frequencies in which it follows the logs, in Hz."""
        widest = max(runs(self.coherence >= FOLLOWS), key=lambda run: run.stop - run.start, default=None)
        return widest and (float(self.hertz[widest.start]), float(self.hertz[widest.stop - 1]))


def compare(pairs: Sequence[Array], interval: float, cutoff: float) -> Comparison:
    """From each well's ``[2, sample]``: the logarithm of the volume and of the log, NaN where either is undefined."""
    slow = [low_pass(pair, interval, cutoff) for pair in pairs]
    fast = [pair - trend for pair, trend in zip(pairs, slow, strict=True)]
    logs = np.hstack([each[1] for each in fast])

    def correlation(lag: float) -> float:
        moved = np.hstack([sample_at(each[0], np.arange(each.shape[1]) + lag / interval) for each in fast])
        live = np.isfinite(moved + logs)
        return float(
            moved[live] @ logs[live] / (np.linalg.norm(moved[live]) * np.linalg.norm(logs[live]) + 1e-30)
        )

    lags = np.linspace(-_LARGEST_LAG, _LARGEST_LAG, 49)
    matches = np.array([correlation(lag) for lag in lags])
    # Differences whiten the series, so that the strong low frequencies do not leak into the weak high ones.
    spectra = cross_spectra([np.diff(each) for each in pairs], round(_LAGS / interval), fade=3).real
    return Comparison(
        np.array([np.nanmean(volume - log) for volume, log in pairs]),
        np.array([_rms(volume - log) for volume, log in pairs]),
        float(np.nanstd(np.hstack([volume - log for volume, log in slow]))),
        correlation(0.0),
        _rms(np.hstack([each[0] for each in fast])) / (_rms(logs) + 1e-30),
        float(lags[matches.argmax()]),
        float(matches.max()),
        frequencies(interval),
        spectra[:, 0, 1] / np.sqrt(np.maximum(spectra[:, 0, 0] * spectra[:, 1, 1], 1e-60)),
    )


def gradient_gain(wells: Sequence[WellTraces], calibration: Calibration) -> tuple[float, float]:
    """The gain of the stacks' gradient over that of their intercept, and its standard error. It should be 1.

    Each is regressed on the logs' own, under the nearest stack's wavelet, so that noise does not bias it.
    """
    wavelet, angles = calibration.wavelets[0], calibration.angles
    seismic, logged = (
        avo.fit_two_term(np.hstack([part(well)[:, well.window] for well in wells]).T, angles)
        for part in (lambda w: w.seismic, lambda w: convolve(w.reflectivity, wavelet, wavelet.interval))
    )
    gains = [
        float(theirs @ ours / (ours @ ours + 1e-30))
        for theirs, ours in ((seismic.intercept, logged.intercept), (seismic.gradient, logged.gradient))
    ]
    independent = len(logged.gradient) * wavelet.interval * wavelet.frequency
    error = _rms(seismic.gradient - gains[1] * logged.gradient) / _rms(logged.gradient) / np.sqrt(independent)
    return gains[1] / gains[0], float(error / abs(gains[0]))


def _rms(values: Array) -> float:
    return float(np.sqrt(np.nanmean(values**2)))
